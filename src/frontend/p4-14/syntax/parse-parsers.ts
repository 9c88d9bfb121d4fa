import { refuse } from "../../../base/diagnostics.js";
import type * as ast from "./ast.js";
import { constantValue } from "./fold.js";
import {
  parseArguments,
  parseConstant,
  parseExpression,
  parseParenthesized,
  parseReference,
} from "./parse-expressions.js";
import type { Reader } from "./reader.js";

const ENDINGS = ["return", "parse_error", "parser_drop", "}"];

function parseStatement(reader: Reader): ast.ParserStatement {
  const start = reader.token;
  if (reader.accept("extract")) {
    return { kind: "extract", header: parseParenthesized(reader), span: reader.spanFrom(start) };
  }
  if (reader.accept("set_metadata")) {
    const [target, value, extra] = parseArguments(reader);
    const span = reader.spanFrom(start);
    if (!target || !value || extra) refuse(span, "'set_metadata' takes a field and a value");
    return { kind: "set", target, value, span };
  }
  if (![".", "["].includes(reader.peek(1).text)) reader.fail("'extract', 'set_metadata' or 'return'");
  const target = parseReference(reader);
  reader.expect("=");
  return { kind: "set", target, value: parseExpression(reader), span: reader.spanFrom(start) };
}

function parseBody(reader: Reader): ast.ParserStatement[] {
  reader.expect("{");
  const body: ast.ParserStatement[] = [];
  while (!ENDINGS.includes(reader.token.text)) body.push(reader.ended(parseStatement(reader)));
  return body;
}

function parseDestination(reader: Reader): ast.Destination {
  if (reader.accept("parse_error")) {
    return reader.ended({ kind: "exception", name: reader.name("the name of a parser exception") });
  }
  return reader.ended({ kind: "next", name: reader.name("a parser function or a control") });
}

function parseLabel(reader: Reader): Omit<ast.ParserCase, "destination"> {
  const start = reader.token;
  if (reader.accept("default")) return { value: 0n, mask: 0n, span: start };
  const node = parseExpression(reader);
  const value = node.kind === "name" ? node : constantValue(node);
  const mask = reader.accept("mask") ? parseConstant(reader) : undefined;
  return { value, mask, span: reader.spanFrom(start) };
}

function parseCases(reader: Reader): ast.ParserCase[] {
  if (reader.at(":")) reader.fail("a value");
  const labels = reader.list(":", () => parseLabel(reader));
  const destination = parseDestination(reader);
  return labels.map((label) => ({ ...label, destination }));
}

function parseTransition(reader: Reader): Pick<ast.ParserFunction, "keys" | "cases"> {
  const start = reader.token;
  if (!reader.at("parse_error") && !reader.accept("return")) reader.fail("'return' or 'parse_error'");
  if (!reader.accept("select")) {
    const destination = parseDestination(reader);
    return { keys: [], cases: [{ value: 0n, mask: 0n, destination, span: reader.spanFrom(start) }] };
  }
  const keys = parseArguments(reader);
  if (keys.length === 0) refuse(reader.spanFrom(start), "'select' needs something to select on");
  return { keys, cases: reader.braced(() => parseCases(reader)).flat() };
}

export function parseParserFunction(reader: Reader, head: ast.Declaration): ast.ParserFunction {
  const body = parseBody(reader);
  const transition = parseTransition(reader);
  reader.expect("}");
  return { ...head, body, ...transition };
}

export function parseExceptionHandler(reader: Reader, head: ast.Declaration): ast.ExceptionHandler {
  const body = parseBody(reader);
  const control = reader.accept("return") ? reader.name("a control") : undefined;
  if (!control && !reader.accept("parser_drop")) reader.fail("'return' or 'parser_drop'");
  reader.expect(";");
  reader.expect("}");
  return { ...head, body, control };
}
