import type { Expression, TypeRef } from "./ast.js";
import { isName, type Cursor } from "./cursor.js";
import { parseExpression, parseWidth } from "./parse-expressions.js";

const TYPE_KEYWORDS = new Set(["bool", "error", "match_kind", "string", "bit", "int", "varbit", "tuple"]);

/** Whether a type starts `ahead` tokens from here, judging names by their declarations. */
export function startsType(cursor: Cursor, ahead = 0): boolean {
  const { text } = cursor.peek(ahead);
  if (text === ".") return cursor.names.isType(cursor.peek(ahead + 1).text, true) === true;
  if (text === "list" && cursor.peek(ahead + 1).text === "<") return cursor.names.isType(text) !== false;
  return TYPE_KEYWORDS.has(text) || cursor.names.isType(text) === true;
}

/** Any name counts as a type here: the checker says best what is wrong with one that is not. */
export function parseType(cursor: Cursor): TypeRef {
  return parseArraySuffixes(cursor, parseElementType(cursor));
}

export function parseArraySuffixes(cursor: Cursor, element: TypeRef): TypeRef {
  const { nesting } = cursor;
  let type = element;
  while (cursor.accept("[")) {
    cursor.descend();
    const size = parseExpression(cursor);
    cursor.expect("]");
    type = { kind: "array", element: type, size, span: cursor.spanFrom(element.span) };
  }
  cursor.nesting = nesting;
  return type;
}

function parseAngledWidth(cursor: Cursor): Expression {
  cursor.expect("<");
  const width = parseWidth(cursor);
  cursor.expectClosingAngle();
  return width;
}

function parseElementType(cursor: Cursor): TypeRef {
  const start = cursor.token;
  const { text } = start;
  if (text === "list" && cursor.peek(1).text === "<") {
    cursor.take();
    cursor.take();
    const element = parseTypeArgument(cursor);
    cursor.expectClosingAngle();
    return { kind: "list", element, span: cursor.spanFrom(start) };
  }
  if (text === "." || isName(start)) {
    const global = cursor.accept(".");
    const name = cursor.name("a type").text;
    const typeArguments = cursor.at("<") ? parseTypeArguments(cursor) : undefined;
    return { kind: "named", name, global, typeArguments, span: cursor.spanFrom(start) };
  }
  if (!TYPE_KEYWORDS.has(text)) cursor.fail("a type");
  cursor.take();
  switch (text) {
    case "bool":
    case "error":
    case "string":
      return { kind: text, span: start };
    case "match_kind":
      return { kind: "matchKind", span: start };
    case "tuple":
      return { kind: "tuple", elements: parseTypeArguments(cursor), span: cursor.spanFrom(start) };
    case "varbit":
      return { kind: "varbit", width: parseAngledWidth(cursor), span: cursor.spanFrom(start) };
    default: {
      const signed = text === "int";
      if (signed && !cursor.at("<")) return { kind: "integer", span: start };
      const width: Expression = cursor.at("<")
        ? parseAngledWidth(cursor)
        : { kind: "integer", value: 1n, signed: false, span: start };
      return { kind: "bits", signed, width, span: cursor.spanFrom(start) };
    }
  }
}

export function parseTypeOrVoid(cursor: Cursor): TypeRef {
  return cursor.at("void") ? { kind: "void", span: cursor.take() } : parseType(cursor);
}

function parseTypeArgument(cursor: Cursor): TypeRef {
  if (cursor.at("_")) return { kind: "dontCare", span: cursor.take() };
  cursor.descend();
  const type = parseTypeOrVoid(cursor);
  cursor.nesting--;
  return type;
}

export function parseTypeArguments(cursor: Cursor): TypeRef[] {
  cursor.expect("<");
  const types: TypeRef[] = [];
  if (!cursor.token.text.startsWith(">")) {
    do types.push(parseTypeArgument(cursor));
    while (cursor.accept(","));
  }
  cursor.expectClosingAngle();
  return types;
}
