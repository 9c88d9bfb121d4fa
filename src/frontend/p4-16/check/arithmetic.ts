import { bitLength, saturate, wrap } from "../../../base/bits.js";
import { Refusal } from "../../../base/diagnostics.js";
import type { BinaryOperator } from "../../../ir/expressions.js";
import { MAX_SHIFT, MAX_WIDTH } from "./limits.js";
import { representationOf, type Type } from "./types.js";

/** The value as a constant of the type holds it. */
export function fit(value: bigint, written: Type): bigint {
  const type = representationOf(written);
  if (type.kind === "bits") return wrap(value, type.width, type.signed);
  if (BigInt.asIntN(MAX_WIDTH + 1, value) !== value) throw tooLarge();
  return value;
}

function tooLarge(): Refusal {
  return new Refusal(`this constant needs more than ${MAX_WIDTH} bits`);
}

function divide(operator: "/" | "%", left: bigint, right: bigint): bigint {
  if (right === 0n) throw new Refusal("division by zero");
  if (left < 0n || right < 0n) throw new Refusal(`'${operator}' is not defined for negative numbers`);
  return operator === "/" ? left / right : left % right;
}

function shift(operator: "<<" | ">>", value: bigint, amount: bigint, type: Type): bigint {
  if (amount < 0n) throw new Refusal("a shift amount cannot be negative");
  if (amount > MAX_SHIFT) throw new Refusal(`a shift amount can be at most ${MAX_SHIFT}`);
  if (operator === ">>") return value >> (amount > MAX_WIDTH ? BigInt(MAX_WIDTH) : amount);
  if (value === 0n || (type.kind === "bits" && amount >= type.width)) return 0n;
  if (type.kind !== "bits" && amount + BigInt(bitLength(value)) > MAX_WIDTH) throw tooLarge();
  return value << amount;
}

function clamp(value: bigint, type: Type): bigint {
  return type.kind === "bits" ? saturate(value, type.width, type.signed) : value;
}

/** An operator's result, not yet fitted to its type. Throws a Refusal where there is none. */
export function compute(
  operator: BinaryOperator,
  left: bigint,
  right: bigint,
  leftType: Type,
  rightType: Type,
): bigint {
  switch (operator) {
    case "+":
      return left + right;
    case "-":
      return left - right;
    case "*":
      return left * right;
    case "/":
    case "%":
      return divide(operator, left, right);
    case "|+|":
      return clamp(left + right, leftType);
    case "|-|":
      return clamp(left - right, leftType);
    case "&":
    case "&&":
      return left & right;
    case "|":
    case "||":
      return left | right;
    case "^":
      return left ^ right;
    case "<<":
    case ">>":
      return shift(operator, left, right, leftType);
    case "++": {
      const width = rightType.kind === "bits" ? rightType.width : 0;
      return (left << BigInt(width)) | BigInt.asUintN(width, right);
    }
    case "==":
      return BigInt(left === right);
    case "!=":
      return BigInt(left !== right);
    case "<":
      return BigInt(left < right);
    case "<=":
      return BigInt(left <= right);
    case ">":
      return BigInt(left > right);
    case ">=":
      return BigInt(left >= right);
  }
}
