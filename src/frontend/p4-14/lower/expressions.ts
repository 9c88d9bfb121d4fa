import { refuse } from "../../../base/diagnostics.js";
import type { Span } from "../../../base/source.js";
import type { Expression, UnaryOperator } from "../../../ir/expressions.js";
import type { Statement } from "../../../ir/statements.js";
import { bits, BOOL, isSigned, widthOf, type BitsType } from "../../../ir/types.js";
import type * as ast from "../syntax/ast.js";
import { binary, cast, constant, truth } from "../../shared/build.js";
import { spanning, typeHolding } from "../../shared/ranges.js";
import { foldArithmetic, foldUnary } from "../syntax/fold.js";
import { refuseEvenIfUnused } from "./problems.js";
import { requireFixed, resolveField, resolveOwner, validityOf, type FixedField } from "./references.js";
import { unalias, type Scope } from "./scope.js";

/** A number that was written without a width. It takes the type of what it meets. */
interface Literal {
  readonly kind: "literal";
  readonly value: bigint;
  readonly span: Span;
}

export type Value = Expression | Literal;

/** A truth value counts as one bit, and a literal as the bits that it needs. */
export function typeOf(value: Value): BitsType {
  if (value.kind === "literal") return typeHolding(spanning(value.value));
  return bits(widthOf(value.type), isSigned(value.type));
}

export function convert(value: Value, type: BitsType): Expression {
  const isKnown = value.kind === "literal" || value.kind === "constant";
  return isKnown ? constant(value.value, type, value.span) : cast(value, type);
}

/** A value in its own type. */
export function asBits(value: Value): Expression {
  return convert(value, typeOf(value));
}

export function unary(operator: UnaryOperator, operand: Expression, span = operand.span): Expression {
  return { kind: "unary", operator, operand, type: operand.type, span };
}

function widened(type: BitsType, width: number): BitsType {
  return bits(Math.max(type.width, width), type.signed);
}

/** The type of the wider operand. A literal has no say, unless both are. */
function commonType(left: Value, right: Value): BitsType {
  if (left.kind === "literal" && right.kind === "literal")
    return typeHolding(spanning(left.value, right.value));
  if (left.kind === "literal") return typeOf(right);
  if (right.kind === "literal") return typeOf(left);
  return typeOf(right).width > typeOf(left).width ? typeOf(right) : typeOf(left);
}

export function shift(operator: "<<" | ">>", operand: Expression, amount: Value): Expression {
  if (amount.kind === "literal" && amount.value < 0n)
    refuse(amount.span, `cannot shift by ${amount.value} bits`);
  return binary(operator, operand, convert(amount, bits(typeOf(amount).width)));
}

function lowerArithmetic(scope: Scope, node: ast.ExpressionOf<"arithmetic">, leastWidth: number): Value {
  const { operator, span } = node;
  const left = lowerValue(scope, node.left, leastWidth);
  const right = lowerValue(scope, node.right, leastWidth);
  if (left.kind === "literal" && right.kind === "literal") {
    return { kind: "literal", value: foldArithmetic(operator, left.value, right.value, span), span };
  }
  const type = widened(commonType(left, right), leastWidth);
  if (operator === "<<" || operator === ">>") return { ...shift(operator, convert(left, type), right), span };
  const second = convert(right, type);
  if ((operator === "/" || operator === "%") && (second.kind !== "constant" || second.value <= 0n)) {
    refuse(node.right.span, "the divisor must be a positive constant that fits the dividend's width");
  }
  return { ...binary(operator, convert(left, type), second), span };
}

function lowerUnary(scope: Scope, node: ast.ExpressionOf<"unary">, leastWidth: number): Value {
  const { operator, span } = node;
  if (operator === "!") return unary("!", lowerCondition(scope, node.operand), span);
  const operand = lowerValue(scope, node.operand, leastWidth);
  if (operand.kind === "literal") return { kind: "literal", value: foldUnary(operator, operand.value), span };
  return unary(operator, convert(operand, widened(typeOf(operand), leastWidth)), span);
}

function lowerComparison(scope: Scope, node: ast.ExpressionOf<"comparison">): Expression {
  const left = lowerValue(scope, node.left);
  const right = lowerValue(scope, node.right);
  if (node.left.kind === "unary" && node.left.operator === "!") {
    const hint = "to negate the comparison, put it in parentheses";
    scope.problems.warn(node.left.span, "this negates only the left operand", hint);
  }
  const type = commonType(left, right);
  for (const operand of [left, right]) {
    if (operand.kind !== "literal" || typeOf(operand).width <= type.width) continue;
    scope.problems.warn(
      operand.span,
      `${operand.value} is cut to the ${type.width} bits that it is compared with`,
    );
  }
  return { ...binary(node.operator, convert(left, type), convert(right, type), BOOL), span: node.span };
}

function lowerName({ values, args, names, storage }: Scope, { text, span }: ast.Name): Expression {
  const value = values?.get(text);
  if (value) return { ...value, span };
  if (storage.find(text, span)) refuse(span, `'${text}' is not a number`, "name one of its fields");
  const hint = names.hintFor(text, [], [...(values?.keys() ?? []), ...(args?.keys() ?? [])]);
  return refuseEvenIfUnused(span, `there is no value '${text}'`, hint);
}

export function read({ place, type }: FixedField): Expression {
  return cast(place, type);
}

/** Each step of arithmetic is as wide as its wider operand, and at least `leastWidth` bits. */
export function lowerValue(outer: Scope, written: ast.Expression, leastWidth = 0): Value {
  const { scope, node } = unalias(outer, written);
  const { span } = node;
  switch (node.kind) {
    case "number":
      return node.type ? constant(node.value, node.type, span) : { kind: "literal", value: node.value, span };
    case "boolean":
      return truth(node.value, span);
    case "name":
      return lowerName(scope, node);
    case "element":
      return refuse(span, "a header is not a number", "name one of its fields");
    case "field":
      return read(requireFixed(resolveField(scope, node)));
    case "valid":
      return validityOf(resolveOwner(scope, node.operand), span);
    case "current":
      if (!scope.inParser) refuse(span, "'current' can stand only in a parser function");
      return { kind: "lookahead", offset: node.offset, type: bits(node.width), span };
    case "unary":
      return lowerUnary(scope, node, leastWidth);
    case "arithmetic":
      return lowerArithmetic(scope, node, leastWidth);
    case "comparison":
      return lowerComparison(scope, node);
    case "logic":
      return {
        ...binary(node.operator, lowerCondition(scope, node.left), lowerCondition(scope, node.right)),
        span,
      };
  }
}

/** A value for a place of this type. */
export function lowerAs(scope: Scope, node: ast.Expression, type: BitsType): Expression {
  return convert(lowerValue(scope, node, type.width), type);
}

export function isNonZero(value: Value): Expression {
  if (value.kind === "literal") return truth(value.value !== 0n, value.span);
  if (value.type.kind === "bool") return value;
  return binary("!=", value, constant(0n, typeOf(value), value.span), BOOL);
}

export function lowerCondition(scope: Scope, node: ast.Expression): Expression {
  return isNonZero(lowerValue(scope, node));
}

export function store({ place, type }: FixedField, value: Value, span: Span): Statement {
  return { kind: "assign", target: place, value: convert(convert(value, type), typeOf(place)), span };
}
