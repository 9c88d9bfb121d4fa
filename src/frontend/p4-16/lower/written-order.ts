// P4 evaluates named arguments and fields in the order written, and the IR in the order declared.
import type { Direction, Expression } from "../../../ir/expressions.js";
import type { Parameter, Procedure, Routine } from "../../../ir/program.js";
import type { Block } from "../../../ir/statements.js";
import { read } from "./build.js";

export interface Operand {
  readonly value: Expression;
  readonly direction: Direction;
  /** Its place in the order declared. */
  readonly index: number;
}

function hasEffect(expression: Expression): boolean {
  switch (expression.kind) {
    case "call":
    case "externCall":
    case "tableHit":
      return true;
    case "aggregate":
      return expression.values.some(hasEffect);
    case "element":
      return hasEffect(expression.base) || hasEffect(expression.index);
    case "slice":
      return hasEffect(expression.base) || hasEffect(expression.low);
    case "unary":
    case "cast":
      return hasEffect(expression.operand);
    case "binary":
      return hasEffect(expression.left) || hasEffect(expression.right);
    case "conditional":
      return [expression.condition, expression.whenTrue, expression.whenFalse].some(hasEffect);
    default:
      return "base" in expression && hasEffect(expression.base);
  }
}

function orderMatters(operands: readonly Operand[]): boolean {
  if (operands.every(({ index }, position) => index >= (operands[position - 1]?.index ?? 0))) return false;
  // Two results may be copied out to one place.
  const results = operands.filter(({ direction }) => direction === "out" || direction === "inout");
  return results.length > 1 || operands.some(({ value }) => hasEffect(value));
}

/** Calls a routine that takes the operands in the order given. `bodyOf` gets them as that routine sees them. */
export function throughRoutine<Item extends Operand>(
  operands: readonly Item[],
  bodyOf: (
    operands: readonly Item[],
  ) => Pick<Routine, "body" | "returns" | "span"> & { kind: Procedure["kind"] },
): Expression {
  const parameters: Parameter[] = [];
  const args: Expression[] = [];
  const passed = operands.map((operand) => {
    const { value, direction } = operand;
    if (value.kind === "constant" || value.kind === "string") return operand;
    const variable = { name: "", type: value.type, span: value.span };
    parameters.push({ variable, direction: direction === "none" ? "in" : direction });
    args.push(value);
    return { ...operand, value: read(variable) };
  });
  const { kind, body, returns, span } = bodyOf(passed);
  const start = { name: "start", body, keys: [], cases: [{ match: [], next: "accept", span }], span };
  const callee: Procedure =
    kind === "parser"
      ? { kind, name: "", parameters, body: [], states: [start], span }
      : { kind: kind === "action" ? "control" : kind, name: "", parameters, returns, body, span };
  return { kind: "call", callee, args, type: returns, span };
}

/** The body of a routine that only evaluates `value`, and returns it if there is one. */
export function bodyGiving(value: Expression): Block {
  return [{ kind: value.type.kind === "void" ? "evaluate" : "return", value, span: value.span }];
}

export function byIndex(first: { index: number }, second: { index: number }): number {
  return first.index - second.index;
}

/** Builds an expression from operands that are in the order written; `build` gets them in the order declared. */
export function inWrittenOrder<Item extends Operand>(
  operands: readonly Item[],
  build: (operands: readonly Item[]) => Expression,
): Expression {
  if (!orderMatters(operands)) return build(operands.toSorted(byIndex));
  return throughRoutine(operands, (passed) => {
    const inner = build(passed.toSorted(byIndex));
    const kind = inner.kind === "call" ? inner.callee.kind : "function";
    return { kind, body: bodyGiving(inner), returns: inner.type, span: inner.span };
  });
}
