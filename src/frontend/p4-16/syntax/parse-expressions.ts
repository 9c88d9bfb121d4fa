import { refuse } from "../../../base/diagnostics.js";
import type { Argument, BinaryOperator, Expression, KeySet, NamedValue, TypeRef } from "./ast.js";
import { isName, type Cursor } from "./cursor.js";
import { integerLiteral } from "./literals.js";
import { parseType, parseTypeArguments, startsType } from "./parse-types.js";

/** From the loosest binding to the tightest. Unlike in C, `&`, `^` and `|` bind tighter than comparisons. */
const LEVELS: readonly (readonly BinaryOperator[])[] = [
  ["||"],
  ["&&"],
  ["==", "!="],
  ["<", ">", "<=", ">="],
  ["|"],
  ["^"],
  ["&"],
  ["<<", ">>"],
  ["++", "+", "-", "|+|", "|-|"],
  ["*", "/", "%"],
];

const PRECEDENCE = new Map<string, number>(
  LEVELS.flatMap((operators, level) => operators.map((operator) => [operator, level] as const)),
);

/** `inAngles` is true between `<` and `>`, where a `>` closes and does not compare. */
function parseConditional(cursor: Cursor, inAngles: boolean): Expression {
  const start = cursor.token;
  const condition = parseBinary(cursor, 0, inAngles);
  if (!cursor.accept("?")) return condition;
  cursor.descend();
  const whenTrue = parseExpression(cursor);
  cursor.expect(":");
  const whenFalse = parseConditional(cursor, inAngles);
  cursor.nesting--;
  return { kind: "conditional", condition, whenTrue, whenFalse, span: cursor.spanFrom(start) };
}

export function parseExpression(cursor: Cursor): Expression {
  return parseConditional(cursor, false);
}

export function parseWidth(cursor: Cursor): Expression {
  return parseConditional(cursor, true);
}

function parseBinary(cursor: Cursor, loosest: number, inAngles: boolean): Expression {
  const { token: start, nesting } = cursor;
  let left = parseUnary(cursor);
  for (;;) {
    const operator = cursor.token.text as BinaryOperator;
    const level = PRECEDENCE.get(operator);
    if (level === undefined || level < loosest) break;
    if (inAngles && operator.startsWith(">")) break;
    if (operator === "+" && cursor.peek(1).text === ":") break;
    cursor.take();
    // A chain of operators makes the tree deeper, too.
    cursor.descend();
    const right = parseBinary(cursor, level + 1, inAngles);
    left = { kind: "binary", operator, left, right, span: cursor.spanFrom(start) };
  }
  cursor.nesting = nesting;
  return left;
}

/** An operand with its prefixes and suffixes, but no binary operator. */
export function parseUnary(cursor: Cursor): Expression {
  const { token: start, nesting } = cursor;
  const { text } = start;
  cursor.descend();
  let result: Expression;
  if (text === "!" || text === "~" || text === "-" || text === "+") {
    cursor.take();
    result = { kind: "unary", operator: text, operand: parseUnary(cursor), span: cursor.spanFrom(start) };
  } else if (text === "(" && isCast(cursor)) {
    cursor.take();
    const type = parseType(cursor);
    cursor.expect(")");
    result = { kind: "cast", type, operand: parseUnary(cursor), span: cursor.spanFrom(start) };
  } else {
    result = parseSuffixes(cursor, parsePrimary(cursor));
  }
  cursor.nesting = nesting;
  return result;
}

/** How far ahead the token after a type stands, if the type starts `start` tokens ahead. */
export function skipType(cursor: Cursor, start: number): number {
  let ahead = start + (cursor.peek(start).text === "." ? 2 : 1);
  let angles = 0;
  let brackets = 0;
  for (; ; ahead++) {
    const { kind, text } = cursor.peek(ahead);
    const isOutside = angles <= 0 && brackets <= 0;
    if (kind === "end" || text === ";" || (isOutside && text !== "<" && text !== "[")) return ahead;
    if (text === "(" || text === "[") brackets++;
    else if (text === ")" || text === "]") brackets--;
    else if (brackets > 0) continue;
    else if (text === "<") angles++;
    else if (text === ">" || text === ">>") angles -= text.length;
    // The second half of a `>>` belongs to what holds the type.
    if (angles < 0) return ahead;
  }
}

function isCast(cursor: Cursor): boolean {
  if (startsType(cursor, 1)) return cursor.peek(skipType(cursor, 1)).text === ")";
  // `(name) operand` can only be a cast, and the checker will say that the type is unknown.
  const following = cursor.peek(3);
  const operandFollows = isName(following) || following.kind === "number";
  return operandFollows && isName(cursor.peek(1)) && cursor.peek(2).text === ")";
}

/** After `<`, whether type arguments follow rather than the right side of a comparison. */
function startsTypeArguments(cursor: Cursor): boolean {
  const first = cursor.peek(1);
  if (first.text === "_" || first.text === "void") return true;
  if (startsType(cursor, 1)) return ![".", "("].includes(cursor.peek(skipType(cursor, 1)).text);
  const isUndeclared = isName(first) && cursor.names.isType(first.text) === undefined;
  return isUndeclared && cursor.peek(2).text === ">" && cursor.peek(3).text === "(";
}

function parseSuffixes(cursor: Cursor, primary: Expression): Expression {
  const start = primary.span;
  let base = primary;
  for (; ; cursor.descend()) {
    if (cursor.accept(".")) {
      base = { kind: "member", base, member: cursor.name("a member's name"), span: cursor.spanFrom(start) };
    } else if (cursor.accept("[")) {
      base = parseSubscript(cursor, base);
    } else if (cursor.at("(") || (cursor.at("<") && startsTypeArguments(cursor))) {
      const typeArguments = cursor.at("<") ? parseTypeArguments(cursor) : undefined;
      const args = parseArguments(cursor);
      base = { kind: "call", callee: base, typeArguments, args, span: cursor.spanFrom(start) };
    } else {
      return base;
    }
  }
}

function parseSubscript(cursor: Cursor, base: Expression): Expression {
  const first = parseExpression(cursor);
  if (cursor.accept("]")) return { kind: "index", base, index: first, span: cursor.spanFrom(base.span) };
  const hasPlus = cursor.accept("+");
  if (!cursor.accept(":")) cursor.fail("']'");
  const second = parseExpression(cursor);
  cursor.expect("]");
  const span = cursor.spanFrom(base.span);
  if (hasPlus) return { kind: "plusSlice", base, low: first, width: second, span };
  return { kind: "slice", base, high: first, low: second, span };
}

function parsePrimary(cursor: Cursor): Expression {
  const start = cursor.token;
  const { kind, text } = start;
  if (kind === "number") return integerLiteral(cursor.take());
  if (kind === "string") return { kind: "string", value: text.slice(1, -1), span: cursor.take() };
  switch (text) {
    case "true":
    case "false":
      return { kind: "boolean", value: text === "true", span: cursor.take() };
    case "this":
      return { kind: "this", span: cursor.take() };
    case "...":
      return { kind: "dots", span: cursor.take() };
    case "{":
      return parseBraces(cursor);
    case "(": {
      cursor.take();
      const inner = parseExpression(cursor);
      cursor.expect(")");
      return inner;
    }
    case "error":
      if (cursor.peek(1).text !== ".") cursor.fail("an expression");
      return parseUseOfType(cursor, { kind: "error", span: cursor.take() });
  }
  if (text !== "." && !isName(start)) cursor.fail("an expression");
  if (text !== "list" && startsType(cursor)) return parseUseOfType(cursor, parseType(cursor));
  const global = cursor.accept(".");
  return { kind: "name", name: cursor.name().text, global, span: cursor.spanFrom(start) };
}

function parseUseOfType(cursor: Cursor, type: TypeRef): Expression {
  if (cursor.accept(".")) {
    const member = cursor.name("a member's name");
    return { kind: "typeMember", type, member, span: cursor.spanFrom(type.span) };
  }
  if (cursor.at("(") && type.kind === "named") {
    return { kind: "construct", type, args: parseArguments(cursor), span: cursor.spanFrom(type.span) };
  }
  const subject = type.kind === "named" ? `'${type.name}'` : "this";
  return refuse(type.span, `${subject} is a type, but a value is needed here`);
}

export function startsNamedValue(cursor: Cursor): boolean {
  return isName(cursor.token) && cursor.peek(1).text === "=";
}

export function parseNamedValue(cursor: Cursor): NamedValue {
  const name = cursor.name();
  cursor.expect("=");
  return { name, value: parseExpression(cursor) };
}

function parseBraces(cursor: Cursor): Expression {
  const start = cursor.take();
  if (cursor.accept("#")) {
    cursor.expect("}");
    return { kind: "invalid", span: cursor.spanFrom(start) };
  }
  if (!startsNamedValue(cursor)) {
    return { kind: "list", elements: cursor.list("}", parseExpression, true), span: cursor.spanFrom(start) };
  }
  const fields: NamedValue[] = [];
  let hasDots = false;
  const parseField = (): void => {
    if (hasDots) cursor.fail("'}' after '...'");
    hasDots = cursor.accept("...");
    if (!hasDots) fields.push(parseNamedValue(cursor));
  };
  cursor.list("}", parseField, true);
  return { kind: "record", fields, hasDots, span: cursor.spanFrom(start) };
}

function parseArgument(cursor: Cursor): Argument {
  const start = cursor.token;
  const name = startsNamedValue(cursor) ? cursor.name() : undefined;
  if (name !== undefined) cursor.take();
  const value: Expression = cursor.at("_")
    ? { kind: "dontCare", span: cursor.take() }
    : parseExpression(cursor);
  return { name, value, span: cursor.spanFrom(start) };
}

export function parseArguments(cursor: Cursor): Argument[] {
  cursor.expect("(");
  return cursor.list(")", parseArgument);
}

/** Whether the bracket here holds key sets, rather than starting an expression. */
function startsKeySetTuple(cursor: Cursor): boolean {
  if (!cursor.at("(") || isCast(cursor)) return false;
  let depth = 0;
  for (let ahead = 0; cursor.peek(ahead).kind !== "end"; ahead++) {
    const { text } = cursor.peek(ahead);
    if (text === "(" || text === "{" || text === "[") depth++;
    else if (text === ")" || text === "}" || text === "]") depth--;
    else if (depth === 1 && [",", "&&&", "..", "default", "_"].includes(text)) return true;
    if (depth === 0) break;
  }
  return false;
}

export function parseKeySet(cursor: Cursor): KeySet {
  const start = cursor.token;
  if (cursor.accept("default") || cursor.accept("_")) return { kind: "any", span: start };
  if (startsKeySetTuple(cursor)) {
    cursor.take();
    cursor.descend();
    const elements = cursor.list(")", parseKeySet);
    cursor.nesting--;
    return { kind: "tuple", elements, span: cursor.spanFrom(start) };
  }
  const value = parseExpression(cursor);
  if (cursor.accept("&&&")) {
    return { kind: "mask", value, mask: parseExpression(cursor), span: cursor.spanFrom(start) };
  }
  if (cursor.accept("..")) {
    return { kind: "range", low: value, high: parseExpression(cursor), span: cursor.spanFrom(start) };
  }
  return { kind: "value", value, span: value.span };
}
