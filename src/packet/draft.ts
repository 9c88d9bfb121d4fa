import { allOnes, readBits, rowWidth, writeBits } from "../base/bits.js";
import { Refusal } from "../base/diagnostics.js";
import { present } from "../base/invariant.js";
import type { Derived } from "./derive.js";
import { widthWith, type FieldValue, type Layer, type Part } from "./parts.js";
import { maskedBytes, type MaskedBytes } from "./pattern.js";
import { positionsIn, slotIn, type PlacedHeader } from "./placed.js";
import { PROTOCOLS, type Slot } from "./protocols.js";

/** A packet as far as a test writes it. `mask` has the bits that count. */
export interface Draft extends MaskedBytes {
  /** The bits of the named fields and of data, wildcards included. */
  readonly named: Uint8Array;
  readonly headers: readonly PlacedHeader[];
  /** How many hex digits the packet has. It is odd if data ends in the middle of the last byte. */
  readonly digitCount: number;
}

/** A layer's size in bytes. Options are padded with zeros to whole words. */
export function sizeOf({ format, values }: Layer): number {
  const width = format.fields.reduce((sum, field) => sum + widthWith(field, values.get(field.name)), 0);
  if (width % 8 !== 0) throw new Refusal(`'${format.name}' has ${width} bits, which is not whole bytes`);
  const padded = Math.ceil(width / 32) * 32;
  const hasOptions = format.protocol !== undefined && PROTOCOLS[format.protocol].words !== undefined;
  const room = rowWidth(format.fields);
  return (hasOptions && padded <= room ? padded : width) / 8;
}

/** The layer's named fields, each with its place in the packet. A value of options takes in their padding. */
export function namedFields(
  { format, values }: Layer,
  header: PlacedHeader,
): (Slot & Required<FieldValue>)[] {
  return positionsIn(header).flatMap(({ name, offset, width }, index) => {
    const given = values.get(name);
    if (given === undefined) return [];
    const written = widthWith(present(format.fields[index]), given);
    const padding = width - written;
    const mask = ((given.mask ?? allOnes(written)) << BigInt(padding)) | allOnes(padding);
    return [{ offset, width, value: (given.value << BigInt(padding)) & mask, mask }];
  });
}

/** Puts the parts in a row. Nothing is filled in. */
export function draftOf(parts: readonly Part[], measure: (layer: Layer) => number = sizeOf): Draft {
  const layers = new Map<PlacedHeader, Layer>();
  let digits = "";
  for (const part of parts) {
    if (part.kind === "data") {
      digits += part.digits;
      continue;
    }
    if (digits.length % 2 !== 0) {
      throw new Refusal(`the hex digits before '${part.format.name}' are not whole bytes`);
    }
    const start = digits.length / 2;
    const size = measure(part);
    layers.set({ format: part.format, start, end: start + size }, part);
    digits += "*".repeat(size * 2);
  }

  const { value, mask } = maskedBytes(digits);
  const named = new Uint8Array(value.length).fill(0xff);
  for (const [header, layer] of layers) {
    named.fill(0, header.start, header.end);
    for (const field of namedFields(layer, header)) {
      writeBits(value, field.offset, field.width, field.value);
      writeBits(mask, field.offset, field.width, field.mask);
      writeBits(named, field.offset, field.width, allOnes(field.width));
    }
  }
  return { value, mask, named, headers: [...layers.keys()], digitCount: digits.length };
}

export function isNamed(named: Uint8Array, { header, field }: Pick<Derived, "header" | "field">): boolean {
  const { offset, width } = slotIn(header, field);
  return readBits(named, offset, width) !== 0n;
}

/** Writes a derived field's value into the packet. */
export function fillIn(packet: Uint8Array, { header, field, valueIn }: Derived): void {
  const { offset, width } = slotIn(header, field);
  const value = valueIn(packet);
  if (value >= 2 ** width) {
    throw new Refusal(
      `'${header.format.name}' is too long: its length field would need ${value}, and has only ${width} bits`,
    );
  }
  writeBits(packet, offset, width, BigInt(value));
}
