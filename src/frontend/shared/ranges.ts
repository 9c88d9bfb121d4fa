import { allOnes, bitLength } from "../../base/bits.js";
import { bits, type BitsType } from "../../ir/types.js";

/** Bounds on the values of an integer, both included. */
export interface Range {
  readonly low: bigint;
  readonly high: bigint;
}

export type RingOperator = "+" | "-" | "*" | "&" | "|" | "^";

export function rangeOfType({ width, signed }: BitsType): Range {
  if (!signed || width === 0) return { low: 0n, high: allOnes(width) };
  return { low: -allOnes(width - 1) - 1n, high: allOnes(width - 1) };
}

export function spanning(...values: readonly bigint[]): Range {
  return {
    low: values.reduce((a, b) => (a < b ? a : b)),
    high: values.reduce((a, b) => (a > b ? a : b)),
  };
}

export function union(a: Range, b: Range): Range {
  return spanning(a.low, a.high, b.low, b.high);
}

export function liesIn(inner: Range | undefined, outer: Range): boolean {
  return inner !== undefined && inner.low >= outer.low && inner.high <= outer.high;
}

/** The narrowest type that holds every value of the range. */
export function typeHolding({ low, high }: Range): BitsType {
  if (low >= 0n) return bits(Math.max(1, bitLength(high)));
  return bits(1 + Math.max(bitLength(~low), high > 0n ? bitLength(high) : 0), true);
}

/** For an operator that is monotonic in each operand while the other is fixed. */
export function corners(a: Range, b: Range, apply: (a: bigint, b: bigint) => bigint): Range {
  return spanning(apply(a.low, b.low), apply(a.low, b.high), apply(a.high, b.low), apply(a.high, b.high));
}

export function compute(operator: RingOperator, a: bigint, b: bigint): bigint {
  switch (operator) {
    case "+":
      return a + b;
    case "-":
      return a - b;
    case "*":
      return a * b;
    case "&":
      return a & b;
    case "|":
      return a | b;
    case "^":
      return a ^ b;
  }
}

/** An absent range stands for values too large to reckon with. */
export function rangeAfter(operator: RingOperator, a?: Range, b?: Range): Range | undefined {
  if (operator === "&") {
    const limits = [a, b].flatMap((range) => (range !== undefined && range.low >= 0n ? [range.high] : []));
    if (limits.length > 0) return { low: 0n, high: spanning(...limits).low };
  }
  if (a === undefined || b === undefined) return undefined;
  if ("&|^".includes(operator)) return rangeOfType(typeHolding(union(a, b)));
  return corners(a, b, (left, right) => compute(operator, left, right));
}
