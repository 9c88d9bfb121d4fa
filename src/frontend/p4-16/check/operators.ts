import { errorAt, refuse } from "../../../base/diagnostics.js";
import type { Span } from "../../../base/source.js";
import type * as ast from "../syntax/ast.js";
import type { Expression } from "./checked-expressions.js";
import { isCompileTime, requireInteger } from "./compile-time.js";
import { folded, warn, type Context } from "./context.js";
import { convert, isUntyped, requireOwnType, withoutEnum } from "./conversions.js";
import { describeType } from "./describe-type.js";
import { checkWidth } from "./resolve-type.js";
import { sameType } from "./type-equality.js";
import { isRecordLiteral, isStorable } from "./type-rules.js";
import { BOOL, representationOf, STRING, type Type } from "./types.js";

type Pair = readonly [Expression, Expression];

function refuseOperand(operator: string, operand: Expression): never {
  return refuse(
    operand.span,
    `'${operator}' cannot be applied to a value of type ${describeType(operand.type)}`,
  );
}

function numeric(operator: string, written: Expression): Expression {
  const operand = withoutEnum(written);
  return operand.type.kind === "bits" || operand.type.kind === "int"
    ? operand
    : refuseOperand(operator, operand);
}

/** An `int` whose value is chosen at run time has no width to be computed in. */
function requireWidth(operand: Expression): Expression {
  if (operand.type.kind === "int" && !isCompileTime(operand)) {
    refuse(operand.span, "the width of this value cannot be inferred", "give it one with a cast");
  }
  return operand;
}

/** Whether the left operand should take the type of the right one. */
function isVaguer(left: Type, right: Type): boolean {
  if (left.kind === "tuple" && right.kind === "tuple" && isUntyped(left) && isUntyped(right)) {
    return left.elements.some((element, index) => isVaguer(element, right.elements[index] ?? element));
  }
  if (isUntyped(left)) return !isUntyped(right);
  return left.kind === "int" && right.kind !== "int";
}

/** Brings two operands to one type. */
function balance(
  context: Context,
  operator: string,
  first: Expression,
  second: Expression,
  span: Span,
): Pair {
  const isPlain = !isUntyped(first.type) && !isUntyped(second.type);
  if (isPlain && sameType(first.type, second.type)) return [first, second];
  const [left, right] = [withoutEnum(first), withoutEnum(second)];
  const hasInt = [left, right].some(({ type }) => type.kind === "int");
  const hasBits = [left, right].some(({ type }) => representationOf(type).kind === "bits");
  if (isPlain && !(hasInt && hasBits) && !sameType(left.type, right.type)) {
    const types = `${describeType(first.type)} and ${describeType(second.type)}`;
    const hint =
      left.type.kind === right.type.kind && hasBits ? "convert one of them with a cast" : undefined;
    refuse(span, `the operands of '${operator}' have different types: ${types}`, hint);
  }
  if (isRecordLiteral(left.type) && isRecordLiteral(right.type)) {
    refuse(span, `neither operand of '${operator}' has a type`, "give one of them a type with a cast");
  }
  if (isVaguer(left.type, right.type)) return [convert(context, left, requireOwnType(right).type), right];
  return [left, convert(context, right, requireOwnType(left).type)];
}

export function checkUnary(operator: ast.UnaryOperator, written: Expression, span: Span): Expression {
  if (operator === "!" && written.type.kind !== "bool") refuseOperand(operator, written);
  const operand = operator === "!" ? written : requireWidth(numeric(operator, written));
  if (operator === "~" && operand.type.kind === "int") {
    refuse(span, "'~' needs a value with a width", "write the width, as in 8w1");
  }
  if (operator === "+") return operand.kind === "constant" ? { ...operand, span } : operand;
  return folded({ kind: "unary", operator, operand, type: operand.type, span });
}

function shiftOperands(operator: string, first: Expression, second: Expression): Pair {
  const left = requireWidth(numeric(operator, first));
  const right = requireWidth(withoutEnum(requireInteger(second, "a shift amount")));
  if (right.type.kind === "bits" && right.type.signed && right.kind !== "constant") {
    refuse(right.span, "a shift amount must be unsigned");
  }
  if (left.type.kind === "int" && !isCompileTime(right)) {
    refuse(left.span, "a value that is shifted at run time needs a width", "write the width, as in 8w1");
  }
  return [left, right];
}

function concatenate(first: Expression, second: Expression, span: Span): Expression {
  const [left, right] = [withoutEnum(first), withoutEnum(second)];
  let type = STRING;
  if (left.type.kind !== "string" || right.type.kind !== "string") {
    if (left.type.kind !== "bits") refuseOperand("++", left);
    if (right.type.kind !== "bits") refuseOperand("++", right);
    type = checkWidth(left.type.width + right.type.width, left.type.signed, span);
  }
  return folded({ kind: "binary", operator: "++", left, right, type, span });
}

/** Asked before the implicit cast, which would wrap the number. */
function refuseNegative(operator: string, operand: Expression): void {
  if (operand.kind === "constant" && operand.value < 0n) {
    refuse(operand.span, `'${operator}' is not defined for negative numbers`);
  }
}

function checkDivision(context: Context, operator: string, [left, right]: Pair, span: Span): void {
  const isFolded = left.kind === "constant" && right.kind === "constant";
  if (left.type.kind === "bits" && left.type.signed && !isFolded) {
    refuse(span, `'${operator}' is not defined for signed values`);
  }
  if (!isCompileTime(left) && right.kind === "constant" && (right.value & (right.value - 1n)) !== 0n) {
    warn(context, right.span, "for BMv2, p4c can divide a run-time value only by a power of two");
  }
}

function isComparable(type: Type): boolean {
  return isStorable(type) || isUntyped(type) || ["int", "string", "matchKind", "list"].includes(type.kind);
}

/** The operands of a binary operator other than `++`, checked and converted. */
export function checkOperands(
  context: Context,
  operator: ast.BinaryOperator,
  first: Expression,
  second: Expression,
  span: Span,
): Pair {
  if (operator === "<<" || operator === ">>") return shiftOperands(operator, first, second);
  if (operator === "&&" || operator === "||") {
    for (const operand of [first, second]) if (operand.type.kind !== "bool") refuseOperand(operator, operand);
    return [first, second];
  }
  const isEquality = operator === "==" || operator === "!=";
  const operands = [first, second].map((operand) => {
    if (!isEquality) return numeric(operator, operand);
    return isComparable(operand.type) && operand.type.kind !== "variable"
      ? operand
      : refuseOperand(operator, operand);
  });
  if (operator === "/" || operator === "%") operands.forEach((operand) => refuseNegative(operator, operand));
  const pair = balance(context, operator, operands[0] ?? first, operands[1] ?? second, span);
  pair.forEach(requireWidth);
  if (operator === "/" || operator === "%") checkDivision(context, operator, pair, span);
  if ((operator === "|+|" || operator === "|-|") && pair[0].type.kind === "int")
    refuseOperand(operator, pair[0]);
  return pair;
}

const COMPARISONS = new Set(["==", "!=", "<", "<=", ">", ">="]);

export function checkBinary(
  context: Context,
  operator: ast.BinaryOperator,
  first: Expression,
  second: Expression,
  span: Span,
): Expression {
  if (operator === "++") return concatenate(first, second, span);
  const [left, right] = checkOperands(context, operator, first, second, span);
  const isZero = left.kind === "constant" && left.value === 0n;
  if ((operator === "/" || operator === "%") && !isZero && !isCompileTime(right)) {
    context.errorsIfUsed.push(errorAt(right.span, "a divisor must be known at compile time"));
  }
  return folded({
    kind: "binary",
    operator,
    left,
    right,
    type: COMPARISONS.has(operator) ? BOOL : left.type,
    span,
  });
}

export function checkConditional(
  context: Context,
  condition: Expression,
  branches: Pair,
  span: Span,
): Expression {
  const areUntyped = branches.every((branch) => isUntyped(branch.type));
  const [whenTrue, whenFalse] = areUntyped ? branches : balance(context, "?:", ...branches, span);
  if (!isComparable(whenTrue.type)) refuseOperand("?:", whenTrue);
  const node: Expression = { kind: "conditional", condition, whenTrue, whenFalse, type: whenTrue.type, span };
  // A variable that a constant condition picks must not become an l-value.
  return isCompileTime(node) ? folded(node) : node;
}
