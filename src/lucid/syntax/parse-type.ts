import { refuse } from "../../base/diagnostics.js";
import type { Span } from "../../base/source.js";
import type { Parameter, Range, SizeSyntax, TypeSyntax } from "./ast.js";
import type { Cursor } from "./cursor.js";

export const LARGEST_SIZE = 65536;

export function sizeOfNumber(value: bigint, at: Span): SizeSyntax {
  if (value > LARGEST_SIZE) refuse(at, `a size can be at most ${LARGEST_SIZE}`);
  return { kind: "number", at, value: Number(value) };
}

/** A number with no width after it. */
export function parsePlainNumber(cursor: Cursor): bigint {
  if (cursor.peek().text.includes("w")) cursor.fail("a plain number");
  return BigInt(cursor.takeKind("number", "a number").text);
}

function parseSizeTerm(cursor: Cursor): SizeSyntax {
  const { kind, at } = cursor.peek();
  if (kind === "number") return sizeOfNumber(parsePlainNumber(cursor), at);
  if (kind === "name") return { kind, at, name: cursor.dottedName() };
  if (kind === "hole") return { kind, at, name: cursor.take().text };
  return cursor.accept("auto") ? { kind: "hole", at } : cursor.fail("a size");
}

export function parseSize(cursor: Cursor): SizeSyntax {
  const terms = cursor.separated("+", parseSizeTerm);
  return terms.reduce((left, right) => ({ kind: "sum", at: left.at, left, right }));
}

/** `<8, 'a>` if it is there. The manual doubles the brackets. */
export function parseSizeArguments(cursor: Cursor): SizeSyntax[] {
  const doubled = cursor.accept("<<");
  if (!doubled && !cursor.accept("<")) return [];
  const sizes = cursor.separated(",", parseSize);
  cursor.expect(doubled ? ">>" : ">");
  return sizes;
}

export function parseOptionalWidth(cursor: Cursor): SizeSyntax | undefined {
  const [size, surplus] = parseSizeArguments(cursor);
  return surplus === undefined ? size : refuse(surplus.at, "only one size belongs here");
}

export function parseWidth(cursor: Cursor): SizeSyntax {
  return parseOptionalWidth(cursor) ?? cursor.fail("a size, such as <32>");
}

export function parseRange(cursor: Cursor): Range {
  const index = cursor.name();
  cursor.expect("<");
  return { index, bound: parseSize(cursor) };
}

export function parseParameter(cursor: Cursor): Parameter {
  return { type: parseType(cursor), name: cursor.name() };
}

function parseNamedType(cursor: Cursor): TypeSyntax {
  const name = cursor.dottedName();
  const { at } = name;
  if (name.text !== "Table.t") return { kind: "name", at, name, sizes: parseSizeArguments(cursor) };
  const parts = cursor.enclosed("<<", () => cursor.separated(",", parseType), ">>");
  if (parts.length !== 4) refuse(at, "a table's type has four parts: key, data, argument and result");
  return { kind: "table", at, parts };
}

function parseElementType(cursor: Cursor): TypeSyntax {
  const { kind, text, at } = cursor.peek();
  if (kind === "name") return parseNamedType(cursor);
  if (kind === "hole") return { kind, at, name: cursor.take().text };
  if (cursor.accept("auto")) return { kind: "hole", at };
  if (cursor.accept("int")) return { kind: "int", at, size: parseOptionalWidth(cursor) };
  if (cursor.accept("{")) return { kind: "record", at, fields: cursor.until("}", ";", parseParameter) };
  if (text === "(") return { kind: "tuple", at, parts: cursor.parenthesized(parseType) };
  if (text.startsWith("memop")) {
    const arity = Number(cursor.take().text.slice("memop".length));
    return { kind: "memop", at, arity, size: parseWidth(cursor) };
  }
  for (const simple of ["void", "bool", "event", "group", "bitstring"] as const) {
    if (cursor.accept(simple)) return { kind: simple, at };
  }
  return cursor.fail("a type");
}

export function parseType(cursor: Cursor): TypeSyntax {
  let type = parseElementType(cursor);
  while (cursor.sees("[")) {
    type = { kind: "vector", at: type.at, element: type, length: cursor.enclosed("[", parseSize, "]") };
  }
  return type;
}
