import { allOnes, readBits, writeBits } from "../base/bits.js";
import { Refusal } from "../base/diagnostics.js";
import { present } from "../base/invariant.js";
import { assemble } from "./build.js";
import { derivedFields, isRight, type Derived } from "./derive.js";
import { dissect } from "./dissect.js";
import { fillIn, isNamed, namedFields, sizeOf } from "./draft.js";
import type { HeaderFormat, Layer, Part } from "./parts.js";
import { patternByField, type HexPattern } from "./pattern.js";
import { fixedWidthOf, positionsIn, slotIn, type PlacedHeader } from "./placed.js";
import type { Slot } from "./protocols.js";

interface Dissected {
  readonly packet: Uint8Array;
  readonly headers: readonly PlacedHeader[];
}

/** The positions of the headers that a layer could mean, by the closest kind of likeness that finds any. */
function candidatesFor(format: HeaderFormat, headers: readonly PlacedHeader[]): number[] {
  const where = (test: (other: HeaderFormat) => boolean) =>
    headers.flatMap((header, index) => (test(header.format) ? [index] : []));
  const ofProtocol = where((other) => format.protocol !== undefined && other.protocol === format.protocol);
  if (format.typeName === undefined) return ofProtocol;

  const ofType = where((other) => other.typeName === format.typeName);
  const ofName = where((other) => other.typeName === format.typeName && other.name === format.name);
  if (ofName.length > 0) return ofName;
  const alike = ofType.length > 0 ? ofType : ofProtocol;
  if (alike.length > 1 && format.name !== format.typeName) {
    throw new Refusal(
      `'${format.name}' could be any of ${alike.length} headers of the packet that went in`,
      `write ${format.protocol ?? format.typeName} once for each of them, as far as the one that changes`,
    );
  }
  return alike;
}

/** The layer that changes each header. The second layer of a kind means the second such header. */
function assignChanges(changes: readonly Layer[], headers: readonly PlacedHeader[]): Map<number, Layer> {
  const assigned = new Map<number, Layer>();
  for (const change of changes) {
    const candidates = candidatesFor(change.format, headers);
    const index = candidates.find((candidate) => !assigned.has(candidate));
    if (index === undefined) {
      const names = headers.map(({ format }) => format.name);
      throw new Refusal(
        `the packet that went in has no ${candidates.length > 0 ? "further " : ""}'${change.format.name}'`,
        names.length > 0 ? `its known headers are ${names.join(", ")}` : "write that packet with layers",
      );
    }
    assigned.set(index, change);
  }
  return assigned;
}

/** A header's bytes, with room for the value that a change gives its variable field. */
function resized(packet: Uint8Array, header: PlacedHeader, change: Layer): Uint8Array {
  const { format, values } = change;
  const at = format.fields.findIndex((field) => field.variable && values.has(field.name));
  if (at === -1) return packet.subarray(header.start, header.end);
  const bytes = new Uint8Array(sizeOf(change));
  const from = positionsIn({ ...header, format });
  positionsIn({ format, start: 0, end: bytes.length }).forEach(({ offset, width }, index) => {
    if (index !== at) writeBits(bytes, offset, width, readBits(packet, present(from[index]).offset, width));
  });
  return bytes;
}

/** The input with each changed header at its new size, and under the names that the change uses. */
function makeRoom({ packet, headers }: Dissected, changes: ReadonlyMap<number, Layer>): Dissected {
  const pieces: Uint8Array[] = [];
  let copied = 0;
  let growth = 0;
  const moved = headers.map((header, index) => {
    const change = changes.get(index);
    const start = header.start + growth;
    if (change === undefined) return { ...header, start, end: header.end + growth };
    if (fixedWidthOf(change.format) > (header.end - header.start) * 8) {
      throw new Refusal(
        `'${change.format.name}' is longer than '${header.format.name}' in the packet that went in`,
      );
    }
    const bytes = resized(packet, header, change);
    pieces.push(packet.subarray(copied, header.start), bytes);
    copied = header.end;
    growth += bytes.length - (header.end - header.start);
    // Whether a header is recognised may depend on the name by which it is written.
    return {
      format: { ...change.format, protocol: header.format.protocol },
      start,
      end: start + bytes.length,
    };
  });
  return { packet: Buffer.concat([...pieces, packet.subarray(copied)]), headers: moved };
}

/** The checksums that were right in the input, and the lengths too if a header's size has changed. */
function toRecompute(input: Dissected, output: Dissected): Derived[] {
  const sizes = ({ headers }: Dissected) => headers.map(({ start, end }) => end - start).join();
  const roles = sizes(input) === sizes(output) ? ["checksum"] : ["checksum", "length", "words"];
  const chosen = ({ headers }: Dissected) =>
    derivedFields(headers).filter(({ role }) => roles.includes(role));
  // Both packets have the same protocols, so the two lists correspond.
  const before = chosen(input);
  return chosen(output).filter((_, index) => isRight(present(before[index]), input.packet));
}

/** The checksums that change with the lowest of these bits, and so cannot be known if those bits are not. */
function dependingOn(
  packet: Uint8Array,
  field: Slot,
  bits: bigint,
  recomputed: readonly Derived[],
): Derived[] {
  const { offset, width } = field;
  const flipped = Uint8Array.from(packet);
  writeBits(flipped, offset, width, readBits(packet, offset, width) ^ (bits & -bits));
  const unknown: Derived[] = [];
  for (const derived of recomputed) {
    if (derived.role !== "checksum" || isRight(derived, flipped)) continue;
    unknown.push(derived);
    fillIn(flipped, derived);
  }
  return unknown;
}

/** Exactly the packet that `input` builds, but for the fields that `changes` name. */
export function expectSame(input: readonly Part[], changes: readonly Layer[]): HexPattern {
  const built = assemble(input);
  const before = { packet: built.packet, headers: dissect(built.packet, built.headers) };
  const assigned = assignChanges(changes, before.headers);
  const after = makeRoom(before, assigned);
  const { packet, headers } = after;

  const mask = new Uint8Array(packet.length).fill(0xff);
  const named = new Uint8Array(packet.length);
  const fields = [...assigned].flatMap(([index, change]) => namedFields(change, present(headers[index])));
  for (const { offset, width, value, mask: bits } of fields) {
    writeBits(packet, offset, width, value);
    writeBits(mask, offset, width, bits);
    writeBits(named, offset, width, allOnes(width));
  }

  const recomputed = toRecompute(before, after).filter((derived) => !isNamed(named, derived));
  for (const derived of recomputed) fillIn(packet, derived);
  for (const field of fields) {
    const wild = allOnes(field.width) ^ field.mask;
    if (wild === 0n) continue;
    for (const { header, field: name } of dependingOn(packet, field, wild, recomputed)) {
      const { offset, width } = slotIn(header, name);
      writeBits(mask, offset, width, 0n);
    }
  }
  const value = packet.map((byte, index) => byte & (mask[index] ?? 0));
  return patternByField({ value, mask }, headers, true);
}
