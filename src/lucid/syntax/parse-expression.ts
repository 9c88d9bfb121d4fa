import type { Span } from "../../base/source.js";
import type { BinaryOperator, Call, Expression, FieldValue, Name } from "./ast.js";
import type { Cursor } from "./cursor.js";
import { parseTableCreate, parseTableMatch } from "./older-tables.js";
import { parseOptionalWidth, parseRange, parseSize, parseWidth, sizeOfNumber } from "./parse-type.js";

/** From the loosest to the tightest. Unlike in C, `&&` and `||` are peers, and bit operators bind before `+`. */
const LEVELS: readonly (readonly BinaryOperator[])[] = [
  ["&&", "||"],
  ["==", "!=", "<", ">", "<=", ">="],
  ["+", "-", "|+|", "|-|"],
  ["^"],
  ["&", "|", "^^", "<<", ">>"],
];

const SPELLINGS = new Map([
  ["<<<", "<<"],
  [">>>", ">>"],
]);

export function parseExpression(cursor: Cursor): Expression {
  return parseLevel(cursor, 0);
}

function parseLevel(cursor: Cursor, level: number): Expression {
  const operators = LEVELS[level];
  if (operators === undefined) return parsePrefixed(cursor);
  const start = cursor.at;
  let left = parseLevel(cursor, level + 1);
  for (;;) {
    const { text } = cursor.peek();
    const operator = operators.find((candidate) => candidate === (SPELLINGS.get(text) ?? text));
    if (operator === undefined) return left;
    cursor.take();
    const right = parseLevel(cursor, level + 1);
    left = { kind: "binary", at: cursor.since(start), operator, left, right };
  }
}

function parsePrefixed(cursor: Cursor): Expression {
  const { at } = cursor;
  for (const operator of ["!", "-", "~"] as const) {
    if (cursor.accept(operator)) return { kind: "unary", at, operator, operand: parsePrefixed(cursor) };
  }
  if (cursor.accept("flood")) return { kind: "flood", at, port: parsePrefixed(cursor) };
  if (!cursor.sees("(") || !cursor.sees("int", 1)) return parseSuffixes(cursor, parsePrimary(cursor));
  cursor.take();
  const size = cursor.enclosed("int", parseOptionalWidth, ")");
  return { kind: "cast", size, operand: parsePrefixed(cursor), at: cursor.since(at) };
}

export function parseSuffixes(cursor: Cursor, primary: Expression): Expression {
  let base = primary;
  for (;;) {
    if (cursor.accept("#")) {
      base = { kind: "field", base, label: cursor.name(), at: cursor.since(primary.at) };
    } else if (cursor.accept("[")) {
      const index = parseSize(cursor);
      const low = cursor.accept(":") ? parseSize(cursor) : undefined;
      cursor.expect("]");
      const at = cursor.since(primary.at);
      base = low ? { kind: "slice", at, base, high: index, low } : { kind: "index", at, base, index };
    } else {
      return base;
    }
  }
}

/** `3<<16>>` is a sized number, unless an operand follows: then it is two shifts. */
function seesWidthOfNumber(cursor: Cursor): boolean {
  if (!cursor.sees("<<") || !cursor.sees(">>", 2)) return false;
  const { kind, text } = cursor.peek(3);
  return kind === "fixed" && !["(", "~", "[", "hash", "size_to_int"].includes(text);
}

function parseNumber(cursor: Cursor): Expression {
  const { text, at } = cursor.take();
  const [digits = "", width] = text.split("w");
  const value = BigInt(digits);
  if (width !== undefined) return { kind: "number", at, value, size: sizeOfNumber(BigInt(width), at) };
  return { kind: "number", at, value, size: seesWidthOfNumber(cursor) ? parseWidth(cursor) : undefined };
}

export function seesArguments(cursor: Cursor, ahead = 0): boolean {
  return cursor.sees("(", ahead) || (cursor.sees("<", ahead) && cursor.sees("unordered", ahead + 1));
}

export function parseCall(cursor: Cursor, callee: Name): Call {
  const unordered = cursor.accept("<");
  if (unordered) cursor.enclosed("unordered", () => undefined, ">");
  const args = cursor.parenthesized(parseExpression);
  return { kind: "call", at: cursor.since(callee.at), callee, args, unordered };
}

function parseFieldValue(cursor: Cursor): FieldValue {
  const label = cursor.name();
  cursor.expect("=");
  return { label, value: parseExpression(cursor) };
}

function parseRecordOrGroup(cursor: Cursor, at: Span): Expression {
  if (cursor.sees("=", 1)) return { kind: "record", at, fields: cursor.until("}", ";", parseFieldValue) };
  const first = parseExpression(cursor);
  if (cursor.accept("with")) {
    return { kind: "record", at, base: first, fields: cursor.until("}", ";", parseFieldValue) };
  }
  return { kind: "group", at, items: parseRestOfList(cursor, first, ",", "}") };
}

function parseRestOfList(cursor: Cursor, first: Expression, separator: string, close: string): Expression[] {
  if (cursor.accept(separator)) return [first, ...cursor.until(close, separator, parseExpression)];
  cursor.expect(close);
  return [first];
}

function parseVector(cursor: Cursor, at: Span): Expression {
  const first = parseExpression(cursor);
  if (!cursor.sees("for")) return { kind: "vector", at, items: parseRestOfList(cursor, first, ";", "]") };
  return { kind: "comprehension", at, body: first, range: cursor.enclosed("for", parseRange, "]") };
}

/** Brackets around one item only group it. */
export function tupleOf(items: readonly Expression[], at: Span): Expression {
  const [only] = items;
  return only !== undefined && items.length === 1 ? only : { kind: "tuple", at, items };
}

export function itemsOf(expression: Expression): readonly Expression[] {
  return expression.kind === "tuple" ? expression.items : [expression];
}

function parsePrimary(cursor: Cursor): Expression {
  const { kind, text, at } = cursor.peek();
  if (kind === "number") return parseNumber(cursor);
  if (kind === "name") {
    const name = cursor.dottedName();
    return seesArguments(cursor) ? parseCall(cursor, name) : { kind, at: name.at, name };
  }
  if (cursor.accept("true") || cursor.accept("false")) return { kind: "bool", at, value: text === "true" };
  if (text === "(") return tupleOf(cursor.parenthesized(parseExpression), at);
  if (cursor.accept("{")) return parseRecordOrGroup(cursor, at);
  if (cursor.accept("[")) return parseVector(cursor, at);
  if (cursor.accept("hash")) {
    return { kind: "hash", at, size: parseWidth(cursor), args: cursor.parenthesized(parseExpression) };
  }
  if (cursor.accept("size_to_int")) {
    const size = parseOptionalWidth(cursor);
    return { kind: "sizeValue", at, size, of: cursor.enclosed("(", parseSize, ")") };
  }
  if (cursor.accept("table_create")) return parseTableCreate(cursor, at);
  if (cursor.accept("table_match")) return parseTableMatch(cursor, at);
  return cursor.fail("an expression");
}
