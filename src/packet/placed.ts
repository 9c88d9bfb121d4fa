import { readBits } from "../base/bits.js";
import { present } from "../base/invariant.js";
import type { FieldPosition } from "./layout.js";
import type { HeaderFormat } from "./parts.js";
import { shapeOf, type Slot } from "./protocols.js";

/** A header that takes the bytes from `start` to before `end` of a packet. */
export interface PlacedHeader {
  readonly format: HeaderFormat;
  readonly start: number;
  readonly end: number;
}

export function fixedWidthOf({ fields }: HeaderFormat): number {
  return fields.reduce((sum, field) => sum + (field.variable ? 0 : field.width), 0);
}

/** Where the header's fields are in the packet, under their own names. A variable one takes what is left. */
export function positionsIn({ format, start, end }: PlacedHeader): FieldPosition[] {
  const spare = (end - start) * 8 - fixedWidthOf(format);
  let offset = start * 8;
  return format.fields.map((field) => {
    const position = { name: field.name, offset, width: field.variable ? spare : field.width };
    offset += position.width;
    return position;
  });
}

/** The fields of all headers, such as "IPv4.ttl", and for the second header of that name, "IPv4#2.ttl". */
export function layoutOf(headers: readonly PlacedHeader[]): FieldPosition[] {
  const counts = new Map<string, number>();
  return headers.flatMap((header) => {
    const { name } = header.format;
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    const prefix = count === 1 ? name : `${name}#${count}`;
    return positionsIn(header)
      .filter(({ width }) => width > 0)
      .map((position) => ({ ...position, name: `${prefix}.${position.name}` }));
  });
}

/** Where a field of the header's common protocol is in the packet, whatever the program calls it. */
export function slotIn({ format, start }: PlacedHeader, field: string): Slot {
  const { offset, width } = present(shapeOf(present(format.protocol)).slots.get(field));
  return { offset: start * 8 + offset, width };
}

export function readField(packet: Uint8Array, header: PlacedHeader, field: string): number {
  const { offset, width } = slotIn(header, field);
  return Number(readBits(packet, offset, width));
}
