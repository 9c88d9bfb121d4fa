import type * as ast from "./ast.js";
import { parseParenthesized } from "./parse-expressions.js";
import type { Reader } from "./reader.js";

function parseApplyCase(reader: Reader): ast.ApplyCase {
  const labels: ast.Name[] = [];
  do labels.push(reader.word("an action, 'hit', 'miss' or 'default'"));
  while (reader.accept(","));
  return { labels, body: parseStatement(reader) };
}

function parseApply(reader: Reader): ast.Statement {
  const start = reader.take();
  reader.expect("(");
  const table = reader.name("the name of a table");
  reader.expect(")");
  const span = reader.spanFrom(start);
  const cases = reader.at("{") ? reader.braced(() => parseApplyCase(reader)) : reader.ended([]);
  return { kind: "apply", table, cases, span };
}

function parseIf(reader: Reader): ast.Statement {
  const start = reader.take();
  const condition = parseParenthesized(reader);
  const span = reader.spanFrom(start);
  const whenTrue = parseStatement(reader);
  return {
    kind: "if",
    condition,
    whenTrue,
    whenFalse: reader.accept("else") ? parseStatement(reader) : [],
    span,
  };
}

function parseControlCall(reader: Reader): ast.Statement {
  const control = reader.name("'apply', 'if' or a call of a control");
  reader.expect("(");
  if (!reader.accept(")")) reader.fail("')'", "a control takes no arguments, and only tables run actions");
  return reader.ended({ kind: "call", control, span: reader.spanFrom(control.span) });
}

function parseBlock(reader: Reader): ast.Statement[] {
  return reader.braced(() => parseStatement(reader)).flat();
}

/** One statement, or those of a block. */
function parseStatement(reader: Reader): ast.Statement[] {
  return reader.nested(() => {
    if (reader.at("{")) return parseBlock(reader);
    if (reader.at("apply")) return [parseApply(reader)];
    return [reader.at("if") ? parseIf(reader) : parseControlCall(reader)];
  });
}

export function parseControl(reader: Reader, head: ast.Declaration): ast.Control {
  return { ...head, body: parseBlock(reader) };
}
