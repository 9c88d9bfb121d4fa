import type { Span } from "../base/source.js";
import type { ExternInstance, Procedure, Table } from "./program.js";
import type { Type } from "./types.js";

/**
 * Storage, known by its identity rather than its name. P4 has no recursion, so each variable exists once,
 * and any code that holds the object may use it.
 */
export interface Variable {
  /** For people only. A front end's own temporaries have the empty name. */
  readonly name: string;
  readonly type: Type;
  readonly span: Span;
}

export type Direction = "in" | "out" | "inout" | "none";

export type UnaryOperator = "!" | "~" | "-";

/**
 * Both operands have one type, except for shifts (any unsigned amount) and `++`. `==` and `!=` take any type.
 * `&&` and `||` short-circuit.
 */
export type BinaryOperator =
  | ("+" | "-" | "*" | "/" | "%" | "|+|" | "|-|")
  | ("&" | "|" | "^" | "<<" | ">>" | "++")
  | ("==" | "!=" | "<" | "<=" | ">" | ">=" | "&&" | "||");

export interface ExternArgument {
  /** The name of the parameter. */
  readonly name: string;
  readonly direction: Direction;
  readonly value: Expression;
}

type Shape =
  /** A scalar: 0 or 1 for bool, the member's index for an enum, and negative only if the type is signed. */
  | { kind: "constant"; value: bigint }
  | { kind: "string"; value: string }
  /** Zero in every field, with every header invalid. */
  | { kind: "default" }
  /** One value for each field or element, in the type's order. A header so made is valid. */
  | { kind: "aggregate"; values: readonly Expression[] }
  | { kind: "variable"; variable: Variable }
  | { kind: "field"; base: Expression; name: string }
  | { kind: "element"; base: Expression; index: Expression }
  /** In a parser, these reject with StackOutOfBounds if there is no such element. */
  | { kind: "next" | "last"; base: Expression }
  /** How many elements of a stack have been extracted, as bit<32>. */
  | { kind: "nextIndex"; base: Expression }
  /** As many bits as this expression's type has, from bit `low` upwards. */
  | { kind: "slice"; base: Expression; low: Expression }
  /** Of a header or a union. */
  | { kind: "isValid"; base: Expression }
  | { kind: "unary"; operator: UnaryOperator; operand: Expression }
  | { kind: "binary"; operator: BinaryOperator; left: Expression; right: Expression }
  | { kind: "conditional"; condition: Expression; whenTrue: Expression; whenFalse: Expression }
  /** Between any two scalar types: the operand's numeric value, wrapped into this type. */
  | { kind: "cast"; operand: Expression }
  /** Reads `offset` bits past the parser's cursor, without moving it. */
  | { kind: "lookahead"; offset: number }
  /** The packet's length in bytes, as bit<32>. */
  | { kind: "packetLength" }
  /** Applies the table, and is true if an entry matched. */
  | { kind: "tableHit"; table: Table }
  /** One argument for each parameter. Arguments are evaluated from left to right, and copied in and out. */
  | { kind: "call"; callee: Procedure; args: readonly Expression[] }
  /** A method of `instance`, or an extern function. The architecture gives it its meaning. */
  | { kind: "externCall"; name: string; instance?: ExternInstance; args: readonly ExternArgument[] };

export type Expression = Readonly<Shape & { type: Type; span: Span }>;

export type ExpressionOf<Kind extends Expression["kind"]> = Expression & { readonly kind: Kind };
