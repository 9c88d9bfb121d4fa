import { refuse } from "../../base/diagnostics.js";
import { flatten } from "../../engine/codegen/field-lists.js";
import type { Generator } from "../../engine/codegen/generator.js";
import { isFixedPlace, locate } from "../../engine/codegen/locations.js";
import { fieldOf, type Place } from "../../engine/codegen/places.js";
import { slotCount, type SlotRange } from "../../engine/layout.js";
import type { Expression } from "../../ir/expressions.js";
import type { Field } from "../../ir/types.js";
import type { Storage } from "./storage.js";

// Which metadata survives a clone, a resubmit or a recirculation.

function rangeOf(place: Place): SlotRange {
  return { start: place.offset, count: slotCount(place.type) };
}

function isInList(field: Field, index: bigint): boolean {
  return field.annotations.some(({ name, values }) => name === "field_list" && values.includes(index));
}

/** The fields that are annotated `@field_list(index)`, at any depth. */
export function annotatedFields(metadata: Place, index: bigint): SlotRange[] {
  if (metadata.type.kind !== "struct") return [];
  return metadata.type.fields.flatMap((field) => {
    const place = fieldOf(metadata, field.name);
    return isInList(field, index) ? [rangeOf(place)] : annotatedFields(place, index);
  });
}

/** The fields that a list names. What they hold when the block ends is kept, so a constant keeps nothing. */
export function listedFields(gen: Generator, storage: Storage, list: Expression): SlotRange[] {
  const items = flatten(list).filter((item) => item.kind !== "constant");
  return items.map((item) => {
    const place = isFixedPlace(item) ? locate(gen, item) : undefined;
    if (place !== undefined && place.offset < storage.size) return rangeOf(place);
    return refuse(
      item.span,
      "only the packet's own metadata can be preserved",
      "annotate it with @field_list",
    );
  });
}
