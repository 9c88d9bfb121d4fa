import { refuse } from "../../../base/diagnostics.js";
import { plural } from "../../../base/plural.js";
import type { Span } from "../../../base/source.js";
import { didYouMean } from "../../../base/suggest.js";
import type * as ast from "../syntax/ast.js";
import type { Expression } from "./checked-expressions.js";
import { integerConstant, isCompileTime, requireInteger } from "./compile-time.js";
import { folded, type Context } from "./context.js";
import { isUntyped, withoutEnum } from "./conversions.js";
import { describeType } from "./describe-type.js";
import { constant } from "./fold.js";
import { checkWidth } from "./resolve-type.js";
import { isHeaderStack, isOpen } from "./type-rules.js";
import { bits, BOOL, componentsOf, isRecord, type StackType, type Type } from "./types.js";

export function refuseMember(type: Type, what: string, member: ast.Name, names: Iterable<string>): never {
  const { text, span } = member;
  return refuse(span, `${describeType(type)} has no ${what} '${text}'`, didYouMean(text, names));
}

function stackMember(context: Context, base: Expression, stack: StackType, member: ast.Name): Expression {
  const { text, span } = member;
  if (text !== "size" && text !== "next" && text !== "last" && text !== "lastIndex") {
    return refuseMember(stack, "member", member, ["size", "next", "last", "lastIndex"]);
  }
  if (!isHeaderStack(stack) && !isOpen(stack.element)) refuse(span, `only a header stack has '${text}'`);
  if (text === "size") return constant(BigInt(stack.size), bits(32), span);
  if (!["parser", "state", "case"].includes(context.place)) {
    refuse(span, `'${text}' can be used only in a parser`);
  }
  return { kind: text, base, type: text === "lastIndex" ? bits(32) : stack.element, span };
}

export function checkMember(context: Context, base: Expression, member: ast.Name, span: Span): Expression {
  const { type } = base;
  const name = member.text;
  if (isRecord(type)) {
    const field = type.fields.find((candidate) => candidate.name === name);
    if (field) return folded({ kind: "field", base, name, type: field.type, span });
    return refuseMember(
      type,
      "field",
      member,
      type.fields.map((candidate) => candidate.name),
    );
  }
  if (type.kind === "stack") return { ...stackMember(context, base, type, member), span };
  if (type.kind !== "tableResult") return refuseMember(type, "field", member, []);
  const { table } = type;
  if (name === "hit") return { kind: "tableHit", table, type: BOOL, span };
  if (name === "miss") return { kind: "tableMiss", table, type: BOOL, span };
  if (name === "action_run") return { kind: "actionRun", table, type: { kind: "actionRun", table }, span };
  return refuseMember(type, "field", member, ["hit", "miss", "action_run"]);
}

/** `E.member` or `error.member`. */
export function checkTypeMember(context: Context, type: Type, member: ast.Name, span: Span): Expression {
  if (type.kind !== "enum" && type.kind !== "error") refuseMember(type, "member", member, []);
  const members = type.kind === "enum" ? type.members : context.errorMembers;
  return constant(
    members.get(member.text) ?? refuseMember(type, "member", member, members.keys()),
    type,
    span,
  );
}

export function checkIndexRange(type: Type, index: Expression): void {
  const size = type.kind === "stack" ? type.size : componentsOf(type).length;
  if (index.kind !== "constant" || (index.value >= 0n && index.value < size)) return;
  const extent = `${describeType(type)} has ${plural(size, "element")}`;
  refuse(index.span, `index ${index.value} is out of range: ${extent}`);
}

export function checkIndex(context: Context, base: Expression, written: Expression, span: Span): Expression {
  const { type } = base;
  if (type.kind !== "stack" && type.kind !== "tuple") {
    refuse(base.span, `a value of type ${describeType(type)} cannot be indexed`);
  }
  const index = withoutEnum(requireInteger(written, "an index"));
  if (!context.isUnevaluated || type.kind === "tuple") checkIndexRange(type, index);
  if (type.kind === "stack") return folded({ kind: "element", base, index, type: type.element, span });
  const element = type.elements[Number(integerConstant(index, "a tuple's index"))] ?? type;
  if (element.kind === "any" && isUntyped(type)) refuse(span, "the type of this element cannot be inferred");
  return folded({ kind: "element", base, index, type: element, span });
}

export function checkSliceRange(type: Type, low: Expression, width: bigint, span: Span): void {
  const lowest = low.kind === "constant" ? low.value : 0n;
  if (lowest < 0n) refuse(low.span, "a slice cannot start at a negative bit");
  if (type.kind === "bits" && lowest + width > type.width) {
    refuse(span, `bit ${lowest + width - 1n} is out of range for ${describeType(type)}`);
  }
  checkWidth(Number(lowest + width), false, span);
}

function slice(written: Expression, low: Expression, width: bigint, span: Span): Expression {
  const base = withoutEnum(written);
  if (base.type.kind !== "bits" && base.type.kind !== "int") {
    refuse(base.span, `a value of type ${describeType(base.type)} cannot be sliced`);
  }
  checkSliceRange(base.type, low, width, span);
  return folded({ kind: "slice", base, low, type: bits(Number(width)), span });
}

export function checkSlice(base: Expression, high: Expression, low: Expression, span: Span): Expression {
  const highest = integerConstant(high, "a slice's bound");
  const lowest = integerConstant(low, "a slice's bound");
  if (highest < lowest) refuse(span, "a slice names its higher bit first", `write [${lowest}:${highest}]`);
  return slice(base, withoutEnum(low), highest - lowest + 1n, span);
}

export function checkPlusSlice(
  base: Expression,
  start: Expression,
  width: Expression,
  span: Span,
): Expression {
  const count = integerConstant(width, "a slice's width");
  if (count < 0n) refuse(width.span, "a slice's width cannot be negative");
  const low = withoutEnum(requireInteger(start, "a slice's lowest bit"));
  if (!isCompileTime(low)) {
    if (low.type.kind === "bits" && low.type.signed)
      refuse(low.span, "a slice's lowest bit must be unsigned");
    if (base.type.kind === "int") {
      refuse(base.span, "a value that is sliced at run time needs a width", "write the width, as in 8w1");
    }
  }
  return slice(base, low, count, span);
}
