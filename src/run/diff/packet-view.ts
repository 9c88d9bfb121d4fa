import { readBits, writeBits } from "../../base/bits.js";
import { describeValue } from "../../control/describe.js";
import { comparePacket } from "../../packet/compare.js";
import { rightChecksums } from "../../packet/derive.js";
import { dissect } from "../../packet/dissect.js";
import type { FieldPosition } from "../../packet/layout.js";
import { exactly } from "../../packet/pattern.js";
import { layoutOf, slotIn } from "../../packet/placed.js";
import type { Slot } from "../../packet/protocols.js";
import { countBytes } from "../traces/tree.js";
import type { FieldDifference } from "./comparison.js";
import type { IgnoredNames } from "./ignored-names.js";
import type { FindFields } from "./parsed-fields.js";

/** A packet as `stf diff` sees it. */
export interface PacketView {
  readonly bytes: Uint8Array;
  /** The same, with zeros for what is ignored. */
  readonly masked: Uint8Array;
  /** In order, under names that differ. */
  readonly fields: readonly FieldPosition[];
  /** The checksums that are right, if any field is ignored. */
  readonly checksums: readonly Slot[];
}

function endOf(field: Slot | undefined): number {
  return field === undefined ? 0 : field.offset + field.width;
}

function payloadStart(fields: readonly FieldPosition[]): number {
  return Math.floor(endOf(fields.at(-1)) / 8);
}

/** A parser may extract one header many times. */
function distinct(fields: readonly FieldPosition[]): FieldPosition[] {
  const counts = new Map<string, number>();
  return fields.map((field) => {
    const count = (counts.get(field.name) ?? 0) + 1;
    counts.set(field.name, count);
    return count === 1 ? field : { ...field, name: field.name.replace(/\.[^.]*$/, `#${count}$&`) };
  });
}

export function viewPacket(bytes: Uint8Array, ignored: IgnoredNames, findOwn?: FindFields): PacketView {
  const headers = dissect(bytes);
  const common = layoutOf(headers);
  const own = findOwn?.(bytes) ?? [];
  // Common protocols are believed only as long as the program has read nothing else in their place.
  const ownEnd = endOf(own.at(-1));
  const goesOn = ownEnd === 0 || headers.some(({ start }) => start * 8 === ownEnd);
  const fields = [...distinct(own), ...common.filter(({ offset }) => goesOn && offset >= ownEnd)];
  if (ignored.isEmpty) return { bytes, masked: bytes, fields, checksums: [] };

  const masked = Uint8Array.from(bytes);
  for (const { name, offset, width } of [...own, ...common]) {
    if (ignored.has(name)) writeBits(masked, offset, width, 0n);
  }
  if (ignored.has("payload")) masked.fill(0, payloadStart(fields));
  const checksums = rightChecksums(headers, bytes).map(({ header, field }) => slotIn(header, field));
  return { bytes, masked, fields, checksums };
}

/** What counts of two packets. A checksum that is right in both only repeats what the other fields say. */
function counted(a: PacketView, b: PacketView): [Uint8Array, Uint8Array] {
  const shared = a.checksums.filter(({ offset }) => b.checksums.some((other) => other.offset === offset));
  if (shared.length === 0) return [a.masked, b.masked];
  const copies: [Uint8Array, Uint8Array] = [Uint8Array.from(a.masked), Uint8Array.from(b.masked)];
  for (const { offset, width } of shared) for (const copy of copies) writeBits(copy, offset, width, 0n);
  return copies;
}

export function areAlike(a: PacketView, b: PacketView): boolean {
  return a.bytes.length === b.bytes.length && Buffer.compare(...counted(a, b)) === 0;
}

function headersOf({ fields }: PacketView): string {
  return [...new Set(fields.map(({ name }) => name.replace(/\.[^.]*$/, "")))].join(" ") || "none";
}

function byteDifferences(a: Uint8Array, b: Uint8Array, prefix: string): FieldDifference[] {
  return comparePacket(exactly(a), b, [], describeValue)
    .filter(({ field }) => field !== "length")
    .map(({ field, expected, actual }) => ({ field: prefix + field, a: expected, b: actual }));
}

/** Fields are paired by name, so a header that only one packet has does not upset those behind it. */
export function fieldDifferences(a: PacketView, b: PacketView): FieldDifference[] {
  const [ofA, ofB] = counted(a, b);
  const read = (bytes: Uint8Array, { offset, width }: Slot) => readBits(bytes, offset, width);
  const show = ({ bytes }: PacketView, field: FieldPosition) => describeValue(read(bytes, field), field);
  const inFields = a.fields.flatMap((field) => {
    const other = b.fields.find(({ name }) => name === field.name);
    if (other === undefined || read(ofA, field) === read(ofB, other)) return [];
    return [{ field: field.name, a: show(a, field), b: show(b, other) }];
  });
  const inOutline = [
    { field: "length", a: countBytes(a.bytes), b: countBytes(b.bytes) },
    { field: "headers", a: headersOf(a), b: headersOf(b) },
  ].filter((difference) => difference.a !== difference.b);
  const payloads = [ofA.subarray(payloadStart(a.fields)), ofB.subarray(payloadStart(b.fields))] as const;
  const found = [...inOutline, ...inFields, ...byteDifferences(...payloads, "payload ")];
  // What a parser skips lies in no field.
  return found.length > 0 ? found : byteDifferences(ofA, ofB, "");
}
