import { writeBits } from "../../base/bits.js";

/** Collects the input of a hash. A last byte that is not full is padded with zeros on the right. */
export class BitBuffer {
  bytes = new Uint8Array(64);
  /** In bits. */
  length = 0;

  get byteLength(): number {
    return (this.length + 7) >> 3;
  }

  /** Makes room for more bits, and gives the offset of the first. */
  extend(bits: number): number {
    const start = this.length;
    this.length = start + bits;
    if (this.byteLength > this.bytes.length) {
      const larger = new Uint8Array(2 * this.byteLength);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    return start;
  }

  append(value: bigint, width: number): void {
    const start = this.extend(width);
    const padding = -this.length & 7;
    writeBits(this.bytes, start, width + padding, value << BigInt(padding));
  }

  /** Appends `source` from `start` on, beginning at the next whole byte. */
  appendBytes(source: Uint8Array, start: number): void {
    this.length = 8 * this.byteLength;
    const offset = this.extend(8 * (source.length - start)) >> 3;
    this.bytes.set(source.subarray(start), offset);
  }
}
