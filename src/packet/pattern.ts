import { toHex } from "../base/bits.js";

/** The packets that begin with `digits`, or if `exact`, that are just those. */
export interface HexPattern {
  /** Lower-case hex digits, with `*` for any digit. The count may be odd. */
  readonly digits: string;
  readonly exact: boolean;
}

const HEX_DIGITS = "0123456789abcdef";

export function exactly(packet: Uint8Array): HexPattern {
  return { digits: toHex(packet), exact: true };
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
  const { digits } = pattern;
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
