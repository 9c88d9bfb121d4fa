// Shorthands for the IR that lowering makes up itself.
import { wrap } from "../../../base/bits.js";
import type { Span } from "../../../base/source.js";
import type { Expression, Variable } from "../../../ir/expressions.js";
import type { Type } from "../../../ir/types.js";

export function constant(value: bigint, type: Type, span: Span): Expression {
  return { kind: "constant", value, type, span };
}

export function read(variable: Variable, span = variable.span): Expression {
  return { kind: "variable", variable, type: variable.type, span };
}

export function cast(operand: Expression, type: Type, span = operand.span): Expression {
  const from = operand.type;
  if (from === type) return operand;
  if (type.kind === "bits") {
    if (from.kind === "bits" && from.width === type.width && from.signed === type.signed) return operand;
    if (operand.kind === "constant")
      return constant(wrap(operand.value, type.width, type.signed), type, span);
  }
  return { kind: "cast", operand, type, span };
}
