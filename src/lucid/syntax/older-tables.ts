import { refuse, warningAt } from "../../base/diagnostics.js";
import type { Span } from "../../base/source.js";
import type { Call, Declaration, Expression, TypeSyntax } from "./ast.js";
import type { Cursor } from "./cursor.js";
import { itemsOf, parseCall, parseExpression, tupleOf } from "./parse-expression.js";
import { parseBitPattern } from "./parse-pattern.js";
import { parsePlainNumber, parseType } from "./parse-type.js";

// `table_type`, `table_create`, `table_match` and `table_install`, read as uses of the module `Table`.

function callOf(text: string, at: Span, args: readonly Expression[], unordered = false): Call {
  return { kind: "call", at, callee: { text, at }, args, unordered };
}

/** `name(data)`, as the two arguments that `Table` takes for it. */
function parseActionWithData(cursor: Cursor): Expression[] {
  const { callee, args, at } = parseCall(cursor, cursor.dottedName());
  return [{ kind: "name", at, name: callee }, tupleOf(args, at)];
}

function parseLabelledType(cursor: Cursor, label: string): TypeSyntax {
  cursor.expect(label);
  cursor.expect(":");
  return parseType(cursor);
}

export function parseTableType(cursor: Cursor): Declaration {
  const name = cursor.name();
  const { at } = name;
  cursor.expect("=");
  cursor.expect("{");
  const key = parseLabelledType(cursor, "key_type");
  const argument = parseLabelledType(cursor, "arg_type");
  const result = parseLabelledType(cursor, "ret_type");
  cursor.expect("}");
  const parts: TypeSyntax[] = [key, { kind: "any", at }, argument, result];
  return { kind: "type", name, sizes: [], definition: { kind: "table", at, parts } };
}

export function parseTableCreate(cursor: Cursor, at: Span): Expression {
  // The global's own declaration repeats this type.
  cursor.enclosed("<", parseType, ">");
  const items = itemsOf(cursor.enclosed("(", parseExpression, ","));
  const capacity = parseExpression(cursor);
  const otherwise = cursor.enclosed(",", parseActionWithData, ")");
  return callOf("Table.create", at, [capacity, { kind: "actions", at, items }, ...otherwise]);
}

export function parseTableMatch(cursor: Cursor, at: Span): Expression {
  return callOf("Table.lookup", at, cursor.parenthesized(parseExpression));
}

function parseMaskedKey(cursor: Cursor): { key: Expression; mask: Expression } {
  const { kind, at } = cursor.peek();
  const number = (value: bigint): Expression => ({ kind: "number", at, value });
  if (cursor.accept("_")) return { key: number(0n), mask: number(0n) };
  if (kind === "bits") {
    const { value, mask } = parseBitPattern(cursor);
    return { key: number(value), mask: number(mask) };
  }
  cursor.accept("int_to_pat");
  const key = parseExpression(cursor);
  if (!cursor.accept("&&&")) return { key, mask: { kind: "unary", at, operator: "~", operand: number(0n) } };
  const mask = parseExpression(cursor);
  return { key: { kind: "binary", at, operator: "&", left: key, right: mask }, mask };
}

function parseEntry(cursor: Cursor, table: Expression): Call {
  const { at } = cursor;
  if (cursor.sees("[")) {
    cursor.enclosed("[", parsePlainNumber, "]");
    cursor.warnings.push(warningAt(at, "a priority has no effect: the entry installed first wins"));
  }
  const fields = cursor.parenthesized(parseMaskedKey);
  const keys = fields.map(({ key }) => key);
  const masks = fields.map(({ mask }) => mask);
  cursor.expect("->");
  const args = [table, tupleOf(keys, at), tupleOf(masks, at), ...parseActionWithData(cursor)];
  return callOf("Table.install_ternary", at, args, true);
}

export function parseTableInstall(cursor: Cursor): Call[] {
  const { text, at } = cursor.take();
  const table = cursor.enclosed("(", parseExpression, ",");
  const entries = cursor.enclosed("{", () => cursor.until("}", ";", () => parseEntry(cursor, table)), ")");
  if (text === "table_install" && entries.length !== 1) refuse(at, "'table_install' takes one entry");
  return entries;
}
