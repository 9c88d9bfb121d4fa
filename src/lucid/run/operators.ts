import type { Arithmetic, BinaryOperator, UnaryOperator } from "../syntax/ast.js";
import { asKind, boolValue, intValue, printValue, type Int, type Value } from "../values.js";

export function applyUnary(operator: UnaryOperator, operand: Value): Value {
  if (operator === "!") return boolValue(!asKind("bool", operand).value);
  const { value, width } = asKind("int", operand);
  return intValue(operator === "-" ? -value : ~value, width);
}

export function areEqual(left: Value, right: Value): boolean {
  if (left.kind === "int" && right.kind === "int") return left.value === right.value;
  return printValue(left) === printValue(right);
}

function calculate(operator: Exclude<Arithmetic, "^">, { value, width }: Int, other: bigint): bigint {
  switch (operator) {
    case "+":
      return value + other;
    case "-":
      return value - other;
    case "|+|":
      return (value + other) >> BigInt(width) === 0n ? value + other : -1n;
    case "|-|":
      return value > other ? value - other : 0n;
    case "&":
      return value & other;
    case "|":
      return value | other;
    case "^^":
      return value ^ other;
    case "<<":
      return other < width ? value << other : 0n;
    case ">>":
      return other < width ? value >> other : 0n;
  }
}

export function applyBinary(operator: BinaryOperator, first: Value, second: Value): Value {
  if (operator === "==" || operator === "!=")
    return boolValue(areEqual(first, second) === (operator === "=="));
  if (operator === "&&") return asKind("bool", first).value ? second : first;
  if (operator === "||") return asKind("bool", first).value ? first : second;
  const [left, right] = [asKind("int", first), asKind("int", second)];
  switch (operator) {
    case "<":
      return boolValue(left.value < right.value);
    case ">":
      return boolValue(left.value > right.value);
    case "<=":
      return boolValue(left.value <= right.value);
    case ">=":
      return boolValue(left.value >= right.value);
    case "^":
      return intValue((left.value << BigInt(right.width)) | right.value, left.width + right.width);
    default:
      return intValue(calculate(operator, left, right.value), left.width);
  }
}
