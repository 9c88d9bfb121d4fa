// From bytes back to the parts that build them.
import { readBits, rowWidth, toHex, writeBits } from "../base/bits.js";
import { present } from "../base/invariant.js";
import { buildPacket } from "./build.js";
import type { DescribeValue } from "./compare.js";
import { derivedFields } from "./derive.js";
import { dissect } from "./dissect.js";
import { sizeOf } from "./draft.js";
import { HeaderFormats } from "./formats.js";
import type { HeaderShape } from "./layout.js";
import { quoteName, widthWith, type FieldValue, type HeaderFormat, type Layer, type Part } from "./parts.js";
import { fixedWidthOf, positionsIn, slotIn, type PlacedHeader } from "./placed.js";

export interface DescribeOptions {
  /** "fewest" leaves out what building fills in. An expectation needs "all", as it checks only what is named. */
  readonly naming: "fewest" | "all";
  /** The names that the parts will be read with. */
  readonly formats?: HeaderFormats;
  /** The program's headers with which the packet begins, as it extracted or emitted them. */
  readonly headers?: readonly HeaderShape[];
}

/** Text that needs no escape, and in which no character could be taken for a constant or a comment. */
const PLAIN_TEXT = /^[\w .,:;!?/=+-]{4,}$/;

/** The header's last name, or as much more of its path as it takes to mean it. */
function shortestFormat(path: string, formats: HeaderFormats): HeaderFormat | undefined {
  const names = path.replace(/\[\d+\]/g, "").split(".");
  const meant = formats.tryFind(path);
  if (meant?.typeName === undefined) return undefined;
  return names
    .map((_, index) => formats.tryFind(names.slice(-1 - index).join(".")))
    .find((format) => format?.typeName === meant.typeName);
}

function layerOf(packet: Uint8Array, header: PlacedHeader, unnamed?: Uint8Array): Layer {
  const values = new Map<string, FieldValue>();
  positionsIn(header).forEach(({ name, offset, width }, index) => {
    const { variable } = present(header.format.fields[index]);
    const value = readBits(packet, offset, width);
    if (width === 0) return;
    if (variable) values.set(name, { value, width });
    else if (unnamed === undefined || readBits(unnamed, offset, width) !== value) values.set(name, { value });
  });
  return { kind: "layer", format: header.format, values };
}

/** Whether a layer can be written that has just this header's size. */
function isWritable(packet: Uint8Array, header: PlacedHeader): boolean {
  const { format, start, end } = header;
  const spare = (end - start) * 8 - fixedWidthOf(format);
  const room = format.fields.find((field) => field.variable)?.width ?? 0;
  if (!Number.isInteger(end) || end > packet.length || spare < 0 || spare > room || spare % 4 !== 0)
    return false;
  return sizeOf(layerOf(packet, header)) === end - start;
}

function ownHeaders(
  packet: Uint8Array,
  shapes: readonly HeaderShape[],
  formats: HeaderFormats,
): PlacedHeader[] {
  const headers: PlacedHeader[] = [];
  for (const shape of shapes) {
    const format = shortestFormat(shape.header, formats);
    if (format === undefined) break;
    const start = headers.at(-1)?.end ?? 0;
    const header = {
      format,
      start,
      end: start + rowWidth(shape.fields) / 8,
    };
    if (!isWritable(packet, header)) break;
    headers.push(header);
  }
  return headers;
}

/** What each field would hold if it alone were left out. */
function ifUnnamed(packet: Uint8Array, headers: readonly PlacedHeader[]): Uint8Array {
  const unnamed = new Uint8Array(packet.length);
  for (const { header, field, valueIn } of derivedFields(headers)) {
    const { offset, width } = slotIn(header, field);
    const value = valueIn(packet);
    // A length that does not fit has to be named.
    writeBits(unnamed, offset, width, value < 2 ** width ? BigInt(value) : ~readBits(packet, offset, width));
  }
  return unnamed;
}

/** Parts that build exactly these bytes. */
export function describePacket(packet: Uint8Array, options: DescribeOptions): Part[] {
  const { naming, formats = new HeaderFormats(), headers: shapes = [] } = options;
  const found = dissect(packet, ownHeaders(packet, shapes, formats));
  // The program may use a common protocol's name for a header of its own.
  const hidden = found.findIndex(({ format }) => formats.tryFind(format.name) !== format);
  const headers = hidden === -1 ? found : found.slice(0, hidden);
  const partsWithout = (unnamed?: Uint8Array): Part[] => {
    const layers = headers.map((header) => layerOf(packet, header, unnamed));
    const digits = toHex(packet.subarray(headers.at(-1)?.end ?? 0));
    return digits === "" ? layers : [...layers, { kind: "data", digits }];
  };
  if (naming === "all") return partsWithout();

  // A named field that overlaps a derived one keeps all of that from being filled in, so more has to be named.
  const unnamed = ifUnnamed(packet, headers);
  for (let tries = 0; tries < 2; tries++) {
    const parts = partsWithout(unnamed);
    const built = buildPacket(parts);
    if (Buffer.compare(built, packet) === 0) return parts;
    packet.forEach((byte, index) => byte !== built[index] && (unnamed[index] = built[index] ?? 0));
  }
  return partsWithout();
}

function printLayer({ format, values }: Layer, describe: DescribeValue): string {
  const named = format.fields.flatMap((field) => {
    const given = values.get(field.name);
    if (given === undefined) return [];
    const width = widthWith(field, given);
    const text = field.variable
      ? `0x${given.value.toString(16).padStart(width / 4, "0")}`
      : describe(given.value, { name: field.name, width });
    return [`${quoteName(field.name)}: ${text}`];
  });
  return `${quoteName(format.name)}(${named.join(", ")})`;
}

function printData(digits: string): string {
  const text = Buffer.from(digits, "hex").toString("latin1");
  return text.length * 2 === digits.length && PLAIN_TEXT.test(text) ? `text("${text}")` : digits;
}

/** The parts that `describePacket` gives, as STF. */
export function printParts(parts: readonly Part[], describe: DescribeValue): string {
  return parts
    .map((part) => (part.kind === "layer" ? printLayer(part, describe) : printData(part.digits)))
    .join(" ");
}
