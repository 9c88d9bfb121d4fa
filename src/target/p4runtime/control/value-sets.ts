// P4Runtime writes a value set as a whole, so each change starts from what the device has.
import { isDeepStrictEqual } from "node:util";
import { allOnes, rowWidth } from "../../../base/bits.js";
import { present } from "../../../base/invariant.js";
import type { ControlOperation, ControlReply } from "../../../control/operations.js";
import type { FieldMatch } from "../../../ir/match.js";
import type { BoundValueSet } from "../../../p4runtime/translate/binding.js";
import { decodeMatches, encodeMatches, type BoundField } from "../../../p4runtime/translate/matches.js";
import { DONE } from "../../embedded/replies.js";
import { named, only, unsupported, type Remote } from "./remote.js";

type ValueSetOperation = Extract<ControlOperation, { kind: `${string}ValueSet` }>;

/** The match that takes one value alone. */
export function matchOfValue({ kind, width }: BoundField, value: bigint): FieldMatch {
  if (kind === "exact") return { kind, value };
  if (kind === "lpm") return { kind, value, prefixLength: width };
  return kind === "range"
    ? { kind, low: value, high: value }
    : { kind: "ternary", value, mask: allOnes(width) };
}

function matchesOfRow({ fields }: BoundValueSet, row: bigint): FieldMatch[] {
  let shift = rowWidth(fields);
  return fields.map((field) => {
    shift -= field.width;
    return matchOfValue(field, BigInt.asUintN(field.width, row >> BigInt(shift)));
  });
}

function rowOfMatches({ fields, name }: BoundValueSet, matches: readonly FieldMatch[]): bigint {
  return fields.reduce((row, field) => {
    const match = present(matches[field.position]);
    const value = match.kind === "range" ? match.low : match.value;
    if (!isDeepStrictEqual(match, matchOfValue(field, value)))
      unsupported(`tell a member of '${name}' as one value`);
    return (row << BigInt(field.width)) | value;
  }, 0n);
}

export async function applyValueSetOperation(
  { session, binding }: Remote,
  operation: ValueSetOperation,
): Promise<ControlReply> {
  const set = named(binding.valueSets, operation.name);
  const rows = new Set<bigint>();
  if (operation.kind !== "clearValueSet") {
    const found = await session.read({ case: "valueSetEntry", value: { valueSetId: set.id } });
    for (const { match } of only(found, `'${set.name}'`).members)
      rows.add(rowOfMatches(set, decodeMatches(set, match)));
  }
  if (operation.kind === "readValueSet") return { kind: "values", values: [...rows] };
  if (operation.kind === "addToValueSet") rows.add(operation.value);
  if (operation.kind === "removeFromValueSet") rows.delete(operation.value);
  const members = [...rows].map((row) => ({ match: encodeMatches(set, matchesOfRow(set, row)) }));
  await session.write("MODIFY", [{ case: "valueSetEntry", value: { valueSetId: set.id, members } }]);
  return DONE;
}
