import type * as ast from "./ast.js";
import type { Cursor } from "./cursor.js";
import { integerLiteral } from "./literals.js";
import { parseAnnotations, refuseAnnotations } from "./parse-annotations.js";
import { parseArguments, parseExpression, parseKeySet } from "./parse-expressions.js";

function parseKeyElement(cursor: Cursor): ast.KeyElement {
  const value = parseExpression(cursor);
  cursor.expect(":");
  const matchKind = cursor.name("a match kind");
  const annotations = parseAnnotations(cursor);
  cursor.expect(";");
  return { value, matchKind, annotations, span: value.span };
}

function parseActionRef(cursor: Cursor, annotations: readonly ast.Annotation[]): ast.ActionRef {
  const start = cursor.token;
  const global = cursor.accept(".");
  const name = cursor.name("an action's name").text;
  const args = cursor.at("(") ? parseArguments(cursor) : undefined;
  return { name, global, args, annotations, span: cursor.spanFrom(start) };
}

function parseListedAction(cursor: Cursor): ast.ActionRef {
  const action = parseActionRef(cursor, parseAnnotations(cursor));
  cursor.expect(";");
  return action;
}

function parsePriority(cursor: Cursor): ast.Expression | undefined {
  if (!cursor.at("priority") || cursor.peek(1).text !== "=") return undefined;
  cursor.take();
  cursor.take();
  let priority: ast.Expression;
  if (cursor.token.kind === "number") {
    priority = integerLiteral(cursor.take());
  } else {
    if (!cursor.accept("(")) cursor.fail("a number, or an expression in brackets");
    priority = parseExpression(cursor);
    cursor.expect(")");
  }
  cursor.expect(":");
  return priority;
}

function parseEntry(cursor: Cursor): ast.Entry {
  const start = cursor.token;
  const isConst = cursor.accept("const");
  const priority = parsePriority(cursor);
  const keySet = parseKeySet(cursor);
  cursor.expect(":");
  const action = parseActionRef(cursor, []);
  const annotations = parseAnnotations(cursor);
  cursor.expect(";");
  return { isConst, priority, keySet, action, annotations, span: cursor.spanFrom(start) };
}

function parseProperty(cursor: Cursor): ast.TableProperty {
  const annotations = parseAnnotations(cursor);
  const isConst = cursor.accept("const");
  if (cursor.at("key") || cursor.at("actions")) {
    if (isConst) cursor.fail("a property that can be 'const'");
    refuseAnnotations(annotations, `'${cursor.token.text}'`);
  }
  const { text: name, span } = cursor.name("a table property");
  const declared = { name, annotations, isConst, span };
  cursor.expect("=");
  if (name === "key") return { kind: "key", ...declared, elements: cursor.braced(parseKeyElement) };
  if (name === "actions") return { kind: "actions", ...declared, actions: cursor.braced(parseListedAction) };
  if (name === "entries") return { kind: "entries", ...declared, entries: cursor.braced(parseEntry) };
  const value = parseExpression(cursor);
  cursor.expect(";");
  return { kind: "value", ...declared, value };
}

export function parseTable(cursor: Cursor, annotations: readonly ast.Annotation[]): ast.TableDeclaration {
  cursor.expect("table");
  const { text: name, span } = cursor.name();
  const properties = cursor.braced(parseProperty);
  cursor.names.declareValue(name);
  return { kind: "table", name, annotations, properties, span };
}
