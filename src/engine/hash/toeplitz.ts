import { Refusal } from "../../base/diagnostics.js";
import { NarrowHasher } from "./narrow-hasher.js";

/** The hash of receive-side scaling. As in BMv2, the key starts as zeros and repeats under a long input. */
export class Toeplitz extends NarrowHasher {
  private key = new Uint8Array(4);

  constructor() {
    super(32);
  }

  narrow(bytes: Uint8Array, length: number): number {
    const { key } = this;
    let window = 0;
    for (let index = 0; index < 4; index++) window = (window << 8) | (key[index] as number);
    let result = 0;
    for (let index = 0; index < length; index++) {
      const byte = bytes[index] as number;
      const entering = key[(index + 4) % key.length] as number;
      for (let bit = 7; bit >= 0; bit--) {
        if ((byte >> bit) & 1) result ^= window;
        window = (window << 1) | ((entering >> bit) & 1);
      }
    }
    return result >>> 0;
  }

  setKey(key: Uint8Array): void {
    if (key.length === 0 || key.length % 4 !== 0) {
      throw new Refusal(`a Toeplitz key needs a positive multiple of 4 bytes, and this has ${key.length}`);
    }
    this.key = Uint8Array.from(key);
  }

  reset(): void {
    this.key = new Uint8Array(4);
  }
}
