import { refuse } from "../../base/diagnostics.js";
import type { Declaration, Heading, InterfaceEntry, Name, OrderSyntax, TypeSyntax } from "./ast.js";
import type { Cursor } from "./cursor.js";
import { parseTableType } from "./older-tables.js";
import { parseExpression } from "./parse-expression.js";
import { parseBlock } from "./parse-statement.js";
import { parseParameter, parsePlainNumber, parseSize, parseSizeArguments, parseType } from "./parse-type.js";

/** `a < b <= c`, or `end c`. */
function parseOrderChain(cursor: Cursor): OrderSyntax[] {
  if (cursor.accept("end")) return [{ kind: "end", last: cursor.dottedName() }];
  const chain: OrderSyntax[] = [];
  let left = cursor.dottedName();
  do {
    const kind = cursor.sees("<=") ? "<=" : "<";
    cursor.expect(kind);
    const right = cursor.dottedName();
    chain.push({ kind, left, right });
    left = right;
  } while (cursor.sees("<") || cursor.sees("<="));
  return chain;
}

function parseRestOfHeading(cursor: Cursor, result: TypeSyntax, name: Name): Heading {
  const parameters = cursor.parenthesized(parseParameter);
  const order = cursor.accept("[") ? cursor.until("]", ";", parseOrderChain).flat() : [];
  return { name, parameters, result, order };
}

function parseHeading(cursor: Cursor): Heading {
  return parseRestOfHeading(cursor, parseType(cursor), cursor.name());
}

function acceptConstructor(cursor: Cursor): boolean {
  return cursor.accept("constr") || cursor.accept("constructor");
}

function parseUnendedEntry(cursor: Cursor): InterfaceEntry {
  const { at } = cursor;
  if (cursor.accept("fun")) return { kind: "function", ...parseHeading(cursor) };
  if (acceptConstructor(cursor)) return { kind: "constructor", ...parseHeading(cursor) };
  if (cursor.accept("size")) return { kind: "size", name: cursor.name() };
  if (cursor.sees("event") && cursor.sees("(", 2)) return { kind: "event", ...parseHeading(cursor) };
  if (cursor.accept("module")) {
    const name = cursor.name();
    cursor.expect(":");
    return { kind: "module", name, entries: cursor.braced(parseInterfaceEntry) };
  }
  const global = cursor.accept("global");
  if (!cursor.accept("type")) {
    if (global) refuse(at, "an interface can hold a global type, but no global");
    return { kind: "constant", ...parseParameter(cursor) };
  }
  const heading = { name: cursor.name(), sizes: parseSizeArguments(cursor) };
  return { kind: "type", ...heading, global, definition: cursor.accept("=") ? parseType(cursor) : undefined };
}

function parseInterfaceEntry(cursor: Cursor): InterfaceEntry {
  const entry = parseUnendedEntry(cursor);
  if (entry.kind === "module" || (entry.kind === "type" && entry.definition)) cursor.accept(";");
  else cursor.expect(";");
  return entry;
}

function parseEvent(cursor: Cursor): Declaration[] {
  const packet = cursor.accept("packet");
  cursor.expect("event");
  const name = cursor.name();
  const number = cursor.accept("@") ? Number(parsePlainNumber(cursor)) : undefined;
  const heading = parseRestOfHeading(cursor, { kind: "event", at: name.at }, name);
  const event: Declaration = { kind: "event", ...heading, packet, number };
  if (cursor.accept(";")) return [event];
  return [event, { kind: "handler", name, parameters: heading.parameters, body: parseBlock(cursor) }];
}

function parseRoutine(cursor: Cursor, kind: "handler" | "egress" | "memop" | "parser"): Declaration {
  const name = cursor.name();
  return { kind, name, parameters: cursor.parenthesized(parseParameter), body: parseBlock(cursor) };
}

function parseAction(cursor: Cursor): Declaration {
  const { type, name } = parseParameter(cursor);
  const data = cursor.parenthesized(parseParameter);
  return { kind: "action", data, ...parseRestOfHeading(cursor, type, name), body: parseBlock(cursor) };
}

/** `action_constr name(data) = { return action type _(arguments) { ... }; };` */
function parseActionConstructor(cursor: Cursor): Declaration {
  const name = cursor.name();
  const data = cursor.parenthesized(parseParameter);
  for (const text of ["=", "{", "return", "action"]) cursor.expect(text);
  const heading = parseHeading(cursor);
  const body = parseBlock(cursor);
  for (const text of [";", "}", ";"]) cursor.expect(text);
  return { kind: "action", ...heading, name, data, body };
}

function parseModule(cursor: Cursor): Declaration {
  const name = cursor.name();
  if (cursor.accept("=")) {
    const then = cursor.dottedName();
    const condition = cursor.enclosed("if", parseExpression, "else");
    const otherwise = cursor.dottedName();
    cursor.expect(";");
    return { kind: "alias", name, condition, then, otherwise };
  }
  const entries = cursor.accept(":") ? cursor.braced(parseInterfaceEntry) : undefined;
  return { kind: "module", name, entries, declarations: cursor.braced(parseDeclaration) };
}

function parseExtern(cursor: Cursor): Declaration {
  if (!cursor.sees("(", 1)) return { kind: "extern", ...parseParameter(cursor) };
  return { kind: "externFunction", name: cursor.name(), parameters: cursor.parenthesized(parseParameter) };
}

function parseSymbolic(cursor: Cursor): Declaration {
  if (cursor.accept("size")) return { kind: "size", name: cursor.name() };
  return { kind: "symbolic", ...parseParameter(cursor) };
}

function parseTypeDeclaration(cursor: Cursor): Declaration {
  const heading = { name: cursor.name(), sizes: parseSizeArguments(cursor) };
  cursor.expect("=");
  const definition = parseType(cursor);
  cursor.accept(";");
  return { kind: "type", ...heading, definition };
}

function parseConstructor(cursor: Cursor): Declaration {
  const heading = parseHeading(cursor);
  const value = cursor.enclosed("=", parseExpression, ";");
  return { kind: "constructor", ...heading, body: [{ kind: "return", at: value.at, value }] };
}

export function parseDeclaration(cursor: Cursor): Declaration | Declaration[] {
  // Marks the entry of a program for Lucid's C compiler, and changes nothing in a simulation.
  cursor.accept("@main");
  const { text, at } = cursor.peek();
  if (text === "event" || text === "packet") return parseEvent(cursor);
  if (text === "const" || text === "global") {
    cursor.take();
    return { kind: text, ...parseParameter(cursor), value: cursor.enclosed("=", parseExpression, ";") };
  }
  if (text === "extern") return cursor.enclosed(text, parseExtern, ";");
  if (text === "symbolic") return cursor.enclosed(text, parseSymbolic, ";");
  if (cursor.accept("size")) {
    return { kind: "size", name: cursor.name(), value: cursor.enclosed("=", parseSize, ";") };
  }
  if (cursor.accept("handle")) return parseRoutine(cursor, "handler");
  if (cursor.accept("@egress")) {
    cursor.expect("handle");
    return parseRoutine(cursor, "egress");
  }
  if (cursor.accept("memop")) return parseRoutine(cursor, "memop");
  if (cursor.accept("parser")) return parseRoutine(cursor, "parser");
  if (cursor.accept("fun")) return { kind: "function", ...parseHeading(cursor), body: parseBlock(cursor) };
  if (acceptConstructor(cursor)) return parseConstructor(cursor);
  if (cursor.accept("action")) return parseAction(cursor);
  if (cursor.accept("action_constr")) return parseActionConstructor(cursor);
  if (cursor.accept("module")) return parseModule(cursor);
  if (cursor.accept("type")) return parseTypeDeclaration(cursor);
  if (cursor.accept("table_type")) return parseTableType(cursor);
  if (text === "control") refuse(at, "a control handler cannot be simulated", "remove 'control'");
  if (text === "include") refuse(at, "an include must stand before the first declaration");
  return cursor.fail("a declaration");
}
