import { refuse } from "../../../base/diagnostics.js";
import type { Span } from "../../../base/source.js";
import type { Expression } from "./checked-expressions.js";
import { isCompileTime } from "./compile-time.js";
import { folded, type Context } from "./context.js";
import { convert, isUntyped, withoutEnum } from "./conversions.js";
import { describeType } from "./describe-type.js";
import { sameType } from "./type-equality.js";
import { representationOf, type Type } from "./types.js";

function isOneBit(type: Type): boolean {
  return type.kind === "bits" && type.width === 1 && !type.signed;
}

export function canCast(from: Type, to: Type): boolean {
  if (sameType(to, from)) return true;
  if (from.kind === "newType" && sameType(to, from.underlying)) return true;
  if (from.kind === "int") return ["bits", "bool"].includes(representationOf(to).kind);
  if (to.kind === "newType" || (to.kind === "enum" && to.underlying)) {
    const source = from.kind === "enum" && to.kind === "enum" ? representationOf(from) : from;
    return to.underlying !== undefined && sameType(to.underlying, source);
  }
  if (from.kind === "enum") return from.underlying !== undefined && sameType(to, from.underlying);
  if (from.kind === "bool") return isOneBit(to);
  if (from.kind !== "bits") return false;
  if (to.kind === "bits") return from.signed === to.signed || from.width === to.width;
  return to.kind === "int" || (to.kind === "bool" && isOneBit(from));
}

/** p4c has no cast to these types, not even from the same type. */
function isNoTarget(type: Type): boolean {
  if (type.kind === "enum") return type.underlying === undefined;
  return ["error", "matchKind", "string", "varbit", "variable", "tuple", "stack", "list"].includes(type.kind);
}

/** How to get from a type to a `bit<W>` or an `int<W>` that no single cast reaches. */
function hintFor(from: Type): string | undefined {
  if (from.kind === "bits") return "change the width and the sign in two casts";
  const step = from.kind === "enum" || from.kind === "newType" ? from.underlying : undefined;
  return step && `cast it to ${describeType(step)} first`;
}

export function checkCast(context: Context, operand: Expression, type: Type, span: Span): Expression {
  const from = operand.type;
  if (isUntyped(from) && type.kind !== "tuple") return { ...convert(context, operand, type), span };
  if (type.kind === "object" || type.kind === "void" || (!isUntyped(from) && !canCast(from, type))) {
    const hint = type.kind === "bits" ? hintFor(from) : undefined;
    refuse(span, `a value of type ${describeType(from)} cannot be cast to ${describeType(type)}`, hint);
  }
  if (isNoTarget(type)) refuse(span, `nothing can be cast to ${describeType(type)}`, "leave the cast out");
  if (sameType(type, from)) return operand;
  // No `int` exists at run time, so there the value keeps its width.
  if (type.kind === "int" && !isCompileTime(operand)) return withoutEnum(operand);
  return folded({ kind: "cast", operand, type, span });
}
