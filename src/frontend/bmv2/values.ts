import type { Expression } from "../../ir/expressions.js";
import type { Routine } from "../../ir/program.js";
import type { Statement } from "../../ir/statements.js";
import { bits, BOOL, widthOf } from "../../ir/types.js";
import { assign, callExtern, cast, member, temporary, truth, use } from "../shared/build.js";
import type { HeaderField, HeaderType } from "./header-types.js";
import { compare, exactly, integerOf, literal, saturated, unsigned, type Integer } from "./integers.js";
import type { FieldName } from "./operand-schema.js";
import type { At } from "./registry.js";
import type { Register } from "./resources.js";
import { fail, type Scope } from "./scope.js";

export type HeaderValue =
  | { readonly kind: "header"; readonly place: Expression; readonly type: HeaderType }
  | { readonly kind: "metadata"; readonly name: string; readonly type: HeaderType };

/** What an operand stands for. */
export type Value =
  | HeaderValue
  | { readonly kind: "number"; readonly value: Integer }
  | { readonly kind: "condition"; readonly value: Expression }
  | { readonly kind: "field"; readonly place: Expression; readonly field: HeaderField }
  | { readonly kind: "register cell"; readonly register: Register; readonly index: Integer }
  | { readonly kind: "union" | "stack"; readonly place: Expression };

export function headerAt(scope: Scope, place: Expression): HeaderValue {
  return { kind: "header", place, type: scope.storage.typeOf(place) };
}

export function headerNamed(scope: Scope, name: string, at: At): HeaderValue {
  const type = scope.storage.metadataTypes.get(name);
  if (type) return { kind: "metadata", name, type };
  return headerAt(scope, scope.storage.place("header", name, at, scope.span));
}

export function validityOf(scope: Scope, header: HeaderValue): Expression {
  if (header.kind === "metadata") return truth(true, scope.span);
  return { kind: "isValid", base: header.place, type: BOOL, span: scope.span };
}

export function fieldIn(scope: Scope, header: HeaderValue, name: string, at: At): Value {
  if (name === "$valid$") return { kind: "condition", value: validityOf(scope, header) };
  const field = header.type.fieldsByName.get(name, at);
  if (header.kind === "header") return { kind: "field", place: member(header.place, name), field };
  return { kind: "field", place: scope.storage.metadataField(header.name, field, scope.span), field };
}

export function fieldNamed(scope: Scope, written: FieldName): Value {
  const alias = scope.aliases.get(written.join("."));
  const name = alias ?? written;
  return fieldIn(scope, headerNamed(scope, name[0], [name, 0]), name[1], [name, 1]);
}

/** A field with its own width, as keys and hashes take it. */
export function bitsOf(scope: Scope, value: Value, at: At): Expression {
  if (value.kind === "field") return value.place;
  return value.kind === "condition" ? cast(value.value, bits(1)) : mismatch(scope, value, "a field", at);
}

export function mismatch(scope: Scope, value: Value, wanted: string, at: At): never {
  const found = value.kind === "metadata" ? "metadata" : `a ${value.kind}`;
  return fail(scope, at, `${wanted} is needed here, but this is ${found}`);
}

/** An extern gives its result through a parameter, so a function makes an expression of it. */
function readCell({ json, instance }: Register, position: Integer): Expression {
  const { span } = position;
  const result = temporary(bits(json.bitwidth), span);
  const argument = exactly(unsigned(position));
  const index = temporary(argument.type, span);
  const callee: Routine = {
    kind: "function",
    name: `${json.name}.read`,
    parameters: [{ variable: index, direction: "in" }],
    returns: result.type,
    body: [
      callExtern("read", { result: use(result, span), index: use(index, span) }, span, instance),
      { kind: "return", value: use(result, span), span },
    ],
    span,
  };
  return { kind: "call", callee, args: [argument], type: result.type, span };
}

export function asInteger(scope: Scope, value: Value, at: At): Integer {
  switch (value.kind) {
    case "number":
      return value.value;
    case "condition":
      return integerOf(value.value);
    case "register cell":
      return integerOf(readCell(value.register, value.index));
    case "field":
      if (value.field.type.kind === "bits") return integerOf(value.place);
      return fail(scope, at, `'${value.field.name}' has a variable length, so it cannot be used as a number`);
    default:
      return mismatch(scope, value, "a number", at);
  }
}

export function asCondition(scope: Scope, value: Value, at: At): Expression {
  if (value.kind === "condition") return value.value;
  return compare("!=", asInteger(scope, value, at), literal(0n, scope.span));
}

export function asHeader(scope: Scope, value: Value, at: At): HeaderValue {
  return value.kind === "header" || value.kind === "metadata"
    ? value
    : mismatch(scope, value, "a header", at);
}

/** Stores a number, cut or saturated to the target's width. */
export function store(scope: Scope, target: Value, value: Integer, at: At): Statement {
  if (target.kind === "register cell") {
    const { json, instance } = target.register;
    const args = { index: exactly(unsigned(target.index)), value: value.as(bits(json.bitwidth)) };
    return callExtern("write", args, scope.span, instance);
  }
  if (target.kind !== "field") return mismatch(scope, target, "a field to write", at);
  const { name, type, saturates } = target.field;
  if (type.kind !== "bits") fail(scope, at, `'${name}' has a variable length, so it cannot take a number`);
  return assign(target.place, (saturates ? saturated(value, type) : value).as(type));
}

/** A key's bit pattern. */
export function patternOf(scope: Scope, key: Expression, at: At): Expression {
  if (key.type.kind === "varbit") fail(scope, at, "a variable-length field cannot be a key");
  return cast(key, bits(widthOf(key.type)));
}
