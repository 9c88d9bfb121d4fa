import { bitLength } from "./bits.js";

/** Seeded random numbers (SplitMix32). Stored tests depend on the sequence, so it must never change. */
export class Random {
  /** Whether anything has been drawn, and so whether the seed mattered. */
  used = false;
  private state: number;

  constructor(readonly seed: number) {
    this.state = seed | 0;
  }

  restart(): void {
    this.state = this.seed | 0;
  }

  nextUint32(): number {
    this.used = true;
    this.state = (this.state + 0x9e3779b9) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return (mixed ^ (mixed >>> 15)) >>> 0;
  }

  /** A uniform value from `low` to `high`, both included. Gives `low` when the range is empty. */
  between(low: bigint, high: bigint): bigint {
    if (high <= low) return low;
    const width = bitLength(high - low);
    for (;;) {
      let drawn = 0n;
      for (let bits = 0; bits < width; bits += 32) drawn = (drawn << 32n) | BigInt(this.nextUint32());
      const candidate = low + BigInt.asUintN(width, drawn);
      if (candidate <= high) return candidate;
    }
  }
}
