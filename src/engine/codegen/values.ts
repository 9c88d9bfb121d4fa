import { wrap } from "../../base/bits.js";
import { BOOL, bits, isSigned, widthOf, type ScalarType } from "../../ir/types.js";
import { representationOf, WORD_BITS } from "../layout.js";

/**
 * A JavaScript expression for a scalar, with no side effects and safe to use as an operand without brackets.
 * A bool is a JavaScript boolean.
 */
export interface Value {
  readonly code: string;
  readonly type: ScalarType;
  readonly constant?: bigint;
}

export function literal(value: bigint, type: ScalarType): Value {
  if (type.kind === "bool") return { code: value === 0n ? "false" : "true", type, constant: value };
  const digits = representationOf(type) === "bigint" ? `${value}n` : `${value}`;
  return { code: value < 0n ? `(${digits})` : digits, type, constant: value };
}

export function condition(code: string): Value {
  return { code, type: BOOL };
}

/** Brings any integer-valued number into the range of a type of at most 32 bits. */
export function wrapWord(code: string, type: ScalarType): Value {
  const spare = WORD_BITS - widthOf(type);
  if (!isSigned(type)) {
    return { code: spare === 0 ? `(${code} >>> 0)` : `(${code} & ${2 ** widthOf(type) - 1})`, type };
  }
  return { code: `(${code} << ${spare} >> ${spare})`, type };
}

/** Brings any BigInt into the range and the representation of a type. */
export function wrapBigint(code: string, type: ScalarType): Value {
  const wrapped = `BigInt.${isSigned(type) ? "asIntN" : "asUintN"}(${widthOf(type)}, ${code})`;
  return { code: representationOf(type) === "bigint" ? wrapped : `Number(${wrapped})`, type };
}

export function asBigint(value: Value): string {
  if (value.constant !== undefined) return `(${value.constant}n)`;
  return representationOf(value.type) === "bigint" ? value.code : `BigInt(${value.code})`;
}

/** The value as a number. Past 53 bits it is only close, which is enough to compare it with a bound. */
export function asNumber(value: Value): string {
  const exact = value.type.kind === "bool" || representationOf(value.type) === "bigint";
  return exact ? `Number(${value.code})` : value.code;
}

function rangeFits(from: ScalarType, to: ScalarType): boolean {
  if (isSigned(from) === isSigned(to)) return widthOf(from) <= widthOf(to);
  return isSigned(to) && widthOf(from) < widthOf(to);
}

/** The same numeric value, wrapped into another type. As a bool, all but 0 is true. */
export function convert(value: Value, type: ScalarType): Value {
  if (value.type.kind === "bool" && type.kind === "bool") return value;
  if (type.kind === "bool") return condition(`(${value.code} !== ${literal(0n, value.type).code})`);
  if (value.constant !== undefined) return literal(wrap(value.constant, widthOf(type), isSigned(type)), type);
  if (value.type.kind === "bool") return convert({ code: `(${value.code} ? 1 : 0)`, type: bits(1) }, type);

  const from = representationOf(value.type);
  const to = representationOf(type);
  if (rangeFits(value.type, type)) return { code: to === "bigint" ? asBigint(value) : value.code, type };
  if (from !== "bigint" && to === "word") return wrapWord(value.code, type);
  if (from !== "bigint" && to === "double" && !isSigned(type)) {
    return { code: `modulo(${value.code}, ${2 ** widthOf(type)})`, type };
  }
  return wrapBigint(asBigint(value), type);
}

/** The value's bit pattern. */
export function unsigned(value: Value): Value {
  return convert(value, bits(widthOf(value.type)));
}
