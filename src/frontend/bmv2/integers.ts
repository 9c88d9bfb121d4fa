import { allOnes, wrap } from "../../base/bits.js";
import { Refusal } from "../../base/diagnostics.js";
import type { Span } from "../../base/source.js";
import type { BinaryOperator, Expression } from "../../ir/expressions.js";
import { bits, BOOL, isSigned, widthOf, type BitsType } from "../../ir/types.js";
import { binary, cast, choice, constant } from "../shared/build.js";
import {
  compute,
  corners,
  liesIn,
  rangeAfter,
  rangeOfType,
  spanning,
  typeHolding,
  union,
  type Range,
  type RingOperator,
} from "../shared/ranges.js";
import { MAX_WIDTH } from "./operand-schema.js";

// BMv2 computes with unbounded integers, and the IR with fixed widths. An `Integer` becomes IR only when its
// user says how many low bits matter, so each step is as narrow as its range and its use allow.

export interface Integer {
  /** Absent if the values are too large to hold, so that only their low bits can be had. */
  readonly range: Range | undefined;
  readonly constant?: bigint;
  readonly span: Span;
  /** The value, wrapped into a type. */
  readonly as: (type: BitsType) => Expression;
}

const LONGEST_EXACT_SHIFT = 2n ** 16n;

export function literal(value: bigint, span: Span): Integer {
  return { range: spanning(value), constant: value, span, as: (type) => constant(value, type, span) };
}

/** The value of a scalar. */
export function integerOf(value: Expression, range?: Range): Integer {
  const own = bits(widthOf(value.type), isSigned(value.type));
  return { range: range ?? rangeOfType(own), span: value.span, as: (type) => cast(value, type) };
}

/** `write` gives the value wrapped into any type. It is never asked for more bits than the range needs. */
function derived(possible: Range | undefined, span: Span, write: (type: BitsType) => Expression): Integer {
  const own = possible && typeHolding(possible);
  if (own === undefined || own.width > MAX_WIDTH) return { range: undefined, span, as: write };
  return {
    range: possible,
    span,
    as: (type) => (own.width < type.width ? cast(write(own), type) : write(type)),
  };
}

function boundsOf({ range }: Integer): Range {
  if (range !== undefined) return range;
  throw new Refusal("this value can grow too large to compute", "mask the result of each shift to the left");
}

/** The whole value, in a type that holds it. */
export function exactly(value: Integer): Expression {
  return value.as(typeHolding(boundsOf(value)));
}

export function arithmetic(operator: RingOperator, left: Integer, right: Integer): Integer {
  if (left.constant !== undefined && right.constant !== undefined) {
    return literal(compute(operator, left.constant, right.constant), left.span);
  }
  return derived(rangeAfter(operator, left.range, right.range), left.span, (type) => {
    const neutral = operator === "&" ? allOnes(type.width) : BigInt(operator === "*");
    const changesNothing =
      right.constant !== undefined && wrap(right.constant, type.width, false) === neutral;
    return changesNothing ? left.as(type) : binary(operator, left.as(type), right.as(type));
  });
}

/** The value cut to a type, as when it is stored. */
export function wrapped(value: Integer, own: BitsType): Integer {
  if (liesIn(value.range, rangeOfType(own))) return value;
  if (value.constant !== undefined) return literal(wrap(value.constant, own.width, own.signed), value.span);
  return derived(rangeOfType(own), value.span, value.as);
}

/** A count, an index or a length. A negative one becomes too large to be any. */
export function unsigned(value: Integer): Integer {
  return value.range !== undefined && value.range.low >= 0n ? value : wrapped(value, bits(64));
}

export function shiftLeft(value: Integer, by: Integer): Integer {
  const amount = unsigned(by);
  const amounts = boundsOf(amount);
  const isBounded = value.range !== undefined && amounts.high < LONGEST_EXACT_SHIFT;
  const range = isBounded ? corners(value.range, amounts, (a, b) => a << b) : undefined;
  return derived(range, value.span, (type) => binary("<<", value.as(type), exactly(amount)));
}

export function shiftRight(value: Integer, by: Integer): Integer {
  const amount = unsigned(by);
  const amounts = boundsOf(amount);
  const range = value.range && corners(value.range, amounts, (a, b) => a >> b);
  return derived(range, value.span, (type) => {
    const needed = type.width + Number(amounts.high);
    const available = value.range === undefined ? MAX_WIDTH : typeHolding(value.range).width;
    const operand = needed < available ? value.as(bits(needed)) : exactly(value);
    return cast(binary(">>", operand, exactly(amount)), type);
  });
}

export function divide(operator: "/" | "%", left: Integer, right: Integer): Integer {
  const dividends = boundsOf(left);
  const range = spanning(0n, dividends.low, dividends.high);
  const mayTurn = boundsOf(right).low < 0n;
  const results = mayTurn ? union(range, spanning(-range.low, -range.high)) : range;
  const common = typeHolding(union(results, boundsOf(right)));
  return integerOf(binary(operator, left.as(common), right.as(common)), results);
}

export function compare(operator: BinaryOperator, left: Integer, right: Integer): Expression {
  const common = typeHolding(union(boundsOf(left), boundsOf(right)));
  return binary(operator, left.as(common), right.as(common), BOOL);
}

export function either(condition: Expression, whenTrue: Integer, whenFalse: Integer): Integer {
  const range = whenTrue.range && whenFalse.range && union(whenTrue.range, whenFalse.range);
  return derived(range, condition.span, (type) => choice(condition, whenTrue.as(type), whenFalse.as(type)));
}

/**
 * The nearest value that a type holds. Comparing would repeat the operand, and nested casts would then grow
 * exponentially, so the value is pushed against each end of an unsigned type instead.
 */
export function saturated(value: Integer, own: BitsType): Integer {
  const limits = rangeOfType(own);
  if (liesIn(value.range, limits)) return value;
  const { span } = value;
  const all = union(boundsOf(value), limits);
  const type = typeHolding({ low: 0n, high: all.high - all.low });
  const headroom = allOnes(type.width) - (limits.high - limits.low);
  const aboveLowest = arithmetic("-", value, literal(all.low, span)).as(type);
  const aboveLimit = binary("|-|", aboveLowest, constant(limits.low - all.low, type, span));
  const atTop = integerOf(binary("|+|", aboveLimit, constant(headroom, type, span)));
  return derived(limits, span, arithmetic("+", atTop, literal(limits.low - headroom, span)).as);
}
