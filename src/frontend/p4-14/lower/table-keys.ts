import { allOnes, bitLength } from "../../../base/bits.js";
import { refuse } from "../../../base/diagnostics.js";
import type { Expression } from "../../../ir/expressions.js";
import type { MatchKind } from "../../../ir/match.js";
import type { TableKey } from "../../../ir/program.js";
import { bits } from "../../../ir/types.js";
import type * as ast from "../syntax/ast.js";
import { binary, constant, word } from "../../shared/build.js";
import { asBits, convert, typeOf } from "./expressions.js";
import { requireFixed, resolveField, resolveOwner, validityOf } from "./references.js";
import type { Scope } from "./scope.js";
import { STANDARD_METADATA } from "./standard-metadata.js";

const MATCH_KINDS: readonly MatchKind[] = ["exact", "ternary", "lpm", "range", "optional"];

function matchKindOf({ text, span }: ast.Name): MatchKind {
  if (text === "valid") return "exact";
  const hint = `these are: ${MATCH_KINDS.join(", ")}, valid`;
  return MATCH_KINDS.find((kind) => kind === text) ?? refuse(span, `there is no match kind '${text}'`, hint);
}

function lowerMatched(
  scope: Scope,
  { value: node, matchKind, mask }: ast.TableRead,
): Pick<TableKey, "name" | "value"> {
  if (node.kind === "valid" || matchKind.text === "valid") {
    const header = resolveOwner(scope, node.kind === "valid" ? node.operand : node);
    return { name: `${header.name}.$valid$`, value: asBits(validityOf(header, node.span)) };
  }
  const owner = resolveOwner(scope, node);
  if (node.kind !== "field")
    refuse(node.span, `'${owner.name}' is no field, so its match kind can only be 'valid'`);
  const { name, place, type, home } = requireFixed(resolveField(scope, node));
  // p4c names an intrinsic field after its place in v1model, unless it has a mask.
  const ownerName = home === "standard" && mask === undefined ? STANDARD_METADATA : owner.name;
  return { name: `${ownerName}.${name}`, value: place.type.kind === "bits" ? place : convert(place, type) };
}

/** As in p4c, a mask of adjacent ones makes a key of only those bits. */
function applyMask(whole: Expression, written: bigint): Pick<TableKey, "value" | "mask"> {
  const { span } = whole;
  const { width } = typeOf(whole);
  const mask = written & allOnes(width);
  if (mask === allOnes(width)) return { value: whole };
  // p4c matches on a constant then, and does not mask the entries.
  if (mask === 0n) return { value: constant(0n, bits(width), span) };
  const base = convert(whole, bits(width));
  const low = bitLength(mask & -mask) - 1;
  const kept = bitLength(mask) - low;
  if (mask >> BigInt(low) !== allOnes(kept)) {
    return { value: binary("&", base, constant(mask, bits(width), span)), mask };
  }
  return { value: { kind: "slice", base, low: word(low, span), type: bits(kept), span } };
}

export function lowerKeys(scope: Scope, { reads }: ast.Table): TableKey[] {
  const [, secondPrefix] = reads.filter(({ matchKind }) => matchKind.text === "lpm");
  return scope.problems.each(reads, (read) => {
    if (read === secondPrefix) refuse(read.matchKind.span, "a table can have only one 'lpm' key");
    const matched = lowerMatched(scope, read);
    const masked = read.mask === undefined ? {} : applyMask(matched.value, read.mask);
    return [
      {
        ...matched,
        ...masked,
        annotations: [],
        span: read.value.span,
        matchKind: matchKindOf(read.matchKind),
      },
    ];
  });
}
