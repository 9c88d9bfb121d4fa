import { toHex } from "../../base/bits.js";
import { NarrowHasher } from "./narrow-hasher.js";

/** Ignores its input and counts its calls, from 0. */
export class RoundRobin extends NarrowHasher {
  private calls = 0;

  constructor() {
    super(32);
  }

  narrow(): number {
    return this.calls++ >>> 0;
  }

  reset(): void {
    this.calls = 0;
  }
}

/** Numbers the different inputs in the order in which they first come. */
export class ConsistentRoundRobin extends NarrowHasher {
  private readonly numbers = new Map<string, number>();

  constructor() {
    super(32);
  }

  narrow(bytes: Uint8Array, length: number): number {
    const input = toHex(bytes.subarray(0, length));
    const number = this.numbers.get(input) ?? this.numbers.size;
    this.numbers.set(input, number);
    return number;
  }

  reset(): void {
    this.numbers.clear();
  }
}
