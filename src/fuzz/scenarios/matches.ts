import { allOnes, prefixMask } from "../../base/bits.js";
import { present } from "../../base/invariant.js";
import type { FieldMatch } from "../../ir/match.js";
import type { Table, TableKey } from "../../ir/program.js";
import { widthOf } from "../../ir/types.js";
import type { Dice } from "./dice.js";

function keyWidth(key: TableKey): number {
  return widthOf(key.value.type);
}

/** The bits that a match looks at. */
function maskOf(match: FieldMatch, width: number): bigint {
  if (match.kind === "ternary") return match.mask;
  return match.kind === "lpm" ? prefixMask(match.prefixLength, width) : allOnes(width);
}

/** The match that takes this value and no other. */
export function narrowest(key: TableKey, value: bigint): FieldMatch {
  const width = keyWidth(key);
  if (key.matchKind === "range") return { kind: "range", low: value, high: value };
  if (key.matchKind === "lpm") return { kind: "lpm", value, prefixLength: width };
  return key.matchKind === "exact"
    ? { kind: "exact", value }
    : { kind: "ternary", value, mask: allOnes(width) };
}

/** The match that takes every value, unless the key is an exact one. */
export function widest(key: TableKey): FieldMatch | undefined {
  if (key.matchKind === "exact") return undefined;
  if (key.matchKind === "range") return { kind: "range", low: 0n, high: allOnes(keyWidth(key)) };
  return key.matchKind === "lpm"
    ? { kind: "lpm", value: 0n, prefixLength: 0 }
    : { kind: "ternary", value: 0n, mask: 0n };
}

/** A match of the same shape that takes `value`. */
export function movedTo(match: FieldMatch, key: TableKey, value: bigint): FieldMatch {
  if (match.kind !== "range") return { ...match, value: value & maskOf(match, keyWidth(key)) };
  return value < match.low || value > match.high ? narrowest(key, value) : match;
}

/** The value nearest to `value` that a match takes. */
export function nearestIn(match: FieldMatch, key: TableKey, value: bigint): bigint {
  if (match.kind !== "range") return (value & ~maskOf(match, keyWidth(key))) | match.value;
  if (value < match.low) return match.low;
  return value > match.high ? match.high : value;
}

function someMatch(dice: Dice, key: TableKey, value: bigint): FieldMatch {
  const width = keyWidth(key);
  const shape = dice.below(5);
  if (shape < 2) return widest(key) ?? narrowest(key, value);
  if (shape < 4 || key.matchKind === "exact" || key.matchKind === "optional") return narrowest(key, value);
  if (key.matchKind === "range") {
    const other = dice.value(width);
    return other < value
      ? { kind: "range", low: other, high: value }
      : { kind: "range", low: value, high: other };
  }
  if (key.matchKind === "lpm")
    return movedTo({ kind: "lpm", value, prefixLength: dice.below(width + 1) }, key, value);
  return movedTo({ kind: "ternary", value, mask: dice.value(width) }, key, value);
}

/** Matches of any shape that take these values of the table's keys. */
export function matchesFor(dice: Dice, table: Table, values: readonly bigint[]): FieldMatch[] {
  return table.keys.map((key, index) => someMatch(dice, key, present(values[index])));
}
