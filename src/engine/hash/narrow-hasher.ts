import type { Hasher } from "./hasher.js";

/** A hash whose whole result fits in 32 bits. */
export abstract class NarrowHasher implements Hasher {
  constructor(readonly width: number) {}

  abstract narrow(bytes: Uint8Array, length: number): number;

  wide(bytes: Uint8Array, length: number): bigint {
    return BigInt(this.narrow(bytes, length));
  }
}
