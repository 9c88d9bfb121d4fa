import type { Span } from "../../base/source.js";
import type { Block, Branch, Destination, Statement, TypeSyntax } from "./ast.js";
import type { Cursor } from "./cursor.js";
import { parseTableInstall } from "./older-tables.js";
import { itemsOf, parseCall, parseExpression, parseSuffixes, seesArguments } from "./parse-expression.js";
import { parsePattern } from "./parse-pattern.js";
import { parseParameter, parseRange, parseSize, parseType } from "./parse-type.js";

const DESTINATIONS = new Map<string, Destination>([
  ["generate_switch", "switch"],
  ["generate_port", "port"],
  ["generate_ports", "ports"],
]);

export function parseBlock(cursor: Cursor): Block {
  return cursor.braced(parseStatement);
}

function parseIf(cursor: Cursor, at: Span): Statement {
  const condition = cursor.enclosed("(", parseExpression, ")");
  const then = parseBlock(cursor);
  if (!cursor.accept("else")) return { kind: "if", at, condition, then, otherwise: [] };
  const next = cursor.at;
  const otherwise = cursor.accept("if") ? [parseIf(cursor, next)] : parseBlock(cursor);
  return { kind: "if", at, condition, then, otherwise };
}

function parseMatch(cursor: Cursor, at: Span): Statement {
  const subjects = cursor.separated(",", parseExpression).flatMap(itemsOf);
  cursor.expect("with");
  const branches: Branch[] = [];
  do {
    const start = cursor.at;
    const patterns = cursor.enclosed("|", () => cursor.separated(",", parsePattern), "->");
    branches.push({ at: start, patterns, body: parseBlock(cursor) });
  } while (cursor.sees("|"));
  return { kind: "match", at, subjects, branches };
}

function parsePrintf(cursor: Cursor, at: Span): Statement {
  cursor.expect("(");
  const format = cursor.takeKind("string", "a string").text.slice(1, -1);
  const args = cursor.accept(",") ? cursor.separated(",", parseExpression) : [];
  cursor.expect(")");
  return { kind: "printf", at, format, args };
}

/** A parser skips a type, or a number of bits. */
function parseSkipped(cursor: Cursor): TypeSyntax {
  const { kind, at } = cursor.peek();
  return kind === "number" ? { kind: "int", at, size: parseSize(cursor) } : parseType(cursor);
}

function parseSkip(cursor: Cursor, at: Span): Statement[] {
  if (!cursor.accept("(")) return [];
  const type = parseSkipped(cursor);
  return [{ kind: "read", at, type, packet: cursor.enclosed(",", parseExpression, ")") }];
}

function parseLocal(cursor: Cursor, at: Span): Statement {
  const variable = parseParameter(cursor);
  cursor.expect("=");
  if (!cursor.accept("read")) return { kind: "local", at, variable, value: parseExpression(cursor) };
  const packet = cursor.enclosed("(", parseExpression, ")");
  return { kind: "read", at: cursor.since(at), type: variable.type, variable: variable.name, packet };
}

/** A call, an assignment, or a declaration whose type has a name. */
function parseAfterName(cursor: Cursor, at: Span): Statement {
  let afterName = 1;
  while (cursor.sees(".", afterName)) afterName += 2;
  if (seesArguments(cursor, afterName)) return parseCall(cursor, cursor.dottedName());
  if (!cursor.sees("=", afterName) && !cursor.sees("#", afterName)) return parseLocal(cursor, at);
  const target = parseSuffixes(cursor, { kind: "name", at, name: cursor.dottedName() });
  cursor.expect("=");
  return { kind: "assign", at, target, value: parseExpression(cursor) };
}

/** Those that end in a semicolon. */
function parseSimpleStatement(cursor: Cursor): Statement | Statement[] {
  // A hint for Lucid's hardware compiler, with no meaning of its own.
  cursor.accept("noinline");
  const { kind, text, at } = cursor.peek();
  const destination = DESTINATIONS.get(text);
  if (destination !== undefined) {
    cursor.take();
    const where = cursor.enclosed("(", parseExpression, ",");
    const event = parseExpression(cursor);
    cursor.expect(")");
    return { kind: "generate", at, destination, where, event };
  }
  if (cursor.accept("generate")) {
    return { kind: "generate", at, destination: "self", event: parseExpression(cursor) };
  }
  if (cursor.accept("return")) {
    return { kind: "return", at, value: cursor.sees(";") ? undefined : parseExpression(cursor) };
  }
  if (cursor.accept("printf")) return parsePrintf(cursor, at);
  if (cursor.accept("skip")) return parseSkip(cursor, at);
  if (cursor.accept("drop")) return { kind: "drop", at };
  if (text === "table_install" || text === "table_multi_install") return parseTableInstall(cursor);
  if (kind === "end") cursor.fail("'}'");
  return kind === "name" ? parseAfterName(cursor, at) : parseLocal(cursor, at);
}

function parseStatement(cursor: Cursor): Statement | Statement[] {
  const { at } = cursor;
  if (cursor.accept("if")) return parseIf(cursor, at);
  if (cursor.accept("match")) return parseMatch(cursor, at);
  if (cursor.accept("for")) {
    return { kind: "for", at, range: cursor.enclosed("(", parseRange, ")"), body: parseBlock(cursor) };
  }
  const statement = parseSimpleStatement(cursor);
  cursor.expect(";");
  return statement;
}
