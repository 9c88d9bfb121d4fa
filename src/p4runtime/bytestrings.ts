// P4Runtime's numbers: big-endian bytes, as few as hold the value.
import { toHex } from "../base/bits.js";
import { fail } from "./status.js";

/** Up to this many bytes, a double holds the value. */
const SHORT = 6;
const SHORT_LIMIT = 1n << BigInt(8 * SHORT);

export function encodeUnsigned(value: bigint): Uint8Array {
  if (value >= SHORT_LIMIT) {
    const digits = value.toString(16);
    return Buffer.from(digits.length % 2 === 0 ? digits : `0${digits}`, "hex");
  }
  let rest = Number(value);
  let length = 1;
  while (rest >= 256 ** length) length++;
  const bytes = new Uint8Array(length);
  while (length > 0) {
    bytes[--length] = rest % 256;
    rest = Math.floor(rest / 256);
  }
  return bytes;
}

/** In as many bytes as the field has, which is how p4c writes values in P4Info. */
export function encodePadded(value: bigint, width: number): Uint8Array {
  const digits = BigInt.asUintN(width, value).toString(16);
  return Buffer.from(digits.padStart(2 * Math.max(1, Math.ceil(width / 8)), "0"), "hex");
}

export function encodeSigned(value: bigint): Uint8Array {
  let length = 1;
  while (BigInt.asIntN(8 * length, value) !== value) length++;
  return encodePadded(value, 8 * length);
}

function numberOf(bytes: Uint8Array, what: string): bigint {
  if (bytes.length === 0) fail("OUT_OF_RANGE", `${what} has an empty value: zero is written as one byte`);
  if (bytes.length > SHORT) return BigInt(`0x${toHex(bytes)}`);
  let value = 0;
  for (const byte of bytes) value = value * 256 + byte;
  return BigInt(value);
}

/** `what` names the field in an error. Leading zeros are allowed. */
export function decodeUnsigned(bytes: Uint8Array, width: number, what: string): bigint {
  const value = numberOf(bytes, what);
  if (value >> BigInt(width) !== 0n)
    fail("OUT_OF_RANGE", `the value of ${what} does not fit in ${width} bits`);
  return value;
}

export function decodeSigned(bytes: Uint8Array, width: number, what: string): bigint {
  const value = BigInt.asIntN(8 * bytes.length, numberOf(bytes, what));
  if (BigInt.asIntN(width, value) !== value) {
    fail("OUT_OF_RANGE", `the value of ${what} does not fit in int<${width}>`);
  }
  return value;
}
