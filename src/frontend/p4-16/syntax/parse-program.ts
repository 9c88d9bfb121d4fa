import { InputError, refuse, type Diagnostic } from "../../../base/diagnostics.js";
import type { Token } from "../../preprocess/token.js";
import type * as ast from "./ast.js";
import { Cursor, isName } from "./cursor.js";
import { parseAnnotations, refuseAnnotations } from "./parse-annotations.js";
import { parseAction, parseBlockDeclaration } from "./parse-blocks.js";
import { parseNamedValue, skipType } from "./parse-expressions.js";
import {
  parseConstant,
  parseDeclarator,
  parseFunctionOrInstance,
  parseSignature,
  parseTypeParameters,
} from "./parse-objects.js";
import { parseType, parseTypeOrVoid, startsType } from "./parse-types.js";
import { TypeNames } from "./type-names.js";

type Annotations = readonly ast.Annotation[];

const MAX_SYNTAX_ERRORS = 10;

const RECORD_KINDS = new Map<string, ast.RecordDeclaration["kind"]>([
  ["struct", "struct"],
  ["header", "header"],
  ["header_union", "union"],
]);

function parseField(cursor: Cursor): ast.Field {
  const field = parseDeclarator(cursor, parseAnnotations(cursor), parseType(cursor));
  cursor.expect(";");
  return field;
}

function parseMembers<Member>(cursor: Cursor, member: () => Member, allowsTrailingComma = true): Member[] {
  cursor.expect("{");
  if (cursor.at("}")) cursor.fail("at least one member");
  return cursor.list("}", member, allowsTrailingComma);
}

function parseEnum(cursor: Cursor, annotations: Annotations): ast.EnumDeclaration {
  const underlying = cursor.peek(1).text === "{" ? undefined : parseType(cursor);
  const { text: name, span } = cursor.name();
  cursor.names.declareType(name);
  const members = parseMembers(cursor, () =>
    underlying ? parseNamedValue(cursor) : { name: cursor.name() },
  );
  return { kind: "enum", name, annotations, underlying, members, span };
}

/** A struct, header, union or enum, if one starts here. */
function parseDerivedType(
  cursor: Cursor,
  annotations: Annotations,
): ast.RecordDeclaration | ast.EnumDeclaration | undefined {
  if (cursor.accept("enum")) return parseEnum(cursor, annotations);
  const kind = RECORD_KINDS.get(cursor.token.text);
  if (kind === undefined) return undefined;
  cursor.take();
  const { text: name, span } = cursor.name();
  cursor.names.declareType(name);
  return cursor.names.scoped(() => {
    const typeParameters = parseTypeParameters(cursor);
    return { kind, name, annotations, typeParameters, fields: cursor.braced(parseField), span };
  });
}

function parseAlias(cursor: Cursor, annotations: Annotations): ast.Declaration[] {
  const kind = cursor.take().text === "typedef" ? "typedef" : "newType";
  const innerAnnotations = parseAnnotations(cursor);
  const inner = kind === "typedef" ? parseDerivedType(cursor, innerAnnotations) : undefined;
  if (inner === undefined) refuseAnnotations(innerAnnotations, "a type's name");
  const type: ast.TypeRef =
    inner === undefined
      ? parseType(cursor)
      : { kind: "named", name: inner.name, global: false, span: inner.span };
  const alias: ast.AliasDeclaration = { kind, ...parseDeclarator(cursor, annotations, type) };
  cursor.expect(";");
  cursor.names.declareType(alias.name);
  return inner === undefined ? [alias] : [inner, alias];
}

function parsePrototype(cursor: Cursor, annotations: Annotations, name: ast.Name): ast.Signature {
  const signature = cursor.names.scoped(() => parseSignature(cursor, annotations, name));
  cursor.expect(";");
  return signature;
}

function parseMethod(cursor: Cursor, externName: string): ast.Method {
  const annotations = parseAnnotations(cursor);
  const isAbstract = cursor.accept("abstract");
  const isConstructor = !isAbstract && isName(cursor.token) && cursor.peek(1).text === "(";
  if (isConstructor && !cursor.at(externName)) {
    refuse(
      cursor.token,
      `method '${cursor.token.text}' has no return type`,
      `a constructor is named '${externName}'`,
    );
  }
  const returns = isConstructor ? undefined : parseTypeOrVoid(cursor);
  return { ...parsePrototype(cursor, annotations, cursor.name()), returns, isAbstract };
}

function parseExtern(cursor: Cursor, annotations: Annotations): ast.Declaration {
  cursor.expect("extern");
  const following = cursor.peek(skipType(cursor, 0)).text;
  if (following !== "{" && following !== ";") {
    const returns = parseTypeOrVoid(cursor);
    const name = cursor.name();
    cursor.names.declareValue(name.text);
    return { kind: "externFunction", ...parsePrototype(cursor, annotations, name), returns };
  }
  const { text: name, span } = cursor.name();
  cursor.names.declareType(name);
  const isForward = cursor.accept(";");
  return cursor.names.scoped(() => {
    const typeParameters = isForward ? [] : parseTypeParameters(cursor);
    const methods = isForward ? [] : cursor.braced(() => parseMethod(cursor, name));
    return { kind: "extern", name, annotations, typeParameters, methods, isForward, span };
  });
}

function parseDeclaration(cursor: Cursor): ast.Declaration | ast.Declaration[] {
  const annotations = parseAnnotations(cursor);
  const { text } = cursor.token;
  switch (text) {
    case "const":
      return parseConstant(cursor, annotations);
    case "extern":
      return parseExtern(cursor, annotations);
    case "action":
      return parseAction(cursor, annotations);
    case "parser":
    case "control":
    case "package":
      return parseBlockDeclaration(cursor, annotations);
    case "typedef":
    case "type":
      return parseAlias(cursor, annotations);
  }
  if ((text === "error" || text === "match_kind") && cursor.peek(1).text === "{") {
    refuseAnnotations(annotations, `'${text}'`);
    const span = cursor.take();
    const members = parseMembers(cursor, () => cursor.name(), text !== "error");
    return { kind: text === "error" ? "error" : "matchKind", members, span };
  }
  const derived = parseDerivedType(cursor, annotations);
  if (derived !== undefined) return derived;
  if (text !== "void" && !isName(cursor.token) && !startsType(cursor)) cursor.fail("a declaration");
  return parseFunctionOrInstance(cursor, annotations);
}

/** These start a declaration only at the top level. */
const LANDMARKS = new Set([
  "header",
  "header_union",
  "struct",
  "enum",
  "extern",
  "parser",
  "control",
  "package",
]);

/** After an error, goes on to where a declaration surely starts, so that what follows is no noise. */
function skipToLandmark(cursor: Cursor, start: Token): void {
  const isLandmark = (token: Token): boolean => token.column === 1 && LANDMARKS.has(token.text);
  while (cursor.token.kind !== "end" && (cursor.token === start || !isLandmark(cursor.token))) cursor.take();
  cursor.nesting = 0;
}

/** Parses the preprocessor's tokens. Throws an InputError with the first syntax error of each declaration. */
export function parseProgram(tokens: readonly Token[]): ast.Program {
  const cursor = new Cursor(tokens, new TypeNames());
  const declarations: (ast.Declaration | ast.Declaration[])[] = [];
  const errors: Diagnostic[] = [];
  while (cursor.token.kind !== "end" && errors.length < MAX_SYNTAX_ERRORS) {
    const start = cursor.token;
    try {
      if (!cursor.accept(";")) declarations.push(parseDeclaration(cursor));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      errors.push(...error.diagnostics);
      skipToLandmark(cursor, start);
    }
  }
  if (errors.length > 0) throw new InputError(errors);
  return { declarations: declarations.flat(), span: cursor.token };
}
