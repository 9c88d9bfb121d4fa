import { allOnes, writeBits } from "../base/bits.js";
import { Refusal } from "../base/diagnostics.js";
import { derivedFields, nextValue, protocolOf } from "./derive.js";
import { draftOf, fillIn, isNamed, sizeOf, type Draft } from "./draft.js";
import type { Layer, Part } from "./parts.js";
import { patternByField, type HexPattern } from "./pattern.js";
import { fixedWidthOf, slotIn, type PlacedHeader } from "./placed.js";
import { OPTIONS, PROTOCOLS } from "./protocols.js";

/** `IPv4(ihl: 6)` has one word of options, whatever it holds. */
function expectedSize(layer: Layer): number {
  const { format, values } = layer;
  const size = sizeOf(layer);
  if (format.protocol === undefined || format.typeName !== undefined || values.has(OPTIONS.name)) return size;
  const words = values.get(PROTOCOLS[format.protocol].words ?? "");
  return words === undefined ? size : Math.max(size, Number(words.value) * 4);
}

/** Nothing could tell that the second of such a pair is there, so any bytes would pass for it. */
function refuseUntied({ headers, named }: Draft): void {
  headers.forEach((header, index) => {
    const following = headers[index + 1];
    const next = protocolOf(header)?.next;
    if (next === undefined || following?.start !== header.end) return;
    if (header.format.typeName !== undefined || following.format.typeName !== undefined) return;
    if (nextValue(headers, index) !== undefined || isNamed(named, { header, field: next.field })) return;
    throw new Refusal(
      `${following.format.name} does not follow ${header.format.name} directly`,
      `write every layer between them, or name '${next.field}' in ${header.format.name}`,
    );
  });
}

/** Whether the header's size decides where something else that is checked stands. */
function sizeMatters({ headers, digitCount }: Draft, header: PlacedHeader, exact: boolean): boolean {
  // Without a field for them, a program keeps its options in a header of their own.
  if (!header.format.fields.some((field) => field.variable)) {
    const following = headers[headers.indexOf(header) + 1];
    return following?.start === header.end && following.format.protocol !== undefined;
  }
  const hasOptions = (header.end - header.start) * 8 > fixedWidthOf(header.format);
  return exact || hasOptions || digitCount > header.end * 2;
}

/**
 * The packets that begin with these parts, or if `exact`, that end with them too. Of the fields that are not
 * named, only those are checked that say where the next layer is, and what it is.
 */
export function expectParts(parts: readonly Part[], exact: boolean): HexPattern {
  const draft = draftOf(parts, expectedSize);
  const { value, mask, named, headers, digitCount } = draft;
  if (exact && digitCount % 2 !== 0) throw new Refusal("the packet has an odd number of hex digits");
  refuseUntied(draft);
  for (const derived of derivedFields(headers)) {
    const { role, header, field } = derived;
    const ties = role === "next" || (role === "words" && sizeMatters(draft, header, exact));
    if (!ties || isNamed(named, derived)) continue;
    fillIn(value, derived);
    const { offset, width } = slotIn(header, field);
    writeBits(mask, offset, width, allOnes(width));
  }
  return patternByField(draft, headers, exact, digitCount);
}
