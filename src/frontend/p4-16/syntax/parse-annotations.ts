import { InputError, refuse } from "../../../base/diagnostics.js";
import { endAfter, spell, type Token } from "../../preprocess/token.js";
import type { Annotation } from "./ast.js";
import { Cursor } from "./cursor.js";
import { parseExpression, parseNamedValue, startsNamedValue } from "./parse-expressions.js";

type Body = Pick<Annotation, "expressions" | "pairs">;

/** The tokens between the bracket here and its partner. */
function takeBracketed(cursor: Cursor, close: string): Token[] {
  const open = cursor.take();
  const tokens: Token[] = [];
  let depth = 0;
  while (depth > 0 || !cursor.at(close)) {
    if (cursor.token.kind === "end") refuse(open, `this '${open.text}' is never closed`);
    if (cursor.at(open.text)) depth++;
    if (cursor.at(close)) depth--;
    tokens.push(cursor.take());
  }
  cursor.take();
  return tokens;
}

function parseBody(outer: Cursor, tokens: readonly Token[]): Body {
  const close = { ...outer.previous, text: "]" };
  const cursor = new Cursor([...tokens, close, endAfter(close)], outer.names, outer.nesting);
  const body = startsNamedValue(cursor)
    ? { pairs: cursor.list("]", parseNamedValue, true) }
    : { expressions: cursor.list("]", parseExpression, true) };
  if (cursor.previous !== close) cursor.fail("the end of the annotation");
  return body;
}

/** An unstructured body may be any tokens at all, so failing to read it is no error. */
function parseBodyIfPossible(outer: Cursor, tokens: readonly Token[]): Body {
  try {
    return parseBody(outer, tokens);
  } catch (error) {
    if (error instanceof InputError) return {};
    throw error;
  }
}

function parseAnnotation(cursor: Cursor): Annotation {
  const start = cursor.take();
  const isPragma = cursor.accept("pragma");
  if (cursor.token.kind !== "word") cursor.fail("an annotation's name");
  const name = cursor.take().text;
  const structured = !isPragma && cursor.at("[");
  let tokens: Token[] = [];
  if (isPragma) {
    while (!cursor.token.startsLine) tokens.push(cursor.take());
  } else if (structured || cursor.at("(")) {
    tokens = takeBracketed(cursor, structured ? "]" : ")");
  }
  const body = structured ? parseBody(cursor, tokens) : parseBodyIfPossible(cursor, tokens);
  return { name, structured, text: spell(tokens), ...body, span: cursor.spanFrom(start) };
}

export function parseAnnotations(cursor: Cursor): Annotation[] {
  const annotations: Annotation[] = [];
  while (cursor.at("@")) annotations.push(parseAnnotation(cursor));
  return annotations;
}

/** For the constructs that take none. */
export function refuseAnnotations(annotations: readonly Annotation[], what: string): void {
  const [first] = annotations;
  if (first !== undefined) refuse(first.span, `${what} cannot have annotations`);
}
