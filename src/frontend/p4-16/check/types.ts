import type { Span } from "../../../base/source.js";
import type { Annotation } from "../../../ir/types.js";
import type { ObjectDeclaration, Table } from "./checked.js";

/** `int` is the arbitrary-precision type. */
export interface SimpleType {
  readonly kind: "bool" | "int" | "string" | "void" | "error" | "matchKind";
}

/** `bit<W>` and `int<W>`. */
export interface BitsType {
  readonly kind: "bits";
  readonly width: number;
  readonly signed: boolean;
}

export interface VarbitType {
  readonly kind: "varbit";
  readonly maxWidth: number;
}

/** Known by its identity. */
export interface EnumType {
  readonly kind: "enum";
  readonly name: string;
  /** Each member's value: its index, unless there is an underlying type. */
  readonly members: ReadonlyMap<string, bigint>;
  readonly underlying?: BitsType;
}

/** What `type` declares, known by its identity. A `typedef` leaves no trace. */
export interface NewType {
  readonly kind: "newType";
  readonly name: string;
  readonly underlying: Type;
  readonly annotations: readonly Annotation[];
}

/** A type parameter, known by its identity. */
export interface TypeVariable {
  readonly kind: "variable";
  readonly name: string;
}

export interface Field {
  readonly name: string;
  readonly type: Type;
  readonly annotations: readonly Annotation[];
  readonly span: Span;
}

export interface RecordDeclaration {
  readonly name: string;
  readonly typeParameters: readonly TypeVariable[];
  readonly annotations: readonly Annotation[];
}

export interface RecordType {
  readonly kind: "struct" | "header" | "union";
  readonly declaration: RecordDeclaration;
  readonly typeArguments: readonly Type[];
  /** With the type arguments filled in. */
  readonly fields: readonly Field[];
}

/** A header stack, or an array of any other type. */
export interface StackType {
  readonly kind: "stack";
  readonly element: Type;
  readonly size: number;
}

/** Also the type of a `{ a, b }` that nothing gives another type. */
export interface TupleType {
  readonly kind: "tuple";
  readonly elements: readonly Type[];
  /** True for such a `{ a, b }`, which can still become a struct, a header, a stack or a list. */
  readonly isLiteral?: boolean;
}

export interface ListType {
  readonly kind: "list";
  readonly element: Type;
}

/** An extern, parser, control or package. */
export interface ObjectType {
  readonly kind: "object";
  readonly declaration: ObjectDeclaration;
  /** One for each of the declaration's type parameters. */
  readonly typeArguments: readonly Type[];
}

/** A table, the result of applying it, and that result's `action_run`. */
export interface TableType {
  readonly kind: "table" | "tableResult" | "actionRun";
  readonly table: Table;
}

/** A value set used as a key set. */
export interface SetType {
  readonly kind: "set";
  readonly element: Type;
}

/**
 * `any` is `_`: it stays where a type argument is never needed, as for an omitted `@optional` argument.
 * `unknown` stands for whatever had an error, fits everywhere, and is in no checked program.
 */
export interface PlaceholderType {
  readonly kind: "any" | "unknown";
}

export type Type =
  | SimpleType
  | BitsType
  | VarbitType
  | EnumType
  | NewType
  | TypeVariable
  | RecordType
  | StackType
  | TupleType
  | ListType
  | ObjectType
  | TableType
  | SetType
  | PlaceholderType;

export const BOOL: Type = { kind: "bool" };
export const INT: Type = { kind: "int" };
export const STRING: Type = { kind: "string" };
export const VOID: Type = { kind: "void" };
export const ERROR: Type = { kind: "error" };
export const MATCH_KIND: Type = { kind: "matchKind" };
export const ANY: Type = { kind: "any" };
/** A type argument that is left out, as against one written `_`. */
export const OMITTED: Type = { kind: "any" };
export const UNKNOWN: Type = { kind: "unknown" };

export function bits(width: number, signed = false): BitsType {
  return { kind: "bits", width, signed };
}

export function isRecord(type: Type): type is RecordType {
  return type.kind === "struct" || type.kind === "header" || type.kind === "union";
}

/** The type under all new types and serializable enums. */
export function representationOf(type: Type): Type {
  if (type.kind === "newType") return representationOf(type.underlying);
  return type.kind === "enum" ? (type.underlying ?? type) : type;
}

/** The types that a value of this type is made of, each once for a stack or a list. */
export function componentsOf(type: Type): readonly Type[] {
  if (isRecord(type)) return type.fields.map((field) => field.type);
  if (type.kind === "tuple") return type.elements;
  return type.kind === "stack" || type.kind === "list" ? [type.element] : [];
}
