import type { Span } from "../../../base/source.js";

export interface Name {
  readonly text: string;
  readonly span: Span;
}

export interface NamedValue {
  readonly name: Name;
  readonly value: Expression;
}

/** `@name`, `@name(anything)`, `@pragma name anything`, or the structured `@name[...]`. */
export interface Annotation {
  readonly name: string;
  readonly structured: boolean;
  /** The body as written, without its brackets. Empty if there is none. */
  readonly text: string;
  /** The body, if it reads as a list of expressions. An empty body is an empty list. */
  readonly expressions?: readonly Expression[];
  /** The body, if it reads as a list of `name = expression`. */
  readonly pairs?: readonly NamedValue[];
  readonly span: Span;
}

type TypeShape =
  | { kind: "bool" | "error" | "matchKind" | "string" | "void" | "dontCare" }
  /** `int` without a width. */
  | { kind: "integer" }
  /** `bit<W>` and `int<W>`. A bare `bit` has the literal 1 for its width. */
  | { kind: "bits"; signed: boolean; width: Expression }
  | { kind: "varbit"; width: Expression }
  /** `global` is true after a leading dot. The name may turn out not to be a type's. */
  | { kind: "named"; name: string; global: boolean; typeArguments?: readonly TypeRef[] }
  /** `T[n]`, also when written after the declared name. */
  | { kind: "array"; element: TypeRef; size: Expression }
  | { kind: "list"; element: TypeRef }
  | { kind: "tuple"; elements: readonly TypeRef[] };

export type TypeRef = Readonly<TypeShape & { span: Span }>;

export type TypeRefOf<Kind extends TypeRef["kind"]> = TypeRef & { readonly kind: Kind };

export type UnaryOperator = "!" | "~" | "-" | "+";

export type BinaryOperator =
  | ("+" | "-" | "*" | "/" | "%" | "|+|" | "|-|")
  | ("&" | "|" | "^" | "<<" | ">>" | "++")
  | ("==" | "!=" | "<" | "<=" | ">" | ">=" | "&&" | "||");

export interface Argument {
  readonly name?: Name;
  /** `_` is a `dontCare` expression. */
  readonly value: Expression;
  readonly span: Span;
}

type ExpressionShape =
  /** `value` is never negative, and is not yet wrapped into the width. Without `width`, an `int`. */
  | { kind: "integer"; value: bigint; width?: number; signed: boolean }
  | { kind: "boolean"; value: boolean }
  /** The text between the quotes, with its backslashes as written. */
  | { kind: "string"; value: string }
  | { kind: "this" }
  /** `...`, alone or as an element of a list. */
  | { kind: "dots" }
  /** `{#}` */
  | { kind: "invalid" }
  /** `_`: only as an argument. */
  | { kind: "dontCare" }
  | { kind: "name"; name: string; global: boolean }
  /** `E.member`, `error.NoMatch`, `T.minSizeInBits`, and the `C.apply` of a direct application. */
  | { kind: "typeMember"; type: TypeRef; member: Name }
  | { kind: "member"; base: Expression; member: Name }
  | { kind: "index"; base: Expression; index: Expression }
  | { kind: "slice"; base: Expression; high: Expression; low: Expression }
  /** `base[low +: width]` */
  | { kind: "plusSlice"; base: Expression; low: Expression; width: Expression }
  | { kind: "list"; elements: readonly Expression[] }
  /** `{ a = 1, b = 2 }`. `hasDots` is true if it ends in `...`. */
  | { kind: "record"; fields: readonly NamedValue[]; hasDots: boolean }
  | { kind: "unary"; operator: UnaryOperator; operand: Expression }
  | { kind: "binary"; operator: BinaryOperator; left: Expression; right: Expression }
  | { kind: "conditional"; condition: Expression; whenTrue: Expression; whenFalse: Expression }
  | { kind: "cast"; type: TypeRef; operand: Expression }
  | { kind: "call"; callee: Expression; typeArguments?: readonly TypeRef[]; args: readonly Argument[] }
  /** `Type(args)`: an anonymous instance. */
  | { kind: "construct"; type: TypeRef; args: readonly Argument[] };

export type Expression = Readonly<ExpressionShape & { span: Span }>;

export type ExpressionOf<Kind extends Expression["kind"]> = Expression & { readonly kind: Kind };

type KeySetShape =
  /** `default` or `_` */
  | { kind: "any" }
  | { kind: "value"; value: Expression }
  | { kind: "mask"; value: Expression; mask: Expression }
  | { kind: "range"; low: Expression; high: Expression }
  /** `(a, b)`, and `(a &&& b)`, `(a .. b)` or `(_)` with one element. A plain `(a)` is a `value`. */
  | { kind: "tuple"; elements: readonly KeySet[] };

export type KeySet = Readonly<KeySetShape & { span: Span }>;
