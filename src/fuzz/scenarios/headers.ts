import { writeBits } from "../../base/bits.js";
import { leavesOf } from "../../engine/layout.js";
import type { ProbeEvent } from "../../engine/runtime/probe.js";
import { isRecord, widthOf, type Type } from "../../ir/types.js";
import { derivedFields, isRight, type Derived } from "../../packet/derive.js";
import { overlap, type BitRange } from "../../packet/layout.js";
import type { HeaderFormat } from "../../packet/parts.js";
import { positionsIn, slotIn, type PlacedHeader } from "../../packet/placed.js";
import { recognise } from "../../packet/recognise.js";

const formats = new WeakMap<Type, HeaderFormat>();

export function formatOf(type: Type): HeaderFormat {
  let format = formats.get(type);
  if (format === undefined) {
    const name = isRecord(type) ? type.name : "";
    const fields = leavesOf(type).map((leaf) =>
      leaf.type.kind === "varbit"
        ? { name: leaf.name, width: leaf.type.maxWidth, variable: true }
        : { name: leaf.name, width: widthOf(leaf.type) },
    );
    format = { name, fields, protocol: recognise(fields, name) };
    formats.set(type, format);
  }
  return format;
}

export function rangeOf({ header, field }: Derived): BitRange {
  return slotIn(header, field);
}

/** Gives a length, a checksum or the like its right value, or as much of it as fits. */
export function writeDerived(bytes: Uint8Array, derived: Derived): void {
  const { offset, width } = rangeOf(derived);
  writeBits(bytes, offset, width, BigInt.asUintN(width, BigInt(derived.valueIn(bytes))));
}

/** A packet as the program's parser took it apart. */
export class Dissection {
  readonly headers: PlacedHeader[] = [];
  /** The fields of the headers, and what the parser only looked at behind them. */
  readonly fields: BitRange[] = [];
  /** How many bytes the parser has seen. */
  readonly end: number;
  private right: Derived[] | undefined;

  constructor(
    private readonly bytes: Uint8Array,
    events: readonly ProbeEvent[],
  ) {
    let looks: BitRange[] = [];
    for (const event of events) {
      if (event.kind !== "extract" && event.kind !== "lookahead") continue;
      // Of a later pass, only what goes further into the payload counts.
      if (event.offset < 8 * (this.headers.at(-1)?.end ?? 0)) continue;
      const header = {
        format: formatOf(event.site),
        start: event.offset / 8,
        end: (event.offset + event.width) / 8,
      };
      const fields = positionsIn(header).filter(({ width }) => width > 0);
      if (event.kind === "lookahead") {
        looks.push(...fields);
      } else {
        this.headers.push(header);
        this.fields.push(...fields);
        looks = looks.filter((look) => !overlap(look, event));
      }
    }
    this.fields.push(...looks);
    this.end = Math.ceil(
      this.fields.reduce((end, { offset, width }) => Math.max(end, offset + width), 0) / 8,
    );
  }

  /** In an edited copy, puts right the lengths and checksums that were right, but for the bits `edited`. */
  mend(copy: Uint8Array, edited?: BitRange): void {
    if (copy.length < this.end) return;
    this.right ??= derivedFields(this.headers).filter(
      (derived) => (derived.role === "checksum" || derived.role === "length") && isRight(derived, this.bytes),
    );
    const isResized = copy.length !== this.bytes.length;
    for (const derived of this.right) {
      if (derived.role === "length" && !isResized) continue;
      if (edited === undefined || !overlap(edited, rangeOf(derived))) writeDerived(copy, derived);
    }
  }
}

/** A copy that is cut, or filled up with zeros. Short ones come from a pool. */
export function copyOf(bytes: Uint8Array, length = bytes.length): Uint8Array {
  const copy = Buffer.allocUnsafe(length);
  copy.set(length < bytes.length ? bytes.subarray(0, length) : bytes);
  if (length > bytes.length) copy.fill(0, bytes.length);
  return copy;
}
