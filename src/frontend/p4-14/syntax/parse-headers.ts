import { bits } from "../../../ir/types.js";
import { MAX_STACK_SIZE, MAX_WIDTH } from "../../p4-16/check/limits.js";
import type * as ast from "./ast.js";
import {
  integerSetting,
  parseConstant,
  parseExpression,
  parseInteger,
  parseParenthesized,
  parseReference,
} from "./parse-expressions.js";
import { missing, nameSetting, setting, type Reader } from "./reader.js";

// Header types, their instances, and lists of their fields.

/** `signed, saturating` */
export function parseAttributes(reader: Reader): string[] {
  const attributes: string[] = [];
  do {
    if (!reader.at("signed") && !reader.at("saturating")) reader.fail("'signed' or 'saturating'");
    attributes.push(reader.take().text);
  } while (reader.accept(","));
  return attributes;
}

/** `bit<8> name;`, as version 1.1 of the language writes a field. */
function parseTypedField(reader: Reader): ast.FieldDeclaration {
  const signed = reader.take().text === "int";
  let width = 1;
  if (signed || reader.at("<")) {
    reader.expect("<");
    width = /^[1-9]\d{0,4}$/.test(reader.token.text) ? Number(reader.take().text) : reader.fail("a width");
    reader.expect(">");
  }
  return reader.ended({ name: reader.name(), type: bits(width, signed), saturates: false });
}

function parseField(reader: Reader): ast.FieldDeclaration {
  if ((reader.at("bit") || reader.at("int")) && reader.peek(1).text !== ":") return parseTypedField(reader);
  const name = reader.name("the name of a field");
  reader.expect(":");
  const width = reader.accept("*") ? undefined : parseInteger(reader, "a field's width", 1, MAX_WIDTH);
  let attributes: string[] = [];
  if (reader.accept("(")) {
    attributes = parseAttributes(reader);
    reader.expect(")");
  }
  const type = width === undefined ? undefined : bits(width, attributes.includes("signed"));
  return reader.ended({ name, type, saturates: attributes.includes("saturating") });
}

export function parseHeaderType(reader: Reader, head: ast.Declaration): ast.HeaderType {
  const found = reader.properties("a header type", {
    fields: () => reader.braced(() => parseField(reader)),
    length: setting(parseExpression),
    max_length: integerSetting("'max_length'", 0, MAX_WIDTH / 8),
  });
  const fields = found.fields ?? missing(head.name, "fields");
  return { ...head, fields, length: found.length, maxLength: found.max_length };
}

/** `head` names the type, and the instance's own name comes next. */
export function parseHeader(reader: Reader, head: ast.Declaration): ast.Instance {
  const name = reader.name("the name of the header");
  let size: number | undefined;
  if (reader.accept("[")) {
    size = parseInteger(reader, "the size of a stack", 1, MAX_STACK_SIZE);
    reader.expect("]");
  }
  return reader.ended({ ...head, name, typeName: head.name, size, initializers: [] });
}

export function parseMetadata(reader: Reader, head: ast.Declaration): ast.Instance {
  const name = reader.name("the name of the metadata");
  const instance = { ...head, name, typeName: head.name, initializers: [] };
  if (!reader.at("{")) return reader.ended(instance);
  const initializers = reader.braced(() => ({ field: reader.name(), value: setting(parseConstant)(reader) }));
  reader.accept(";");
  return { ...instance, initializers };
}

export function parseFieldList(reader: Reader, head: ast.Declaration): ast.FieldList {
  const parseEntry = (): ast.Expression =>
    reader.at("payload") ? { kind: "name", text: "payload", span: reader.take() } : parseExpression(reader);
  return { ...head, entries: reader.braced(() => reader.ended(parseEntry())) };
}

export function parseCalculation(reader: Reader, head: ast.Declaration): ast.Calculation {
  const found = reader.properties("a field list calculation", {
    input: () => reader.nameList(),
    // Of several algorithms, the first is the one in use.
    algorithm: () => (reader.at("{") ? reader.nameList()[0] : nameSetting(reader)),
    output_width: integerSetting("'output_width'", 1, MAX_WIDTH / 2),
  });
  return {
    ...head,
    inputs: found.input?.length ? found.input : missing(head.name, "input"),
    algorithm: found.algorithm ?? missing(head.name, "algorithm"),
    outputWidth: found.output_width ?? missing(head.name, "output_width"),
  };
}

export function parseCalculatedField(reader: Reader): ast.CalculatedField {
  const field = parseReference(reader);
  const uses = reader.braced(() => {
    if (!reader.at("update") && !reader.at("verify")) reader.fail("'update' or 'verify'");
    const purpose = reader.take().text === "update" ? "update" : "verify";
    const calculation = reader.name("the name of a field list calculation");
    const condition = reader.accept("if") ? parseParenthesized(reader) : undefined;
    return reader.ended({ purpose, calculation, condition } as const);
  });
  return { field, uses };
}
