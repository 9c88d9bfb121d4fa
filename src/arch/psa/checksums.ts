import { BitBuffer } from "../../engine/runtime/bit-buffer.js";

const ALL_ONES = 0xffff;

/** An odd last byte, which only a varbit can give, is padded with zeros. */
function wordAt({ bytes, byteLength }: BitBuffer, index: number): number {
  return ((bytes[index] as number) << 8) | (index + 1 < byteLength ? (bytes[index + 1] as number) : 0);
}

/** The state of an `InternetChecksum`: a one's complement sum, as in RFC 1624. */
export class RunningSum {
  sum = 0;

  clear(): void {
    this.sum = 0;
  }

  add(data: BitBuffer): void {
    for (let index = 0; index < data.byteLength; index += 2) this.addWord(wordAt(data, index));
  }

  subtract(data: BitBuffer): void {
    // psa_switch passes over leading words of 0, which decides whether a sum of zero is 0 or 0xffff.
    let index = 0;
    while (index < data.byteLength && wordAt(data, index) === 0) index += 2;
    for (; index < data.byteLength; index += 2) this.addWord(wordAt(data, index) ^ ALL_ONES);
  }

  get checksum(): number {
    return this.sum ^ ALL_ONES;
  }

  private addWord(word: number): void {
    const total = this.sum + word;
    this.sum = total > ALL_ONES ? total - ALL_ONES : total;
  }
}

/** The state of a `Checksum`: all the bits that it was given, in a row. */
export class CollectedBits extends BitBuffer {
  clear(): void {
    this.length = 0;
  }

  update(data: BitBuffer): void {
    const start = this.extend(data.length);
    const { bytes } = this;
    const shift = start & 7;
    let position = start >> 3;
    let carry = shift === 0 ? 0 : (bytes[position] as number);
    for (let index = 0; index < data.byteLength; index++) {
      const byte = data.bytes[index] as number;
      bytes[position++] = carry | (byte >> shift);
      carry = (byte << (8 - shift)) & 0xff;
    }
    if (position < this.byteLength) bytes[position] = carry;
  }
}
