import { Refusal, refuse } from "../../../base/diagnostics.js";
import type { Argument, Expression } from "./checked-expressions.js";
import type { Parameter } from "./checked.js";
import { requireCount } from "./compile-time.js";
import { checkPacketCall } from "./core-library.js";
import { defaultValue, fold } from "./fold.js";
import { checkIndexRange, checkSliceRange } from "./members.js";
import { substitute, type Substitution } from "./substitution.js";
import { checkWellFormed } from "./type-rules.js";

/** The compile-time value of a parameter, specialized already, if it has one. */
export type ValueOf = (parameter: Parameter) => Expression | undefined;

/** Fills in type and value parameters all through an expression, and folds it again. Throws an InputError. */
export function specialize(expression: Expression, bindings: Substitution, valueOf: ValueOf): Expression {
  try {
    return fold(checkAgain(rebuild(expression, bindings, valueOf)));
  } catch (error) {
    if (error instanceof Refusal) refuse(expression.span, error.message, error.hint);
    throw error;
  }
}

/** The rules that had to wait for type arguments or for the values of parameters. */
function checkAgain(node: Expression): Expression {
  const { type, span } = node;
  checkWellFormed(type, span);
  if (node.kind === "element") checkIndexRange(node.base.type, node.index);
  if (node.kind === "externCall") checkPacketCall(node);
  if (node.kind === "pushFront" || node.kind === "popFront")
    requireCount(node.count, "the number of elements");
  if (node.kind === "slice" && type.kind === "bits") {
    checkSliceRange(node.base.type, node.low, BigInt(type.width), span);
  }
  return node;
}

function rebuild(original: Expression, bindings: Substitution, valueOf: ValueOf): Expression {
  const inner = (part: Expression): Expression => specialize(part, bindings, valueOf);
  const innerArguments = (args: readonly Argument[]): Argument[] =>
    args.map((argument) => ({ ...argument, value: inner(argument.value) }));
  const innerBindings = (own: Substitution): Substitution =>
    new Map([...own].map(([variable, type]) => [variable, substitute(type, bindings)]));
  const node = { ...original, type: substitute(original.type, bindings) };
  switch (node.kind) {
    case "reference": {
      const value = node.declaration.kind === "parameter" ? valueOf(node.declaration) : undefined;
      return value ?? node;
    }
    case "default":
      return defaultValue(node.type, node.span);
    case "aggregate":
      return { ...node, values: node.values.map(inner) };
    case "field":
    case "next":
    case "last":
    case "lastIndex":
    case "isValid":
    case "setValid":
    case "setInvalid":
      return { ...node, base: inner(node.base) };
    case "element":
      return { ...node, base: inner(node.base), index: inner(node.index) };
    case "slice":
      return { ...node, base: inner(node.base), low: inner(node.low) };
    case "pushFront":
    case "popFront":
      return { ...node, base: inner(node.base), count: inner(node.count) };
    case "sizeOf":
      return { ...node, of: substitute(node.of, bindings) };
    case "unary":
    case "cast":
      return { ...node, operand: inner(node.operand) };
    case "binary":
      return { ...node, left: inner(node.left), right: inner(node.right) };
    case "conditional": {
      const condition = inner(node.condition);
      if (condition.kind === "constant")
        return inner(condition.value === 1n ? node.whenTrue : node.whenFalse);
      return { ...node, condition, whenTrue: inner(node.whenTrue), whenFalse: inner(node.whenFalse) };
    }
    case "call":
      return { ...node, bindings: innerBindings(node.bindings), args: innerArguments(node.args) };
    case "externCall": {
      const target = node.target && inner(node.target);
      return { ...node, target, bindings: innerBindings(node.bindings), args: innerArguments(node.args) };
    }
    case "apply":
      return { ...node, target: inner(node.target), args: innerArguments(node.args) };
    case "construct":
      return { ...node, args: innerArguments(node.args) };
    default:
      return node;
  }
}
