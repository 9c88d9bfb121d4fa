import { Refusal } from "../../../base/diagnostics.js";
import type { Span } from "../../../base/source.js";
import { compute, fit } from "./arithmetic.js";
import type { Expression, ExpressionOf } from "./checked-expressions.js";
import { MAX_WIDTH } from "./limits.js";
import { sizeInBits } from "./sizes.js";
import { componentsOf, isRecord, representationOf, type Type } from "./types.js";

export function constant(value: bigint, type: Type, span: Span): Expression {
  return { kind: "constant", value, type, span };
}

/** What `...` means for a type. */
export function defaultValue(type: Type, span: Span): Expression {
  switch (representationOf(type).kind) {
    case "bool":
    case "int":
    case "bits":
    case "enum":
    case "error":
      return constant(0n, type, span);
    case "string":
      return { kind: "string", value: "", type, span };
    default:
      return { kind: "default", type, span };
  }
}

/** Whether an expression is folded all the way. */
export function isValue(expression: Expression): boolean {
  if (expression.kind === "aggregate") return expression.values.every(isValue);
  return expression.kind === "constant" || expression.kind === "string" || expression.kind === "default";
}

/** A part of a value. An invalid header's fields are undefined, so they are left to run time. */
function partOf(whole: Expression, index: number, type: Type): Expression | undefined {
  if (whole.kind === "aggregate") return isValue(whole) ? whole.values[index] : undefined;
  return whole.kind === "default" && whole.type.kind !== "header"
    ? defaultValue(type, whole.span)
    : undefined;
}

function areEqual(left: Expression, right: Expression): boolean {
  if (left.kind === "constant" && right.kind === "constant") return left.value === right.value;
  if (left.kind === "string" && right.kind === "string") return left.value === right.value;
  if (left.kind !== "aggregate") return right.kind !== "aggregate" || areEqual(right, left);
  if (right.kind === "aggregate" && right.values.length !== left.values.length) return false;
  return (
    left.values.every((value, index) => {
      const other = partOf(right, index, value.type);
      return other !== undefined && areEqual(value, other);
    }) &&
    (right.kind === "aggregate" || left.type.kind !== "header")
  );
}

function foldBinary(node: ExpressionOf<"binary">): Expression {
  const { operator, left, right, type, span } = node;
  if (left.kind === "constant" && right.kind === "constant") {
    return constant(fit(compute(operator, left.value, right.value, left.type, right.type), type), type, span);
  }
  if ((operator === "&&" || operator === "||") && left.kind === "constant") {
    const isDecided = (left.value === 1n) === (operator === "||");
    return isDecided ? constant(left.value, type, span) : right;
  }
  if ((operator === "==" || operator === "!=") && isValue(left) && isValue(right)) {
    return constant(BigInt(areEqual(left, right) === (operator === "==")), type, span);
  }
  if (operator === "++" && left.kind === "string" && right.kind === "string") {
    if (left.value.length + right.value.length > MAX_WIDTH) throw new Refusal("this string is too long");
    return { kind: "string", value: left.value + right.value, type, span };
  }
  // A divisor or a shift amount can be wrong whatever the left operand is.
  if (right.kind === "constant") compute(operator, 0n, right.value, left.type, right.type);
  return node;
}

function foldCast(node: ExpressionOf<"cast">): Expression {
  const { operand, type, span } = node;
  if (operand.kind === "conditional" && operand.type.kind === "int") {
    // No `int` exists at run time, so each branch takes the width.
    const whenTrue = foldCast({ ...node, operand: operand.whenTrue });
    const whenFalse = foldCast({ ...node, operand: operand.whenFalse });
    return { ...operand, whenTrue, whenFalse, type };
  }
  if (operand.kind !== "constant") return node;
  if (type.kind === "bool" && operand.value !== 0n && operand.value !== 1n) {
    throw new Refusal("only 0 and 1 can be cast to bool");
  }
  return constant(fit(operand.value, type), type, span);
}

function foldPart(node: Expression, whole: Expression, index: number): Expression {
  const part = partOf(whole, index, node.type);
  return part === undefined ? node : { ...part, span: node.span };
}

/** Folds one node whose operands are folded. Throws a Refusal for a division by zero and the like. */
export function fold(node: Expression): Expression {
  const { type, span } = node;
  switch (node.kind) {
    case "unary": {
      if (node.operand.kind !== "constant") return node;
      const { value } = node.operand;
      if (node.operator === "!") return constant(1n - value, type, span);
      return constant(fit(node.operator === "-" ? -value : ~value, type), type, span);
    }
    case "binary":
      return foldBinary(node);
    case "cast":
      return foldCast(node);
    case "conditional":
      if (node.condition.kind !== "constant") return node;
      return node.condition.value === 1n ? node.whenTrue : node.whenFalse;
    case "slice":
      if (node.base.kind !== "constant" || node.low.kind !== "constant") return node;
      return constant(fit(node.base.value >> node.low.value, type), type, span);
    case "field": {
      const { base, name } = node;
      if (!isRecord(base.type) || !isValue(base)) return node;
      return foldPart(
        node,
        base,
        base.type.fields.findIndex((field) => field.name === name),
      );
    }
    case "element":
      return node.index.kind === "constant" ? foldPart(node, node.base, Number(node.index.value)) : node;
    case "isValid":
      return isValue(node.base) ? constant(BigInt(node.base.kind === "aggregate"), type, span) : node;
    case "sizeOf": {
      const size = sizeInBits(node.of, node.method.startsWith("max"));
      if (size !== undefined)
        return constant(node.method.endsWith("Bits") ? size : (size + 7n) / 8n, type, span);
      if (holdsVariable(node.of)) return node;
      throw new Refusal(`'${node.method}' is defined only for types that can be serialized`);
    }
    default:
      return node;
  }
}

function holdsVariable(type: Type): boolean {
  return type.kind === "variable" || componentsOf(type).some(holdsVariable);
}
