import { allOnes } from "../../base/bits.js";
import { impossible } from "../../base/invariant.js";
import type { Span } from "../../base/source.js";
import type { Expression, ExpressionOf } from "../../ir/expressions.js";
import { printExpression } from "../../ir/print.js";
import { isScalar, widthOf, type ScalarType, type StackType, type Type } from "../../ir/types.js";
import { elementOffset, slotCount } from "../layout.js";
import { evaluate, evaluateScalar } from "./expressions.js";
import type { Generator } from "./generator.js";
import { invalidateSiblings } from "./headers.js";
import { traceChanges, unsetBits, watchIndex, watchRead } from "./observe.js";
import { slice, withSlice } from "./operators.js";
import { rejectIf } from "./parsers.js";
import {
  clear,
  fieldOf,
  holdValue,
  isValue,
  leadingWord,
  partOf,
  read,
  slotOf,
  store,
  type Operand,
  type Place,
} from "./places.js";
import { asNumber, type Value } from "./values.js";

interface SliceTarget {
  readonly type: ScalarType;
  readonly whole: Target;
  readonly low: Value;
}

/** Something that can be assigned, with its indexes already evaluated. */
export type Target = Place | SliceTarget;

export function stackType(type: Type): StackType {
  return type.kind === "stack" ? type : impossible(`a ${type.kind} is no stack`);
}

export function scalarType(type: Type): ScalarType {
  return isScalar(type) ? type : impossible(`a ${type.kind} is no scalar`);
}

export function asValue(operand: Operand): Value {
  return isValue(operand) ? operand : impossible(`a ${operand.type.kind} is no scalar`);
}

/** The element at an index that is known to be in range. */
export function elementAt(gen: Generator, stack: Place, index: string): Place {
  const { element } = stackType(stack.type);
  const base = gen.code.temporary(`${slotOf(stack, 1)} + ${index} * ${slotCount(element)}`);
  return { type: element, offset: 0, base, header: stack.header };
}

/** An index out of range leads to a spare element, so that reads give 0 and writes are lost. */
function checkedElement(gen: Generator, stack: Place, element: ExpressionOf<"element">): Place {
  const { span } = element;
  const index = evaluateScalar(gen, element.index);
  const type = stackType(stack.type);
  if (index.constant !== undefined && index.constant >= 0n && index.constant < type.size) {
    return partOf(stack, { type: type.element, offset: elementOffset(type, Number(index.constant)) });
  }
  const spare = gen.allocate(type.element, span);
  const position = gen.code.temporary(asNumber(index));
  watchIndex(gen, position, type.size, () => printExpression(element.base), span);
  const inRange = gen.code.temporary(`${position} >= 0 && ${position} < ${type.size}`);
  gen.code.block(`if (!${inRange})`, () => clear(gen, spare));
  const slot = `${slotOf(stack, 1)} + ${position} * ${slotCount(type.element)}`;
  return {
    type: type.element,
    offset: 0,
    base: gen.code.temporary(`${inRange} ? ${slot} : ${spare.offset}`),
  };
}

/** `next` or `last` of a stack that is already located. */
export function cursorElement(gen: Generator, stack: Place, cursor: ExpressionOf<"next" | "last">): Place {
  const index = gen.code.temporary(`${leadingWord(stack)} - ${cursor.kind === "last" ? 1 : 0}`);
  rejectIf(gen, `${index} < 0 || ${index} >= ${stackType(stack.type).size}`, "StackOutOfBounds", cursor.span);
  return elementAt(gen, stack, index);
}

/** Where an expression's value lies. One that has no place of its own is computed into a temporary. */
export function locate(gen: Generator, expression: Expression): Place {
  switch (expression.kind) {
    case "variable":
      return gen.placeOf(expression.variable);
    case "field":
      return fieldOf(locate(gen, expression.base), expression.name);
    case "element":
      return checkedElement(gen, locate(gen, expression.base), expression);
    case "next":
    case "last":
      return cursorElement(gen, locate(gen, expression.base), expression);
    default: {
      const operand = evaluate(gen, expression);
      if (!isValue(operand)) return operand;
      const place = gen.allocate(expression.type, expression.span);
      store(gen, place, operand);
      return place;
    }
  }
}

/** Whether an expression is storage, or a slice of it, rather than something computed. */
export function isStored(expression: Expression): boolean {
  if (expression.kind === "slice") return expression.low.kind === "constant" && isStored(expression.base);
  return ["variable", "field", "element", "next", "last"].includes(expression.kind);
}

/** Whether an expression names the same place whenever it is evaluated. */
export function isFixedPlace(expression: Expression): boolean {
  if (expression.kind === "field") return isFixedPlace(expression.base);
  if (expression.kind !== "element") return expression.kind === "variable";
  const { base, index } = expression;
  const inRange = index.kind === "constant" && index.value >= 0n && index.value < stackType(base.type).size;
  return inRange && isFixedPlace(base);
}

export function locateTarget(gen: Generator, expression: Expression): Target {
  if (expression.kind !== "slice") return locate(gen, expression);
  const whole = locateTarget(gen, expression.base);
  return {
    type: scalarType(expression.type),
    whole,
    low: holdValue(gen, evaluateScalar(gen, expression.low)),
  };
}

export function readTarget(target: Target): Operand {
  return "whole" in target ? slice(asValue(readTarget(target.whole)), target.low, target.type) : read(target);
}

function placeUnder(target: Target): Place {
  return "whole" in target ? placeUnder(target.whole) : target;
}

/** Where a target's lowest bit lies in the scalar under it, if that is known. */
function fixedLow(target: Target): bigint | undefined {
  if (!("whole" in target)) return 0n;
  const outer = fixedLow(target.whole);
  return outer === undefined || target.low.constant === undefined ? undefined : outer + target.low.constant;
}

function lowOf(target: Target): string {
  return "whole" in target ? `${lowOf(target.whole)} + ${asNumber(target.low)}` : "0";
}

/** Like `readTarget`, for a read that the program itself makes. A scalar must be defined for that. */
export function useTarget(gen: Generator, target: Target, span: Span): Operand {
  if (isScalar(target.type)) {
    const low = fixedLow(target);
    watchRead(
      gen,
      placeUnder(target),
      span,
      low === undefined ? undefined : allOnes(widthOf(target.type)) << low,
    );
  }
  return readTarget(target);
}

function overwrite(gen: Generator, target: Target, operand: Operand): void {
  if ("whole" in target) {
    const whole = asValue(readTarget(target.whole));
    return overwrite(gen, target.whole, withSlice(whole, target.low, asValue(operand)));
  }
  store(gen, target, operand);
  invalidateSiblings(gen, target);
}

export function writeTarget(gen: Generator, target: Target, operand: Operand): void {
  const place = placeUnder(target);
  const unset = "whole" in target ? unsetBits(gen, place) : undefined;
  traceChanges(gen, place, () => overwrite(gen, target, operand));
  if (unset === undefined) return;
  const written = `${lowOf(target)}, ${widthOf(target.type)}, ${widthOf(place.type)}`;
  gen.code.line(`if (${unset} !== 0) monitor.writeSlice(${slotOf(place)}, ${unset}, ${written});`);
}
