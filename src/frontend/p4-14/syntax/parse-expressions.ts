import { refuse } from "../../../base/diagnostics.js";
import type { Span } from "../../../base/source.js";
import { bits } from "../../../ir/types.js";
import { MAX_WIDTH } from "../../p4-16/check/limits.js";
import type { ArithmeticOperator, Comparison, Expression } from "./ast.js";
import { constantValue, requireRange } from "./fold.js";
import { setting, type Reader } from "./reader.js";

const NUMBER = /^(?:(\d+)([ws']))?(0[xX][\da-fA-F_]+|0[oO][0-7_]+|0[bB][01_]+|(?:0[dD])?[\d_]+)$/;

/** From the loosest to the tightest. Unlike in C, bit operations bind tighter than comparisons. */
const LEVELS = ["|| or", "&& and", "== !=", "< <= > >=", "|", "^", "&", "<< >>", "+ -", "* / %"];

const PRECEDENCE = new Map(
  LEVELS.flatMap((operators, level) => operators.split(" ").map((operator) => [operator, level] as const)),
);

const MAX_COUNT = 2 ** 31 - 1;

/** The number that a text spells, if it spells one. */
export function numberIn(text: string): { value: bigint; width?: string; signed: boolean } | undefined {
  const [, width, sign, written = ""] = NUMBER.exec(text) ?? [];
  const digits = written.replaceAll("_", "").replace(/^0[dD]/, "");
  return /^(0[xXoObB])?$/.test(digits) ? undefined : { value: BigInt(digits), width, signed: sign === "s" };
}

function parseNumber(reader: Reader): Expression {
  const start = reader.take();
  let { text } = start;
  // Spaces may stand around the apostrophe of a width.
  if (reader.accept("'")) text += "'";
  if (text.endsWith("'") && reader.token.kind === "number") text += reader.take().text;
  const span = reader.spanFrom(start);
  const { value, width, signed } =
    numberIn(text) ?? refuse(span, `'${text}' is not a number`, "numbers look like 10, 0xff, 0b101 or 8'10");
  // The specification reads 0'42 as 42.
  if (width === undefined || /^0+'/.test(text)) return { kind: "number", value, span };
  const type = bits(requireRange(BigInt(width), 1, MAX_WIDTH, "a width", span), signed);
  return { kind: "number", value, type, span };
}

/** `h`, `h[i]`, `h.f`, `h[i].f`, `h.valid` or `latest.f`. */
export function parseReference(reader: Reader, what = "a header or a field"): Expression {
  const { text, span: start } = reader.at("latest") ? reader.word(what) : reader.name(what);
  let base: Expression = { kind: "name", text, span: start };
  if (reader.accept("[")) {
    const index = parseExpression(reader);
    reader.expect("]");
    base = { kind: "element", base, index, span: reader.spanFrom(start) };
  }
  if (!reader.accept(".")) return base;
  if (reader.accept("valid")) return { kind: "valid", operand: base, span: reader.spanFrom(start) };
  const name = reader.name("the name of a field");
  return { kind: "field", base, name, span: reader.spanFrom(start) };
}

export function parseParenthesized(reader: Reader): Expression {
  reader.expect("(");
  const inner = parseExpression(reader);
  reader.expect(")");
  return inner;
}

function parseCurrent(reader: Reader, start: Span): Expression {
  reader.expect("(");
  const offset = parseInteger(reader, "the offset", 0, MAX_WIDTH);
  reader.expect(",");
  const width = parseInteger(reader, "the width", 1, MAX_WIDTH);
  reader.expect(")");
  return { kind: "current", offset, width, span: reader.spanFrom(start) };
}

function parseOperand(reader: Reader): Expression {
  const start = reader.token;
  const { text } = start;
  if (start.kind === "number") return parseNumber(reader);
  if (text === "(") return parseParenthesized(reader);
  if (reader.accept("true") || reader.accept("false")) {
    return { kind: "boolean", value: text === "true", span: start };
  }
  if (reader.accept("current")) return parseCurrent(reader, start);
  if (reader.accept("valid")) {
    return { kind: "valid", operand: parseParenthesized(reader), span: reader.spanFrom(start) };
  }
  if (!["+", "-", "~", "!", "not"].includes(text)) return parseReference(reader, "an expression");
  reader.take();
  const operand = reader.nested(() => parseOperand(reader));
  if (text === "+") return operand;
  const operator = text === "-" || text === "~" ? text : "!";
  return { kind: "unary", operator, operand, span: reader.spanFrom(start) };
}

function combine(operator: string, left: Expression, right: Expression, span: Span): Expression {
  if (operator === "||" || operator === "or") return { kind: "logic", operator: "||", left, right, span };
  if (operator === "&&" || operator === "and") return { kind: "logic", operator: "&&", left, right, span };
  return /^([<>]|.=)$/.test(operator)
    ? { kind: "comparison", operator: operator as Comparison, left, right, span }
    : { kind: "arithmetic", operator: operator as ArithmeticOperator, left, right, span };
}

export function parseExpression(reader: Reader, loosest = 0): Expression {
  return reader.nested(() => {
    const start = reader.token;
    let left = parseOperand(reader);
    for (;;) {
      const level = PRECEDENCE.get(reader.token.text);
      if (level === undefined || level < loosest) return left;
      const operator = reader.take().text;
      reader.descend();
      left = combine(operator, left, parseExpression(reader, level + 1), reader.spanFrom(start));
    }
  });
}

export function parseArguments(reader: Reader): Expression[] {
  reader.expect("(");
  return reader.list(")", () => parseExpression(reader));
}

export function parseConstant(reader: Reader): bigint {
  return constantValue(parseExpression(reader));
}

export function parseInteger(reader: Reader, what: string, low = 0, high = MAX_COUNT): number {
  const node = parseExpression(reader);
  return requireRange(constantValue(node), low, high, what, node.span);
}

export function integerSetting(what: string, low?: number, high?: number): (reader: Reader) => number {
  return setting((reader) => parseInteger(reader, what, low, high));
}
