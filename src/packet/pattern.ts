import { toHex } from "../base/bits.js";
import type { FieldPosition } from "./layout.js";
import { layoutOf, type PlacedHeader } from "./placed.js";

/** Bytes of which only the bits in `mask` count. The others are 0 in `value`. */
export interface MaskedBytes {
  readonly value: Uint8Array;
  readonly mask: Uint8Array;
}

/** What a test asks for by field. A field may end inside a hex digit, so this is exact to the bit. */
export interface FieldPattern extends MaskedBytes {
  readonly fields: readonly FieldPosition[];
}

/** The packets that begin with `digits`, or if `exact`, that are just those. */
export interface HexPattern {
  /** Lower-case hex digits, with `*` for any digit. The count may be odd. */
  readonly digits: string;
  readonly exact: boolean;
  /** If present, this decides, and `digits` has a `*` wherever not all four bits count. */
  readonly byField?: FieldPattern;
}

const STAR = 0x2a;
const ZERO = 0x30;
const LETTER_F = 0x66;
const HEX_DIGITS = "0123456789abcdef";

export function exactly(packet: Uint8Array): HexPattern {
  return { digits: toHex(packet), exact: true };
}

export function maskedBytes(digits: string): MaskedBytes {
  const even = digits.length % 2 === 0 ? digits : `${digits}*`;
  // Replacing in the text would take dozens of bytes for each digit.
  const codes = Buffer.from(even, "latin1");
  const bytesOf = (digitFor: (code: number) => number) =>
    Buffer.from(Buffer.from(codes.map(digitFor)).toString("latin1"), "hex");
  return {
    value: bytesOf((code) => (code === STAR ? ZERO : code)),
    mask: bytesOf((code) => (code === STAR ? ZERO : LETTER_F)),
  };
}

/** All that a pattern asks for, but the length. */
export function bitsOf({ byField, digits }: HexPattern): MaskedBytes {
  return byField ?? maskedBytes(digits);
}

/** A test may have a million of these, and only a failure needs the names of the fields. */
class HeaderPattern implements FieldPattern {
  constructor(
    readonly value: Uint8Array,
    readonly mask: Uint8Array,
    private readonly headers: readonly PlacedHeader[],
  ) {}

  get fields(): FieldPosition[] {
    return layoutOf(this.headers);
  }
}

export function patternByField(
  { value, mask }: MaskedBytes,
  headers: readonly PlacedHeader[],
  exact: boolean,
  digitCount = value.length * 2,
): HexPattern {
  const counted = toHex(mask);
  const digits = Buffer.from(toHex(value), "latin1");
  for (let index = 0; index < digitCount; index++) {
    if (counted[index] !== "f") digits[index] = STAR;
  }
  const byField = new HeaderPattern(value, mask, headers);
  return { digits: digits.toString("latin1", 0, digitCount), exact, byField };
}

export function acceptsLength({ digits, exact }: HexPattern, bytes: number): boolean {
  return exact ? bytes * 2 === digits.length : bytes * 2 >= digits.length;
}

function digitAt(packet: Uint8Array, index: number): string | undefined {
  const byte = packet[index >> 1];
  if (byte === undefined) return undefined;
  return HEX_DIGITS[index % 2 === 0 ? byte >> 4 : byte & 0xf];
}

export function matches(pattern: HexPattern, packet: Uint8Array): boolean {
  if (!acceptsLength(pattern, packet.length)) return false;
  const { digits, byField } = pattern;
  if (byField !== undefined) {
    return byField.mask.every((mask, index) => ((packet[index] ?? 0) & mask) === byField.value[index]);
  }
  for (let index = 0; index < digits.length; index++) {
    if (digits[index] !== "*" && digits[index] !== digitAt(packet, index)) return false;
  }
  return true;
}

/**
 * From 0 to 1, how much a packet is like a pattern. Headers come and go on the way through a switch, so a
 * digit counts if it is in place as seen from either end.
 */
export function likeness({ digits }: HexPattern, packet: Uint8Array): number {
  const shift = packet.length * 2 - digits.length;
  let given = 0;
  let alike = 0;
  for (let index = 0; index < digits.length; index++) {
    const digit = digits[index];
    if (digit === "*") continue;
    given++;
    if (digit === digitAt(packet, index) || digit === digitAt(packet, index + shift)) alike++;
  }
  return given === 0 ? 1 : alike / given;
}
