import { refuse } from "../../base/diagnostics.js";
import { impossible } from "../../base/invariant.js";
import { locationOf, type Span } from "../../base/source.js";
import type { Expression, ExpressionOf } from "../../ir/expressions.js";
import { bits, isScalar } from "../../ir/types.js";
import { callFromProgram } from "./calls.js";
import { watchedBinary, watchTest } from "./feedback.js";
import type { Generator } from "./generator.js";
import { asValue, isStored, locate, locateTarget, scalarType, useTarget } from "./locations.js";
import { watchRead } from "./observe.js";
import { slice, unary } from "./operators.js";
import { lookahead } from "./packet-input.js";
import {
  areEqual,
  clear,
  hold,
  isValid,
  isValue,
  leadingWord,
  partsAt,
  read,
  store,
  type Operand,
} from "./places.js";
import { applyTable } from "./tables.js";
import { condition, convert, literal, type Value } from "./values.js";

// Evaluating writes an expression's side effects as statements, and gives an operand that has none.

/** Evaluates from left to right. An operand is saved first if a later one has effects that might change it. */
export function inOrder(gen: Generator, steps: readonly (() => Operand)[], span: Span): Operand[] {
  const captured = steps.map((step) => gen.code.capture(step));
  const lastWithEffects = captured.findLastIndex(({ lines }) => lines.length > 0);
  return captured.map(({ lines, result }, index) => {
    gen.code.append(lines);
    return index < lastWithEffects ? hold(gen, result, span) : result;
  });
}

export function evaluateAll(gen: Generator, expressions: readonly Expression[], span: Span): Operand[] {
  const steps = expressions.map((expression) => () => evaluate(gen, expression));
  return inOrder(gen, steps, span);
}

export function evaluateScalar(gen: Generator, expression: Expression): Value {
  return asValue(evaluate(gen, expression));
}

/** Evaluates only the branch that is chosen. */
function choose(
  gen: Generator,
  deciding: Value,
  branches: readonly [() => Operand, () => Operand],
  whole: Expression,
) {
  const test = watchTest(gen, deciding);
  const whenTrue = gen.code.capture(branches[0]);
  const whenFalse = gen.code.capture(branches[1]);
  const hasEffects = whenTrue.lines.length + whenFalse.lines.length > 0;
  if (!hasEffects && isValue(whenTrue.result) && isValue(whenFalse.result)) {
    const code = `(${test.code} ? ${whenTrue.result.code} : ${whenFalse.result.code})`;
    return { code, type: whenTrue.result.type };
  }
  const result = gen.allocate(whole.type, whole.span);
  for (const branch of [whenTrue, whenFalse]) {
    gen.code.block(branch === whenTrue ? `if (${test.code})` : "else", () => {
      gen.code.append(branch.lines);
      store(gen, result, branch.result);
    });
  }
  return read(result);
}

function evaluateBinary(gen: Generator, expression: ExpressionOf<"binary">): Operand {
  const { operator } = expression;
  if (operator === "&&" || operator === "||") {
    const test = evaluateScalar(gen, expression.left);
    const right = () => evaluate(gen, expression.right);
    const settled = () => condition(operator === "||" ? "true" : "false");
    return choose(gen, test, operator === "&&" ? [right, settled] : [settled, right], expression);
  }
  const [left, right] = evaluateAll(gen, [expression.left, expression.right], expression.span) as [
    Operand,
    Operand,
  ];
  if (isValue(left) || isValue(right)) {
    return watchedBinary(gen, operator, [asValue(left), asValue(right)], expression.span);
  }
  for (const place of [left, right]) watchRead(gen, place, expression.span);
  return condition(`(${operator === "!=" ? "!" : ""}${areEqual(left, right)})`);
}

function buildAggregate(gen: Generator, expression: ExpressionOf<"aggregate">): Operand {
  const place = gen.allocate(expression.type, expression.span);
  if (place.type.kind === "header") gen.code.line(`${leadingWord(place)} = 1;`);
  if (place.type.kind === "stack") gen.code.line(`${leadingWord(place)} = ${place.type.size};`);
  partsAt(place).forEach((part, index) => {
    store(gen, part, evaluate(gen, expression.values[index] ?? impossible("an aggregate is too short")));
  });
  return place;
}

function defaultValue(gen: Generator, { type, span }: Expression): Operand {
  if (isScalar(type)) return literal(0n, type);
  const place = gen.allocate(type, span);
  clear(gen, place);
  return place;
}

function callExtern(gen: Generator, call: ExpressionOf<"externCall">): Operand | undefined {
  if (!gen.options.trace) return gen.externs.call(gen, call);
  const { scope } = gen;
  const outer = scope.externStep;
  const name = call.instance ? `${call.instance.name}.${call.name}` : call.name;
  const site = gen.share({ name, at: locationOf(call.span) });
  scope.externStep = gen.code.temporary(`tracer.extern(${site}.name, ${site}.at)`);
  const result = gen.externs.call(gen, call);
  scope.externStep = outer;
  return result;
}

/** Evaluates an expression that may have no value. */
export function perform(gen: Generator, expression: Expression): Operand | undefined {
  if (expression.kind === "call") return callFromProgram(gen, expression);
  if (expression.kind === "externCall") return callExtern(gen, expression);
  return evaluate(gen, expression);
}

export function evaluate(gen: Generator, expression: Expression): Operand {
  switch (expression.kind) {
    case "constant":
      return literal(expression.value, scalarType(expression.type));
    case "string":
      return refuse(
        expression.span,
        "a string or a match kind cannot be held in a variable or given to an action",
      );
    case "default":
      return defaultValue(gen, expression);
    case "aggregate":
      return buildAggregate(gen, expression);
    case "variable":
    case "field":
    case "element":
    case "next":
    case "last":
      return useTarget(gen, locate(gen, expression), expression.span);
    case "nextIndex":
      return { code: leadingWord(locate(gen, expression.base)), type: bits(32) };
    case "slice": {
      if (isStored(expression)) return useTarget(gen, locateTarget(gen, expression), expression.span);
      const [base, low] = evaluateAll(gen, [expression.base, expression.low], expression.span) as [
        Value,
        Value,
      ];
      return slice(base, low, scalarType(expression.type));
    }
    case "isValid":
      return isValid(locate(gen, expression.base));
    case "unary":
      return unary(expression.operator, evaluateScalar(gen, expression.operand));
    case "binary":
      return evaluateBinary(gen, expression);
    case "conditional": {
      const test = evaluateScalar(gen, expression.condition);
      const whenTrue = () => evaluate(gen, expression.whenTrue);
      const whenFalse = () => evaluate(gen, expression.whenFalse);
      return choose(gen, test, [whenTrue, whenFalse], expression);
    }
    case "cast":
      return convert(evaluateScalar(gen, expression.operand), scalarType(expression.type));
    case "lookahead":
      return lookahead(gen, expression);
    case "packetLength":
      return { code: "frame.input.length", type: bits(32) };
    case "tableHit":
      return condition(applyTable(gen, expression.table).hit);
    case "call":
    case "externCall":
      return perform(gen, expression) ?? impossible("a call gave no value");
  }
}
