// Parsers, controls and packages, and what only they hold.
import type * as ast from "./ast.js";
import type { Cursor } from "./cursor.js";
import { parseAnnotations, refuseAnnotations } from "./parse-annotations.js";
import { parseExpression, parseKeySet } from "./parse-expressions.js";
import { parseConstant, parseParameters, parseSignature, parseVariableOrInstance } from "./parse-objects.js";
import { parseBlock, parseStatementOrDeclaration } from "./parse-statements.js";
import { parseTable } from "./parse-tables.js";
import { parseType, startsType } from "./parse-types.js";

type Annotations = readonly ast.Annotation[];

export function parseAction(cursor: Cursor, annotations: Annotations): ast.ActionDeclaration {
  cursor.expect("action");
  const { text: name, span } = cursor.name();
  cursor.names.declareValue(name);
  return cursor.names.scoped(() => {
    const parameters = parseParameters(cursor);
    return { kind: "action", name, annotations, parameters, body: parseBlock(cursor), span };
  });
}

function parseValueSet(cursor: Cursor, annotations: Annotations): ast.ValueSetDeclaration {
  cursor.expect("value_set");
  cursor.expect("<");
  const element = parseType(cursor);
  cursor.expectClosingAngle();
  cursor.expect("(");
  const size = parseExpression(cursor);
  cursor.expect(")");
  const { text: name, span } = cursor.name();
  cursor.expect(";");
  cursor.names.declareValue(name);
  return { kind: "valueSet", name, annotations, element, size, span };
}

function parseSelectCase(cursor: Cursor): ast.SelectCase {
  const start = cursor.token;
  const keySet = parseKeySet(cursor);
  cursor.expect(":");
  const next = cursor.name("a state's name");
  cursor.expect(";");
  return { keySet, next, span: cursor.spanFrom(start) };
}

function parseTransition(cursor: Cursor): ast.Transition {
  const start = cursor.expect("transition");
  if (!cursor.accept("select")) {
    const next = cursor.name("a state's name or 'select'");
    cursor.expect(";");
    return { kind: "direct", next, span: cursor.spanFrom(start) };
  }
  cursor.expect("(");
  const keys = cursor.list(")", parseExpression);
  const span = cursor.spanFrom(start);
  return { kind: "select", keys, cases: cursor.braced(parseSelectCase), span };
}

function parseState(cursor: Cursor, annotations: Annotations): ast.ParserState {
  cursor.expect("state");
  const { text: name, span } = cursor.name();
  cursor.expect("{");
  const statements: ast.Statement[] = [];
  while (!cursor.at("transition") && !cursor.at("}")) statements.push(parseStatementOrDeclaration(cursor));
  const transition = cursor.at("transition") ? parseTransition(cursor) : undefined;
  cursor.expect("}");
  return { name, annotations, statements, transition, span };
}

function parseLocal(
  cursor: Cursor,
  annotations: Annotations,
  expected: string,
): ast.ConstantDeclaration | ast.VariableDeclaration | ast.Instantiation {
  if (cursor.at("const")) return parseConstant(cursor, annotations);
  const next = cursor.peek(1);
  const mayBeUnknownType =
    cursor.token.kind === "word" && (next.kind === "word" || "<([".includes(next.text));
  if (!startsType(cursor) && !mayBeUnknownType) cursor.fail(expected);
  return parseVariableOrInstance(cursor, annotations, parseType(cursor));
}

function parseParserBody(cursor: Cursor): Pick<ast.ParserDeclaration, "locals" | "states"> {
  const locals: ast.ParserLocal[] = [];
  const states: ast.ParserState[] = [];
  do {
    const annotations = parseAnnotations(cursor);
    if (states.length > 0 || cursor.at("state")) {
      states.push(cursor.names.scoped(() => parseState(cursor, annotations)));
    } else if (cursor.at("value_set")) {
      locals.push(parseValueSet(cursor, annotations));
    } else {
      locals.push(parseLocal(cursor, annotations, "a declaration or a state"));
    }
  } while (states.length === 0 || !cursor.accept("}"));
  return { locals, states };
}

function parseControlBody(cursor: Cursor): Pick<ast.ControlDeclaration, "locals" | "body"> {
  const locals: ast.ControlLocal[] = [];
  for (;;) {
    const annotations = parseAnnotations(cursor);
    if (cursor.accept("apply")) {
      refuseAnnotations(annotations, "'apply'");
      const body = parseBlock(cursor);
      cursor.expect("}");
      return { locals, body };
    }
    if (cursor.at("action")) locals.push(parseAction(cursor, annotations));
    else if (cursor.at("table")) locals.push(parseTable(cursor, annotations));
    else locals.push(parseLocal(cursor, annotations, "a declaration or 'apply'"));
  }
}

/** A parser, control or package, or the type of one. */
export function parseBlockDeclaration(cursor: Cursor, annotations: Annotations): ast.Declaration {
  const keyword = cursor.take().text;
  const name = cursor.name();
  cursor.names.declareType(name.text);
  return cursor.names.scoped(() => {
    const signature = parseSignature(cursor, annotations, name);
    if (keyword === "package") {
      cursor.expect(";");
      return { kind: "package", ...signature };
    }
    if (cursor.accept(";"))
      return { kind: keyword === "parser" ? "parserType" : "controlType", ...signature };
    const constructorParameters = cursor.at("(") ? parseParameters(cursor) : [];
    cursor.expect("{");
    if (keyword === "parser") {
      return { kind: "parser", ...signature, constructorParameters, ...parseParserBody(cursor) };
    }
    return { kind: "control", ...signature, constructorParameters, ...parseControlBody(cursor) };
  });
}
