// Constants, variables, instances, functions and signatures: what several kinds of scope can declare.
import type * as ast from "./ast.js";
import type { Cursor } from "./cursor.js";
import { parseAnnotations } from "./parse-annotations.js";
import { parseArguments, parseExpression } from "./parse-expressions.js";
import { parseBlock } from "./parse-statements.js";
import { parseArraySuffixes, parseType, parseTypeOrVoid } from "./parse-types.js";

type Annotations = readonly ast.Annotation[];

/** The name after a type, with any `[size]` that follows it. */
export function parseDeclarator(cursor: Cursor, annotations: Annotations, type: ast.TypeRef): ast.Field {
  const { text: name, span } = cursor.name();
  return { name, annotations, type: parseArraySuffixes(cursor, type), span };
}

export function parseConstant(cursor: Cursor, annotations: Annotations): ast.ConstantDeclaration {
  cursor.expect("const");
  const declared = parseDeclarator(cursor, annotations, parseType(cursor));
  cursor.expect("=");
  const value = parseExpression(cursor);
  cursor.expect(";");
  cursor.names.declareValue(declared.name);
  return { kind: "constant", ...declared, value };
}

/** Stops before the semicolon. */
export function parseVariable(
  cursor: Cursor,
  annotations: Annotations,
  type: ast.TypeRef,
): ast.VariableDeclaration {
  const declared = parseDeclarator(cursor, annotations, type);
  const value = cursor.accept("=") ? parseExpression(cursor) : undefined;
  cursor.names.declareValue(declared.name);
  return { kind: "variable", ...declared, value };
}

export function parseVariableOrInstance(
  cursor: Cursor,
  annotations: Annotations,
  type: ast.TypeRef,
): ast.VariableDeclaration | ast.Instantiation {
  if (cursor.at("(")) return parseInstance(cursor, annotations, type);
  const variable = parseVariable(cursor, annotations, type);
  cursor.expect(";");
  return variable;
}

function parseInstance(cursor: Cursor, annotations: Annotations, type: ast.TypeRef): ast.Instantiation {
  const args = parseArguments(cursor);
  const declared = parseDeclarator(cursor, annotations, type);
  cursor.descend();
  const initializer = cursor.accept("=")
    ? cursor.names.scoped(() =>
        cursor.braced(() => parseFunctionOrInstance(cursor, parseAnnotations(cursor))),
      )
    : undefined;
  cursor.nesting--;
  cursor.expect(";");
  cursor.names.declareValue(declared.name);
  return { kind: "instance", ...declared, args, initializer };
}

export function parseFunctionOrInstance(
  cursor: Cursor,
  annotations: Annotations,
): ast.FunctionDeclaration | ast.Instantiation {
  const returns = parseTypeOrVoid(cursor);
  if (cursor.at("(")) return parseInstance(cursor, annotations, returns);
  const name = cursor.name();
  if (cursor.at(";") || cursor.at("=")) {
    cursor.fail("'('", "a variable can be declared only in a parser, control, action or function");
  }
  cursor.names.declareValue(name.text);
  return cursor.names.scoped(() => {
    const signature = parseSignature(cursor, annotations, name);
    return { kind: "function", ...signature, returns, body: parseBlock(cursor) };
  });
}

/** Declares them in the current scope. */
export function parseTypeParameters(cursor: Cursor): ast.Name[] {
  const names: ast.Name[] = [];
  if (!cursor.accept("<")) return names;
  do names.push(cursor.name("a type parameter"));
  while (cursor.accept(","));
  cursor.expectClosingAngle();
  for (const name of names) cursor.names.declareType(name.text);
  return names;
}

function parseParameter(cursor: Cursor): ast.Parameter {
  const annotations = parseAnnotations(cursor);
  const { text } = cursor.token;
  const direction = text === "in" || text === "out" || text === "inout" ? text : "none";
  if (direction !== "none") cursor.take();
  const { name, type, span } = parseDeclarator(cursor, annotations, parseType(cursor));
  const defaultValue = cursor.accept("=") ? parseExpression(cursor) : undefined;
  return { name, annotations, direction, type, defaultValue, span };
}

/** Declares them in the current scope. */
export function parseParameters(cursor: Cursor): ast.Parameter[] {
  cursor.expect("(");
  const parameters = cursor.list(")", parseParameter);
  for (const parameter of parameters) cursor.names.declareValue(parameter.name);
  return parameters;
}

/** What follows the name. The caller opens a scope for it. */
export function parseSignature(cursor: Cursor, annotations: Annotations, name: ast.Name): ast.Signature {
  const typeParameters = parseTypeParameters(cursor);
  const parameters = parseParameters(cursor);
  return { name: name.text, annotations, typeParameters, parameters, span: name.span };
}
