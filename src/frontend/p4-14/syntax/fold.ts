import { bitLength } from "../../../base/bits.js";
import { refuse } from "../../../base/diagnostics.js";
import type { Span } from "../../../base/source.js";
import type { UnaryOperator } from "../../../ir/expressions.js";
import { MAX_WIDTH } from "../../p4-16/check/limits.js";
import { compute } from "../../shared/ranges.js";
import type { ArithmeticOperator, Expression } from "./ast.js";

export function foldUnary(operator: UnaryOperator, operand: bigint): bigint {
  if (operator === "!") return BigInt(operand === 0n);
  return operator === "-" ? -operand : ~operand;
}

export function foldArithmetic(
  operator: ArithmeticOperator,
  left: bigint,
  right: bigint,
  span: Span,
): bigint {
  if (bitLength(left < 0n ? -left : left) > MAX_WIDTH) refuse(span, "this number is too large");
  switch (operator) {
    case "/":
    case "%":
      if (right === 0n) refuse(span, "this divides by zero");
      return operator === "/" ? left / right : left % right;
    case "<<":
    case ">>":
      if (right < 0n || right > MAX_WIDTH) refuse(span, `cannot shift by ${right} bits`);
      return operator === "<<" ? left << right : left >> right;
    default:
      return compute(operator, left, right);
  }
}

/** The value of an expression that is made of numbers alone. */
export function constantValue(node: Expression): bigint {
  switch (node.kind) {
    case "number":
    case "boolean":
      return BigInt(node.value);
    case "unary":
      return foldUnary(node.operator, constantValue(node.operand));
    case "arithmetic":
      return foldArithmetic(node.operator, constantValue(node.left), constantValue(node.right), node.span);
    default:
      return refuse(node.span, "a constant is needed here");
  }
}

/** `what` names the number in the message if it is out of range. */
export function requireRange(value: bigint, low: number, high: number, what: string, span: Span): number {
  if (value < low || value > high) refuse(span, `${what} must be from ${low} to ${high}, but is ${value}`);
  return Number(value);
}
