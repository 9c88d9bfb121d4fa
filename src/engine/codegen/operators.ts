import { allOnes } from "../../base/bits.js";
import { impossible } from "../../base/invariant.js";
import type { BinaryOperator, UnaryOperator } from "../../ir/expressions.js";
import { bits, isSigned, widthOf, type ScalarType } from "../../ir/types.js";
import { representationOf, WORD_BITS } from "../layout.js";
import {
  asBigint,
  asNumber,
  condition,
  convert,
  literal,
  unsigned,
  wrapBigint,
  wrapWord,
  type Value,
} from "./values.js";

// Each operand's code appears exactly once in what these functions give, so nesting cannot blow it up.

type Arithmetic = "+" | "-" | "*" | "/" | "%" | "&" | "|" | "^";

const DOUBLE_HELPERS = { "&": "andDoubles", "|": "orDoubles", "^": "xorDoubles" } as const;

function isUnsignedDouble(type: ScalarType): boolean {
  return representationOf(type) === "double" && !isSigned(type);
}

function onWords(operator: Arithmetic, left: Value, right: Value): Value {
  // A plain product could lose low bits. A division by zero gives no number, which wraps to 0.
  const code =
    operator === "*" ? `Math.imul(${left.code}, ${right.code})` : `(${left.code} ${operator} ${right.code})`;
  return wrapWord(code, left.type);
}

function onUnsignedDoubles(operator: Arithmetic, left: Value, right: Value): Value {
  const { type } = left;
  const modulus = 2 ** widthOf(type);
  switch (operator) {
    case "+":
      // Subtracting first keeps the sum within 53 bits.
      return { code: `wrapNegative(${left.code} - ${modulus} + ${right.code}, ${modulus})`, type };
    case "-":
      return { code: `wrapNegative(${left.code} - ${right.code}, ${modulus})`, type };
    case "&":
    case "|":
    case "^":
      return { code: `${DOUBLE_HELPERS[operator]}(${left.code}, ${right.code})`, type };
    default:
      return onBigints(operator, left, right);
  }
}

function onBigints(operator: Arithmetic, left: Value, right: Value): Value {
  const { type } = left;
  const operands = [asBigint(left), asBigint(right)];
  if (operator === "/") return wrapBigint(`divideBigints(${operands.join(", ")})`, type);
  if (operator === "%") return wrapBigint(`remainderOfBigints(${operands.join(", ")})`, type);
  const code = `(${operands.join(` ${operator} `)})`;
  const staysInRange = operator in DOUBLE_HELPERS && representationOf(type) === "bigint";
  return staysInRange ? { code, type } : wrapBigint(code, type);
}

function arithmetic(operator: Arithmetic, left: Value, right: Value): Value {
  if (representationOf(left.type) === "word") return onWords(operator, left, right);
  if (isUnsignedDouble(left.type)) return onUnsignedDoubles(operator, left, right);
  return onBigints(operator, left, right);
}

function saturating(operator: "+" | "-", left: Value, right: Value): Value {
  const { type } = left;
  const highest = allOnes(isSigned(type) ? widthOf(type) - 1 : widthOf(type));
  const low = literal(isSigned(type) ? -highest - 1n : 0n, type).code;
  const high = literal(highest, type).code;
  const exact = `${left.code} ${operator} ${right.code}`;
  if (representationOf(type) === "bigint") return { code: `clampBigint(${exact}, ${low}, ${high})`, type };
  return { code: `Math.min(Math.max(${exact}, ${low}), ${high})`, type };
}

/** The amount, cut down to `limit`: shifting any further gives the same result. */
function shiftAmount(amount: Value, limit: number): string {
  if (amount.constant === undefined) return `Math.min(${asNumber(unsigned(amount))}, ${limit})`;
  return String(Math.min(Number(amount.constant), limit));
}

function shift(operator: "<<" | ">>", value: Value, amount: Value): Value {
  if (amount.constant === 0n) return value;
  const { type } = value;
  const width = widthOf(type);
  const count = shiftAmount(amount, width);
  const representation = representationOf(type);
  if (representation === "bigint" || (operator === "<<" && representation === "double" && isSigned(type))) {
    const code = `(${asBigint(value)} ${operator} ${amount.constant === undefined ? `BigInt(${count})` : `${count}n`})`;
    return operator === ">>" ? { code, type } : wrapBigint(code, type);
  }
  // JavaScript takes the count of a shift modulo 32, so one that may reach 32 is done by scaling.
  if (representation === "word" && (width < WORD_BITS || Number(count) < WORD_BITS)) {
    if (operator === "<<") return wrapWord(`(${value.code} << ${count})`, type);
    return { code: `(${value.code} ${isSigned(type) ? ">>" : ">>>"} ${count})`, type };
  }
  const scale = amount.constant === undefined ? `powerOfTwo(${count})` : String(2 ** Number(count));
  if (operator === ">>") return { code: `Math.floor(${value.code} / ${scale})`, type };
  if (representation === "word") return wrapWord(`(${value.code} * ${scale})`, type);
  return { code: `modulo(${value.code} * ${scale}, ${2 ** width})`, type };
}

function concatenate(left: Value, right: Value): Value {
  const lowWidth = widthOf(right.type);
  const type = bits(widthOf(left.type) + lowWidth, isSigned(left.type));
  const high = convert(left, type);
  const low = convert(unsigned(right), type);
  switch (representationOf(type)) {
    case "word":
      return wrapWord(`(${high.code} << ${lowWidth} | ${low.code})`, type);
    case "double":
      return { code: `(${high.code} * ${2 ** lowWidth} + ${low.code})`, type };
    case "bigint":
      return { code: `(${high.code} << ${lowWidth}n | ${low.code})`, type };
  }
}

export function binary(operator: BinaryOperator, left: Value, right: Value): Value {
  switch (operator) {
    case "==":
    case "!=":
      return condition(`(${left.code} ${operator}= ${right.code})`);
    case "<":
    case "<=":
    case ">":
    case ">=":
    case "&&":
    case "||":
      return condition(`(${left.code} ${operator} ${right.code})`);
    case "|+|":
      return saturating("+", left, right);
    case "|-|":
      return saturating("-", left, right);
    case "<<":
    case ">>":
      return shift(operator, left, right);
    case "++":
      return concatenate(left, right);
    default:
      if (left.type.kind === "bool") impossible(`'${operator}' on bool`);
      return arithmetic(operator, left, right);
  }
}

export function unary(operator: UnaryOperator, operand: Value): Value {
  if (operator === "!") return condition(`(!${operand.code})`);
  const { type } = operand;
  if (operator === "-") return arithmetic("-", literal(0n, type), operand);
  return arithmetic("-", literal(isSigned(type) ? -1n : allOnes(widthOf(type)), type), operand);
}

export function slice(value: Value, low: Value, type: ScalarType): Value {
  return convert(shift(">>", unsigned(value), low), type);
}

/**
 * `whole` with `part` written over it from bit `low` upwards. `low` is used twice, so it must be a name or a
 * constant.
 */
export function withSlice(whole: Value, low: Value, part: Value): Value {
  const type = bits(widthOf(whole.type));
  const ones = allOnes(widthOf(part.type));
  const keep =
    low.constant === undefined
      ? unary("~", shift("<<", literal(ones, type), low))
      : literal(allOnes(type.width) & ~(ones << low.constant), type);
  const placed = shift("<<", convert(unsigned(part), type), low);
  return convert(arithmetic("|", arithmetic("&", unsigned(whole), keep), placed), whole.type);
}
