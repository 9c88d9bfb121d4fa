import { allOnes, hexNumber, readBits, toHex, writeBits } from "../base/bits.js";
import { plural } from "../base/plural.js";
import { overlap, type FieldPosition } from "./layout.js";
import { acceptsLength, bitsOf, type HexPattern, type MaskedBytes } from "./pattern.js";

/** One way in which a packet is not what was expected, as text for people. */
export interface Difference {
  /** A header's field, "byte 34", "bytes 34-37" or "length". */
  readonly field: string;
  readonly expected: string;
  readonly actual: string;
}

export type DescribeValue = (value: bigint, field: Pick<FieldPosition, "name" | "width">) => string;

const MOST_BYTES_SHOWN = 16;
/** Differing bytes with no more than this many equal ones between them are shown as one stretch. */
const BRIDGED_BYTES = 3;

/** A value of which only the bits in `mask` count, in hex where that can show them and else in binary. */
function withWildcards(value: bigint, mask: bigint, width: number): string {
  const inHex = width % 4 === 0 && /^[0f]+$/.test(mask.toString(16));
  const [prefix, radix, count] = inHex ? ["0x", 16, width / 4] : ["0b", 2, width];
  const maskDigits = mask.toString(radix).padStart(count, "0");
  const digits = [...value.toString(radix).padStart(count, "0")];
  return prefix + digits.map((digit, index) => (maskDigits[index] === "0" ? "*" : digit)).join("");
}

/** How a value differs from one of which only the bits in `mask` count, if it does. */
export function compareValue(
  field: Pick<FieldPosition, "name" | "width">,
  { value, mask }: { readonly value: bigint; readonly mask: bigint },
  actual: bigint,
  describe: DescribeValue,
): Difference[] {
  const { name, width } = field;
  if ((actual & mask) === value) return [];
  if (mask === allOnes(width)) {
    return [{ field: name, expected: describe(value, field), actual: describe(actual, field) }];
  }
  const expected = withWildcards(value, mask, width);
  const actualDigits = expected.startsWith("0x")
    ? hexNumber(actual, width)
    : `0b${actual.toString(2).padStart(width, "0")}`;
  return [{ field: name, expected, actual: actualDigits }];
}

function compareField(
  field: FieldPosition,
  wanted: MaskedBytes,
  packet: Uint8Array,
  describe: DescribeValue,
): Difference[] {
  const read = (bytes: Uint8Array) => readBits(bytes, field.offset, field.width);
  return compareValue(field, { value: read(wanted.value), mask: read(wanted.mask) }, read(packet), describe);
}

/** The hex digits, or the first of them if there are many. */
export function abridge(digits: string, mostBytes = MOST_BYTES_SHOWN): string {
  return digits.length > mostBytes * 2 ? `${digits.slice(0, mostBytes * 2)}...` : digits;
}

function stretch(start: number, end: number, digits: string, packet: Uint8Array): Difference {
  return {
    field: end - start === 1 ? `byte ${start}` : `bytes ${start}-${end - 1}`,
    expected: abridge(digits.slice(start * 2, end * 2)) || "nothing",
    actual: abridge(toHex(packet.subarray(start, end))) || "nothing",
  };
}

function compareBytes(digits: string, wanted: MaskedBytes, packet: Uint8Array): Difference[] {
  const stretches: { start: number; end: number }[] = [];
  for (let index = 0; index < Math.min(packet.length, wanted.value.length); index++) {
    if (((packet[index] ?? 0) & (wanted.mask[index] ?? 0)) === wanted.value[index]) continue;
    const last = stretches.at(-1);
    if (last !== undefined && index - last.end <= BRIDGED_BYTES) last.end = index + 1;
    else stretches.push({ start: index, end: index + 1 });
  }
  return stretches.map(({ start, end }) => stretch(start, end, digits, packet));
}

/** The lengths, and then the bytes that only one side has. */
function compareLength(pattern: HexPattern, packet: Uint8Array): Difference[] {
  if (acceptsLength(pattern, packet.length)) return [];
  const { digits, exact } = pattern;
  const wanted = digits.length / 2;
  const expected = exact ? plural(wanted, "byte") : `at least ${plural(Math.ceil(wanted), "byte")}`;
  const [shorter, longer] = [Math.min(wanted, packet.length), Math.max(wanted, packet.length)];
  return [
    { field: "length", expected, actual: plural(packet.length, "byte") },
    stretch(Math.floor(shorter), Math.ceil(longer), digits, packet),
  ];
}

/** What a pattern asks for outside these fields. */
function outside(fields: readonly FieldPosition[], wanted: MaskedBytes): MaskedBytes {
  const rest = { value: Uint8Array.from(wanted.value), mask: Uint8Array.from(wanted.mask) };
  for (const { offset, width } of fields) {
    writeBits(rest.value, offset, width, 0n);
    writeBits(rest.mask, offset, width, 0n);
  }
  return rest;
}

/**
 * How a packet differs from a pattern: in length, by the pattern's own fields, by those of `layout` elsewhere,
 * and then by byte.
 */
export function comparePacket(
  pattern: HexPattern,
  packet: Uint8Array,
  layout: readonly FieldPosition[],
  describe: DescribeValue,
): Difference[] {
  const wanted = bitsOf(pattern);
  const own = pattern.byField?.fields ?? [];
  const fields = [...own, ...layout.filter((field) => !own.some((other) => overlap(field, other)))]
    // A truncated packet ends before its headers do.
    .filter(({ offset, width }) => offset + width <= packet.length * 8)
    .sort((one, other) => one.offset - other.offset);
  const length = compareLength(pattern, packet);
  return [
    ...length.slice(0, 1),
    ...fields.flatMap((field) => compareField(field, wanted, packet, describe)),
    ...compareBytes(pattern.digits, outside(fields, wanted), packet),
    ...length.slice(1),
  ];
}
