import type { Span } from "../base/source.js";

export interface Annotation {
  readonly name: string;
  /** The body as written, without its brackets. Empty if there is none. */
  readonly text: string;
  /** The body's values, for the annotations whose body is a list of compile-time constants. */
  readonly values: readonly (bigint | string)[];
  /** Only for a body in square brackets: the key of each value if it has keys, and which are booleans. */
  readonly structure?: { readonly keys?: readonly string[]; readonly isBoolean: readonly boolean[] };
  readonly span: Span;
}

/** How the program declares a scalar that runs as its underlying type. Only the control plane cares. */
export type Declared =
  | { readonly kind: "newType"; readonly name: string; readonly annotations: readonly Annotation[] }
  | { readonly kind: "enum"; readonly name: string; readonly members: ReadonlyMap<string, bigint> };

export interface BoolType {
  readonly kind: "bool";
  readonly declared?: Declared;
}

/** `bit<W>` and `int<W>`. Serializable enums and new types appear as their underlying type. Width may be 0. */
export interface BitsType {
  readonly kind: "bits";
  readonly width: number;
  readonly signed: boolean;
  readonly declared?: Declared;
}

/** An enum without an underlying type, or `error`. A value is its member's index. */
export interface EnumType {
  readonly kind: "enum";
  readonly name: string;
  readonly members: readonly string[];
}

export interface VarbitType {
  readonly kind: "varbit";
  readonly maxWidth: number;
}

export interface Field {
  readonly name: string;
  readonly type: Type;
  readonly annotations: readonly Annotation[];
}

/** A header may hold structs. A tuple is a struct whose fields are named "0", "1" and so on. */
export interface RecordType {
  readonly kind: "struct" | "header" | "union";
  readonly name: string;
  readonly fields: readonly Field[];
  readonly annotations: readonly Annotation[];
}

/** A header stack, or an array of any other type. */
export interface StackType {
  readonly kind: "stack";
  readonly element: Type;
  readonly size: number;
}

/** Strings exist only as constant arguments of externs; `void` only as the type of a call. */
export interface OpaqueType {
  readonly kind: "string" | "void";
}

export type ScalarType = BoolType | BitsType | EnumType;

/** Types are compared by structure, never by identity. */
export type Type = ScalarType | VarbitType | RecordType | StackType | OpaqueType;

export const BOOL: BoolType = { kind: "bool" };
export const VOID: OpaqueType = { kind: "void" };
export const STRING: OpaqueType = { kind: "string" };

export function bits(width: number, signed = false): BitsType {
  return { kind: "bits", width, signed };
}

export function isScalar(type: Type): type is ScalarType {
  return type.kind === "bool" || type.kind === "bits" || type.kind === "enum";
}

export function isRecord(type: Type): type is RecordType {
  return type.kind === "struct" || type.kind === "header" || type.kind === "union";
}

export function isSigned(type: Type): boolean {
  return type.kind === "bits" && type.signed;
}

/** The bits that a value takes in a packet or a key, not counting varbit fields. */
export function widthOf(type: Type): number {
  switch (type.kind) {
    case "bool":
      return 1;
    case "bits":
      return type.width;
    case "enum":
      return 32;
    case "struct":
    case "header":
    case "union":
      return type.fields.reduce((sum, field) => sum + widthOf(field.type), 0);
    case "stack":
      return type.size * widthOf(type.element);
    default:
      return 0;
  }
}
