import { refuse } from "../../../base/diagnostics.js";
import type { Annotation, BinaryOperator, BlockStatement, Statement, SwitchCase } from "./ast.js";
import { isName, type Cursor } from "./cursor.js";
import { parseAnnotations, refuseAnnotations } from "./parse-annotations.js";
import { parseExpression, parseUnary, skipType } from "./parse-expressions.js";
import { parseConstant, parseVariable, parseVariableOrInstance } from "./parse-objects.js";
import { parseType, startsType } from "./parse-types.js";

const COMPOUND_OPERATORS = new Set("*= /= %= += -= |+|= |-|= <<= >>= &= |= ^=".split(" "));

export function parseBlock(cursor: Cursor, annotations = parseAnnotations(cursor)): BlockStatement {
  const span = cursor.token;
  const statements = cursor.names.scoped(() => cursor.braced(parseStatementOrDeclaration));
  return { kind: "block", annotations, statements, span };
}

function startsDeclaration(cursor: Cursor): boolean {
  if (startsType(cursor)) return cursor.peek(skipType(cursor, 0)).text !== ".";
  // Two names in a row declare something, and the checker will say that the type is unknown.
  return isName(cursor.token) && isName(cursor.peek(1)) && !cursor.peek(1).startsLine;
}

export function parseStatementOrDeclaration(cursor: Cursor): Statement {
  const annotations = parseAnnotations(cursor);
  if (cursor.at("const")) return parseConstant(cursor, annotations);
  if (startsDeclaration(cursor)) return parseVariableOrInstance(cursor, annotations, parseType(cursor));
  return parseStatement(cursor, annotations);
}

/** The body of an `if`, `else` or `for`. */
function parseBranch(cursor: Cursor): Statement {
  const annotations = parseAnnotations(cursor);
  if (cursor.at("const") || startsDeclaration(cursor)) {
    refuse(cursor.token, "a declaration cannot stand alone here", "put it between '{' and '}'");
  }
  return parseStatement(cursor, annotations);
}

function parseStatement(cursor: Cursor, annotations: Annotation[]): Statement {
  cursor.descend();
  let statement: Statement;
  if (cursor.at("{")) {
    statement = parseBlock(cursor, annotations);
  } else if (cursor.at("for")) {
    statement = cursor.names.scoped(() => parseFor(cursor, annotations));
  } else {
    refuseAnnotations(annotations, "this statement");
    statement = parsePlainStatement(cursor);
  }
  cursor.nesting--;
  return statement;
}

function parsePlainStatement(cursor: Cursor): Statement {
  const start = cursor.token;
  const { text } = start;
  switch (text) {
    case ";":
      return { kind: "empty", span: cursor.take() };
    case "exit":
    case "break":
    case "continue":
      cursor.take();
      cursor.expect(";");
      return { kind: text, span: start };
    case "return": {
      cursor.take();
      const value = cursor.at(";") ? undefined : parseExpression(cursor);
      cursor.expect(";");
      return { kind: "return", value, span: cursor.spanFrom(start) };
    }
    case "if":
    case "switch": {
      cursor.take();
      cursor.expect("(");
      const value = parseExpression(cursor);
      cursor.expect(")");
      const span = cursor.spanFrom(start);
      if (text === "switch") return { kind: "switch", value, cases: cursor.braced(parseSwitchCase), span };
      const whenTrue = parseBranch(cursor);
      const whenFalse = cursor.accept("else") ? parseBranch(cursor) : undefined;
      return { kind: "if", condition: value, whenTrue, whenFalse, span };
    }
    default: {
      const statement = parseAssignmentOrCall(cursor);
      cursor.expect(";");
      return statement;
    }
  }
}

function parseAssignmentOrCall(cursor: Cursor): Statement {
  const start = cursor.token;
  if (!isName(start) && ![".", "(", "this"].includes(start.text)) cursor.fail("a statement");
  const target = parseUnary(cursor);
  const { text } = cursor.token;
  if (text === "=" || COMPOUND_OPERATORS.has(text)) {
    cursor.take();
    const operator = text === "=" ? undefined : (text.slice(0, -1) as BinaryOperator);
    return { kind: "assign", target, operator, value: parseExpression(cursor), span: cursor.spanFrom(start) };
  }
  if (target.kind !== "call") cursor.fail("'=' or '('");
  return { kind: "call", call: target, span: target.span };
}

function parseSwitchCase(cursor: Cursor): SwitchCase {
  const start = cursor.token;
  if (cursor.at("{")) cursor.fail("a label");
  const label = cursor.accept("default") ? undefined : parseExpression(cursor);
  const span = cursor.spanFrom(start);
  cursor.expect(":");
  return { label, body: cursor.at("{") || cursor.at("@") ? parseBlock(cursor) : undefined, span };
}

function parseForInit(cursor: Cursor): Statement {
  const annotations = parseAnnotations(cursor);
  if (annotations.length === 0 && !startsDeclaration(cursor)) return parseAssignmentOrCall(cursor);
  return parseVariable(cursor, annotations, parseType(cursor));
}

function parseFor(cursor: Cursor, annotations: Annotation[]): Statement {
  const span = cursor.take();
  cursor.expect("(");
  const init: Statement[] = [];
  if (!cursor.at(";")) {
    do init.push(parseForInit(cursor));
    while (cursor.accept(","));
  }
  const [variable] = init;
  if (init.length === 1 && variable?.kind === "variable" && !variable.value && cursor.accept("in")) {
    const collection = parseExpression(cursor);
    const high = cursor.accept("..") ? parseExpression(cursor) : undefined;
    cursor.expect(")");
    return { kind: "forIn", annotations, variable, collection, high, body: parseBranch(cursor), span };
  }
  cursor.expect(";");
  const condition = parseExpression(cursor);
  cursor.expect(";");
  const update = cursor.list(")", parseAssignmentOrCall);
  return { kind: "for", annotations, init, condition, update, body: parseBranch(cursor), span };
}
