import type { Random } from "../../base/random.js";
import type { Hasher } from "./hasher.js";
import { NarrowHasher } from "./narrow-hasher.js";

/** Takes the plain sum of 16-bit words. Folding its carries is a remainder by 0xffff, except that only 0 gives 0. */
export function checksumOfSum(sum: number): number {
  const folded = sum === 0 ? 0 : ((sum - 1) % 0xffff) + 1;
  return folded ^ 0xffff;
}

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
    return checksumOfSum(sum);
  }
}

/** The exclusive or of all words. A short last word is padded with zeros. */
export class XorOfWords extends NarrowHasher {
  narrow(bytes: Uint8Array, length: number): number {
    const { width } = this;
    let result = 0;
    for (let index = 0; index < length; index++) {
      result ^= (bytes[index] as number) << (width - 8 - ((8 * index) % width));
    }
    return result >>> 0;
  }
}

const FNV_START = 0x811c9dc5;
const FNV_PRIME = 0x01000193;

/** FNV-1a with a last round of mixing. Bytes are signed, as they are for BMv2 on x86. */
export class MixedFnv extends NarrowHasher {
  constructor() {
    super(32);
  }

  narrow(bytes: Uint8Array, length: number): number {
    let hash = FNV_START;
    for (let index = 0; index < length; index++) {
      const signedByte = ((bytes[index] as number) << 24) >> 24;
      hash = Math.imul(hash ^ signedByte, FNV_PRIME);
    }
    hash = Math.imul(hash, 2 ** 13 + 1);
    hash = Math.imul(hash ^ (hash >>> 7), 2 ** 3 + 1);
    return Math.imul(hash ^ (hash >>> 17), 2 ** 5 + 1) >>> 0;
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
