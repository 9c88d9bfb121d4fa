import { create } from "@bufbuild/protobuf";
import { allOnes, prefixMask } from "../../base/bits.js";
import { present } from "../../base/invariant.js";
import type { EntryKey } from "../../control/operations.js";
import type { FieldMatch, MatchKind } from "../../ir/match.js";
import * as pb from "../generated/entities_pb.js";
import { invalid } from "../status.js";
import type { ScalarCodec } from "./scalars.js";

/** A key of a table, or a field of a value set. */
export interface BoundField {
  readonly id: number;
  /** Among the program's keys. */
  readonly position: number;
  /** What to call it in an error. */
  readonly label: string;
  /** As P4Info has it. */
  readonly kind: MatchKind;
  readonly width: number;
  readonly codec: ScalarCodec;
}

export interface Keyed {
  readonly name: string;
  /** In the program's order. */
  readonly fields: readonly BoundField[];
  readonly hasPriorities: boolean;
}

function wildcardOf({ kind, width, label }: BoundField): FieldMatch {
  if (kind === "exact") invalid(`${label} is matched exactly, so it cannot be left out`);
  if (kind === "lpm") return { kind, value: 0n, prefixLength: 0 };
  return kind === "range"
    ? { kind, low: 0n, high: allOnes(width) }
    : { kind: "ternary", value: 0n, mask: 0n };
}

function isWildcard(match: FieldMatch, width: number): boolean {
  if (match.kind === "lpm") return match.prefixLength === 0;
  if (match.kind === "range") return match.low === 0n && match.high >= allOnes(width);
  return match.kind === "ternary" && match.mask === 0n;
}

function decodeField(
  { kind, width, codec, label }: BoundField,
  given: pb.FieldMatch["fieldMatchType"],
): FieldMatch {
  if (given.case !== kind) invalid(`${label} takes a match of type ${kind}, not ${given.case ?? "none"}`);
  switch (given.case) {
    case "exact":
      return { kind: "exact", value: codec.decode(given.value.value, label) };
    case "optional":
      return { kind: "ternary", value: codec.decode(given.value.value, label), mask: allOnes(width) };
    case "lpm": {
      const value = codec.decode(given.value.value, label);
      const prefixLength = given.value.prefixLen;
      if (prefixLength < 0 || prefixLength > width)
        invalid(`the prefix of ${label} must have 1 to ${width} bits`);
      if (prefixLength > 0 && (value & prefixMask(prefixLength, width)) !== value) {
        invalid(`the value of ${label} has bits set after its prefix`);
      }
      return { kind: "lpm", value, prefixLength };
    }
    case "ternary": {
      const value = codec.decode(given.value.value, label);
      const mask = codec.decode(given.value.mask, label);
      if (mask !== 0n && (value & mask) !== value)
        invalid(`the value of ${label} has bits set outside its mask`);
      return { kind: "ternary", value, mask };
    }
    case "range": {
      const low = codec.decode(given.value.low, label);
      const high = codec.decode(given.value.high, label);
      if (low > high) invalid(`the range of ${label} ends before it starts`);
      return { kind: "range", low, high };
    }
  }
}

/** One match for each field, with a wildcard for each that is left out. */
export function decodeMatches({ name, fields }: Keyed, messages: readonly pb.FieldMatch[]): FieldMatch[] {
  const given: (FieldMatch | undefined)[] = [];
  for (const { fieldId, fieldMatchType } of messages) {
    const field =
      fields.find(({ id }) => id === fieldId) ?? invalid(`'${name}' has no match field with id ${fieldId}`);
    if (given[field.position] !== undefined) invalid(`${field.label} is given twice`);
    const match = decodeField(field, fieldMatchType);
    if (isWildcard(match, field.codec.width))
      invalid(`${field.label} matches everything, so it must be left out`);
    given[field.position] = match;
  }
  return fields.map((field) => given[field.position] ?? wildcardOf(field));
}

export function decodeKey(table: Keyed, { match, priority }: pb.TableEntry): EntryKey {
  const decoded = decodeMatches(table, match);
  if (table.hasPriorities && priority <= 0)
    invalid(`entries of table '${table.name}' need a priority above 0`);
  if (!table.hasPriorities && priority !== 0) {
    invalid(`table '${table.name}' has no ternary, range or optional key, so the priority must be 0`);
  }
  return { match: decoded, priority };
}

function encodeField({ kind, codec }: BoundField, match: FieldMatch): pb.FieldMatch["fieldMatchType"] {
  if (match.kind === "range") {
    const bounds = { low: codec.encode(match.low), high: codec.encode(match.high) };
    return { case: "range", value: create(pb.FieldMatch_RangeSchema, bounds) };
  }
  const value = codec.encode(match.value);
  if (match.kind === "exact") return { case: "exact", value: create(pb.FieldMatch_ExactSchema, { value }) };
  if (match.kind === "lpm") {
    return { case: "lpm", value: create(pb.FieldMatch_LPMSchema, { value, prefixLen: match.prefixLength }) };
  }
  if (kind === "optional")
    return { case: "optional", value: create(pb.FieldMatch_OptionalSchema, { value }) };
  return {
    case: "ternary",
    value: create(pb.FieldMatch_TernarySchema, { value, mask: codec.encode(match.mask) }),
  };
}

/** In canonical form, without the wildcards. */
export function encodeMatches({ fields }: Keyed, matches: readonly FieldMatch[]): pb.FieldMatch[] {
  const messages: pb.FieldMatch[] = [];
  for (const field of fields) {
    const match = present(matches[field.position]);
    if (isWildcard(match, field.width)) continue;
    const message = create(pb.FieldMatchSchema);
    message.fieldId = field.id;
    message.fieldMatchType = encodeField(field, match);
    messages.push(message);
  }
  return messages;
}
