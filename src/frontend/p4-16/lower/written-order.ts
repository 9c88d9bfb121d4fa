// P4 evaluates named arguments and fields in the order written, and the IR in the order declared.
import type { Direction, Expression } from "../../../ir/expressions.js";
import type { Parameter, Parser, Routine } from "../../../ir/program.js";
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

function wrapperAround(inner: Expression, parameters: readonly Parameter[]): Routine | Parser {
  const { type, span } = inner;
  const body: Block = [{ kind: type.kind === "void" ? "evaluate" : "return", value: inner, span }];
  const calleeKind = inner.kind === "call" ? inner.callee.kind : "function";
  if (calleeKind === "parser") {
    const start = { name: "start", body, keys: [], cases: [{ match: [], next: "accept", span }], span };
    return { kind: "parser", name: "", parameters, body: [], states: [start], span };
  }
  const kind = calleeKind === "function" ? "function" : "control";
  return { kind, name: "", parameters, returns: type, body, span };
}

/**
 * Builds an expression from operands that are given in the order written; `build` gets them in the order
 * declared. If the difference can show, they pass through a routine whose parameters are in the order written.
 */
export function inWrittenOrder<Item extends Operand>(
  operands: readonly Item[],
  build: (operands: readonly Item[]) => Expression,
): Expression {
  const byIndex = (a: Item, b: Item): number => a.index - b.index;
  if (!orderMatters(operands)) return build(operands.toSorted(byIndex));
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
  const inner = build(passed.toSorted(byIndex));
  return { kind: "call", callee: wrapperAround(inner, parameters), args, type: inner.type, span: inner.span };
}
