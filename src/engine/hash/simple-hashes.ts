import type { Random } from "../../base/random.js";
import type { Hasher } from "./hasher.js";
import { NarrowHasher } from "./narrow-hasher.js";

/** RFC 1071. An odd last byte is padded with zeros. */
export class InternetChecksum extends NarrowHasher {
  constructor() {
    super(16);
  }

  narrow(bytes: Uint8Array, length: number): number {
    let sum = 0;
    let index = 0;
    for (; index + 1 < length; index += 2) {
      sum += ((bytes[index] as number) << 8) | (bytes[index + 1] as number);
    }
    if (index < length) sum += (bytes[index] as number) << 8;
    // Folding the carries is taking the remainder by 0xffff, except that only 0 folds to 0.
    const folded = sum === 0 ? 0 : ((sum - 1) % 0xffff) + 1;
    return folded ^ 0xffff;
  }
}

/** The exclusive or of all 16-bit words. An odd last byte is padded with zeros. */
export class Xor16 extends NarrowHasher {
  constructor() {
    super(16);
  }

  narrow(bytes: Uint8Array, length: number): number {
    let result = 0;
    for (let index = 0; index < length; index++) result ^= (bytes[index] as number) << (index & 1 ? 0 : 8);
    return result;
  }
}

/** Ignores its input and draws from the run's seed. */
export class RandomHash extends NarrowHasher {
  constructor(private readonly random: Random) {
    super(32);
  }

  narrow(): number {
    return this.random.nextUint32();
  }
}

/** The first eight bytes as a number. */
export class Identity implements Hasher {
  readonly width = 64;

  narrow(bytes: Uint8Array, length: number): number {
    const end = Math.min(length, 8);
    let result = 0;
    for (let index = 0; index < end; index++) result = (result << 8) | (bytes[index] as number);
    return result >>> 0;
  }

  wide(bytes: Uint8Array, length: number): bigint {
    const low = BigInt(this.narrow(bytes, length));
    if (length <= 4) return low;
    return (BigInt(this.narrow(bytes, Math.min(length, 8) - 4)) << 32n) | low;
  }
}
