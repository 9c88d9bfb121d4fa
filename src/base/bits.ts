/** The value with its low `width` bits set. */
export function allOnes(width: number): bigint {
  return (1n << BigInt(width)) - 1n;
}

/** The mask of a prefix of `length` bits in a field of `width` bits. */
export function prefixMask(length: number, width: number): bigint {
  return allOnes(length) << BigInt(width - length);
}

/** Wraps a value into the range of `bit<width>` or `int<width>`. */
export function wrap(value: bigint, width: number, signed: boolean): bigint {
  return signed ? BigInt.asIntN(width, value) : BigInt.asUintN(width, value);
}

/** Clamps a value into the range of `bit<width>` or `int<width>`. */
export function saturate(value: bigint, width: number, signed: boolean): bigint {
  const highest = allOnes(signed ? width - 1 : width);
  const lowest = signed ? -highest - 1n : 0n;
  if (value > highest) return highest;
  return value < lowest ? lowest : value;
}

/** How many bits a non-negative value needs. */
export function bitLength(value: bigint): number {
  return value === 0n ? 0 : value.toString(2).length;
}

/** How many bits of a non-negative value are set. */
export function countOnes(value: bigint): number {
  return value.toString(2).replaceAll("0", "").length;
}

/** The width of some fields in a row. */
export function rowWidth(fields: readonly { readonly width: number }[]): number {
  return fields.reduce((total, { width }) => total + width, 0);
}

/** A non-negative value in as many hex digits as `width` bits take. */
export function hexDigits(value: bigint, width: number): string {
  return value.toString(16).padStart(Math.ceil(width / 4), "0");
}

/** Such as 0x0800 for a width of 16, and without leading zeros if there is no width. */
export function hexNumber(value: bigint, width = 0): string {
  return `0x${hexDigits(value, width)}`;
}

export function toHex(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("hex");
}

/** Up to this width, a field and the rest of its bytes fit a number, which is much faster than a BigInt. */
const NUMBER_BITS = 32;

/** Reads `width` bits at a bit offset, in network order. Bits past the end read as 0. */
export function readBits(bytes: Uint8Array, offset: number, width: number): bigint {
  const end = offset + width;
  if (width <= NUMBER_BITS) {
    let number = 0;
    for (let index = offset >> 3; index * 8 < end; index++) number = number * 256 + (bytes[index] ?? 0);
    const spare = NUMBER_BITS - width;
    return width === 0 ? 0n : BigInt(((number / (1 << (-end & 7))) << spare) >>> spare);
  }
  let value = 0n;
  for (let index = offset >> 3; index * 8 < end; index++) {
    value = (value << 8n) | BigInt(bytes[index] ?? 0);
  }
  return BigInt.asUintN(width, value >> BigInt(-end & 7));
}

/** Overwrites `width` bits at a bit offset, in network order. */
export function writeBits(bytes: Uint8Array, offset: number, width: number, value: bigint): void {
  if (width > NUMBER_BITS) {
    for (let low = 0; low < width; low += NUMBER_BITS) {
      const count = Math.min(NUMBER_BITS, width - low);
      writeBits(bytes, offset + width - low - count, count, value >> BigInt(low));
    }
    return;
  }
  let rest = Number(BigInt.asUintN(NUMBER_BITS, value));
  for (let end = offset + width; end > offset;) {
    const index = (end - 1) >> 3;
    const shift = -end & 7;
    const count = Math.min(8 - shift, end - offset);
    const mask = ((1 << count) - 1) << shift;
    bytes[index] = ((bytes[index] ?? 0) & ~mask) | ((rest << shift) & mask);
    rest >>>= count;
    end -= count;
  }
}
