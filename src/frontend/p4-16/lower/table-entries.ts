import { allOnes, bitLength, prefixMask } from "../../../base/bits.js";
import { refuse } from "../../../base/diagnostics.js";
import type { Span } from "../../../base/source.js";
import type { Expression as IrExpression } from "../../../ir/expressions.js";
import {
  flipPriority,
  MAX_PRIORITY,
  needsPriority,
  type FieldMatch,
  type MatchKind,
} from "../../../ir/match.js";
import type * as ir from "../../../ir/program.js";
import { isRecord, widthOf, type Type } from "../../../ir/types.js";
import { findAnnotation } from "../check/annotations.js";
import type { Expression, KeySet } from "../check/checked-expressions.js";
import type { ActionUse, Table } from "../check/checked.js";
import { lowerExpression } from "./lower-expressions.js";
import type { Scope } from "./scope.js";
import { byIndex } from "./written-order.js";

const MATCH_KINDS: readonly MatchKind[] = ["exact", "lpm", "ternary", "range", "optional"];

/** The most entries that one written entry may become. */
const MAX_SPLIT_ENTRIES = 1024;

export function knownMatchKind(name: string): MatchKind | undefined {
  return MATCH_KINDS.find((kind) => kind === name);
}

function holdsHeader(type: Type): boolean {
  if (type.kind === "stack") return holdsHeader(type.element);
  return type.kind === "header" || (isRecord(type) && type.fields.some((field) => holdsHeader(field.type)));
}

function holdsInvalidHeader(value: IrExpression): boolean {
  if (value.kind === "aggregate") return value.values.some(holdsInvalidHeader);
  return value.kind === "default" && holdsHeader(value.type);
}

/** A value's unsigned bit pattern. A struct gives its fields in a row, the first one highest. */
function patternOf(value: IrExpression): bigint {
  if (value.kind === "constant") return BigInt.asUintN(widthOf(value.type), value.value);
  if (value.kind === "default") return 0n;
  if (value.kind !== "aggregate") refuse(value.span, "this must be a number that is known at compile time");
  return value.values.reduce((row, part) => (row << BigInt(widthOf(part.type))) | patternOf(part), 0n);
}

export function lowerActionCall(scope: Scope, use: ActionUse): ir.ActionCall {
  const data = use.args.filter(({ parameter }) => parameter.direction === "none").sort(byIndex);
  const values = data.map(({ value }) => lowerExpression(scope, value));
  const action = scope.actions.get(use.action, use.span)();
  return { action, args: values.map(patternOf), invalidHeaderAt: values.find(holdsInvalidHeader)?.span };
}

/** Tables compare unsigned bit patterns, in which the negative numbers lie above the others. */
function rangesOf(low: bigint, high: bigint, ones: bigint): FieldMatch[] {
  const range = (from: bigint, to: bigint): FieldMatch => ({
    kind: "range",
    low: from & ones,
    high: to & ones,
  });
  if (low < 0n && high >= 0n) return [range(low, -1n), range(0n, high)];
  return low >= 0n && high < 0n ? [] : [range(low, high)];
}

/** The matches that together take the set's values. */
function lowerMatches(scope: Scope, set: KeySet, key: ir.TableKey): FieldMatch[] {
  const width = widthOf(key.value.type);
  const ones = allOnes(width);
  const pattern = (expression: Expression): bigint => scope.constant(expression) & ones;
  const { matchKind } = key;
  const misfit = (what: string): never =>
    refuse(set.span, `key '${key.name}' is matched as ${matchKind}, so an entry cannot give it ${what}`);

  if (set.kind === "range") {
    if (matchKind !== "range" && key.foreignMatchKind === undefined) misfit("a range");
    return rangesOf(scope.constant(set.low), scope.constant(set.high), ones);
  }
  let mask = set.kind === "any" ? 0n : ones;
  if (set.kind === "mask") mask = pattern(set.mask);
  const value = set.kind === "any" ? 0n : pattern(set.value) & mask;
  const isPartial = mask !== ones && mask !== 0n;
  switch (matchKind) {
    case "exact":
      if (mask !== ones) misfit(set.kind === "any" ? "a wildcard" : "a mask");
      return [{ kind: "exact", value }];
    case "lpm": {
      const prefixLength = width - bitLength(ones ^ mask);
      if (mask !== prefixMask(prefixLength, width)) misfit("a mask that is not a prefix");
      return [{ kind: "lpm", value, prefixLength }];
    }
    case "range":
      if (isPartial) misfit("a mask");
      return [{ kind: "range", low: value, high: value | (ones ^ mask) }];
    default:
      if (isPartial && matchKind === "optional") misfit("a mask");
      return [{ kind: "ternary", value, mask }];
  }
}

/** Each way to take one match for every key. */
function combine(choices: readonly FieldMatch[][], span: Span): FieldMatch[][] {
  let rows: FieldMatch[][] = [[]];
  for (const matches of choices) {
    rows = rows.flatMap((row) => matches.map((match) => [...row, match]));
    if (rows.length > MAX_SPLIT_ENTRIES) {
      refuse(span, `this entry's signed ranges need more than ${MAX_SPLIT_ENTRIES} entries`);
    }
  }
  return rows;
}

/** The IR's priority of each entry, of which the larger wins. */
function prioritiesOf({ entries, largestPriorityWins }: Table): number[] {
  return entries.map(({ priority, annotations, span }, index) => {
    // Without `priority =`, the smaller wins: that of `@priority`, or else the entry's position.
    const written = Number(priority ?? findAnnotation(annotations, "priority")?.values[0] ?? index + 1);
    if (!(written >= 0 && written <= MAX_PRIORITY)) {
      refuse(span, `a priority must be a number from 0 to ${MAX_PRIORITY}`);
    }
    return priority !== undefined && largestPriorityWins ? written : flipPriority(written);
  });
}

/** `keys` has a hole for each key of kind `selector`. */
export function lowerEntries(
  scope: Scope,
  table: Table,
  keys: readonly (ir.TableKey | undefined)[],
): ir.InitialEntry[] {
  const isRanked = needsPriority(keys.filter((key) => key !== undefined));
  const priorities = isRanked ? prioritiesOf(table) : [];
  const entries = table.entries.flatMap(({ action, keys: sets, isConst, span }, position) => {
    const call = lowerActionCall(scope, action);
    const choices = sets.flatMap((set, index) =>
      keys[index] ? [lowerMatches(scope, set, keys[index])] : [],
    );
    return combine(choices, span).map((match) => ({
      ...call,
      match,
      priority: priorities[position] ?? 0,
      isConst: isConst || table.entriesAreConst,
      span,
    }));
  });
  if (!isRanked) refuseRepeats(entries);
  return entries;
}

/** Without priorities, nothing chooses between two entries that match alike. */
function refuseRepeats(entries: readonly ir.InitialEntry[]): void {
  const seen = new Map<string, Span>();
  for (const { match, span } of entries) {
    const identity = match.flatMap((field) => Object.values(field).map(String)).join();
    const first = seen.get(identity);
    if (first) refuse(span, `this entry has the same key as the one at line ${first.line}`);
    seen.set(identity, span);
  }
}
