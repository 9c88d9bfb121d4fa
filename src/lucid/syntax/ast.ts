import type { Span } from "../../base/source.js";

// A Lucid program as it is written.

/** A name, with the modules that lead to it: `Array.get`. */
export interface Name {
  readonly text: string;
  readonly at: Span;
}

export type SizeSyntax = { readonly at: Span } & (
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "name"; readonly name: Name }
  /** `auto` has no name. */
  | { readonly kind: "hole"; readonly name?: string }
  | { readonly kind: "sum"; readonly left: SizeSyntax; readonly right: SizeSyntax }
);

export type TypeSyntax = { readonly at: Span } & (
  | { readonly kind: "void" | "bool" | "event" | "group" | "bitstring" | "any" }
  | { readonly kind: "int"; readonly size?: SizeSyntax }
  | { readonly kind: "memop"; readonly arity: number; readonly size: SizeSyntax }
  | { readonly kind: "hole"; readonly name?: string }
  | { readonly kind: "name"; readonly name: Name; readonly sizes: readonly SizeSyntax[] }
  | { readonly kind: "table" | "tuple"; readonly parts: readonly TypeSyntax[] }
  | { readonly kind: "record"; readonly fields: readonly Parameter[] }
  | { readonly kind: "vector"; readonly element: TypeSyntax; readonly length: SizeSyntax }
);

export interface Parameter {
  readonly type: TypeSyntax;
  readonly name: Name;
}

export type UnaryOperator = "!" | "-" | "~";
export type Comparison = "==" | "!=" | "<" | ">" | "<=" | ">=";
export type Arithmetic = "+" | "-" | "|+|" | "|-|" | "&" | "|" | "^^" | "<<" | ">>" | "^";
export type BinaryOperator = "&&" | "||" | Comparison | Arithmetic;

export interface FieldValue {
  readonly label: Name;
  readonly value: Expression;
}

export interface Call {
  readonly kind: "call";
  readonly at: Span;
  readonly callee: Name;
  readonly args: readonly Expression[];
  readonly unordered: boolean;
}

export type Expression = { readonly at: Span } & (
  | { readonly kind: "number"; readonly value: bigint; readonly size?: SizeSyntax }
  | { readonly kind: "bool"; readonly value: boolean }
  | { readonly kind: "name"; readonly name: Name }
  | Call
  | { readonly kind: "unary"; readonly operator: UnaryOperator; readonly operand: Expression }
  | {
      readonly kind: "binary";
      readonly operator: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | { readonly kind: "cast"; readonly size?: SizeSyntax; readonly operand: Expression }
  | { readonly kind: "slice"; readonly base: Expression; readonly high: SizeSyntax; readonly low: SizeSyntax }
  | { readonly kind: "sizeValue"; readonly of: SizeSyntax; readonly size?: SizeSyntax }
  | { readonly kind: "hash"; readonly size: SizeSyntax; readonly args: readonly Expression[] }
  | { readonly kind: "flood"; readonly port: Expression }
  | { readonly kind: "group" | "tuple" | "vector"; readonly items: readonly Expression[] }
  /** The actions of a `table_create`, whose data may differ in type. */
  | { readonly kind: "actions"; readonly items: readonly Expression[] }
  | { readonly kind: "record"; readonly base?: Expression; readonly fields: readonly FieldValue[] }
  | { readonly kind: "field"; readonly base: Expression; readonly label: Name }
  | { readonly kind: "index"; readonly base: Expression; readonly index: SizeSyntax }
  | { readonly kind: "comprehension"; readonly body: Expression; readonly range: Range }
);

/** `index < bound` */
export interface Range {
  readonly index: Name;
  readonly bound: SizeSyntax;
}

export type Pattern = { readonly at: Span } & (
  | { readonly kind: "any" }
  | { readonly kind: "number"; readonly value: bigint }
  | { readonly kind: "bits"; readonly value: bigint; readonly mask: bigint; readonly width: number }
  | { readonly kind: "constant"; readonly name: Name }
  | { readonly kind: "event"; readonly name: Name; readonly parameters: readonly Parameter[] }
);

export type Block = readonly Statement[];

export interface Branch {
  readonly at: Span;
  readonly patterns: readonly Pattern[];
  readonly body: Block;
}

export type Destination = "self" | "switch" | "port" | "ports";

export type Statement = { readonly at: Span } & (
  | { readonly kind: "local"; readonly variable: Parameter; readonly value: Expression }
  | { readonly kind: "assign"; readonly target: Expression; readonly value: Expression }
  | Call
  | { readonly kind: "return"; readonly value?: Expression }
  | { readonly kind: "if"; readonly condition: Expression; readonly then: Block; readonly otherwise: Block }
  | { readonly kind: "match"; readonly subjects: readonly Expression[]; readonly branches: readonly Branch[] }
  | { readonly kind: "for"; readonly range: Range; readonly body: Block }
  | { readonly kind: "printf"; readonly format: string; readonly args: readonly Expression[] }
  | {
      readonly kind: "generate";
      readonly destination: Destination;
      readonly where?: Expression;
      readonly event: Expression;
    }
  /** Without a variable, the bits are skipped. */
  | {
      readonly kind: "read";
      readonly type: TypeSyntax;
      readonly variable?: Name;
      readonly packet: Expression;
    }
  | { readonly kind: "drop" }
);

export type OrderSyntax =
  | { readonly kind: "<" | "<="; readonly left: Name; readonly right: Name }
  | { readonly kind: "end"; readonly last: Name };

/** What a declaration and a module's interface both say of a function, a constructor or an event. */
export interface Heading {
  readonly name: Name;
  readonly parameters: readonly Parameter[];
  readonly result: TypeSyntax;
  readonly order: readonly OrderSyntax[];
}

export interface TypeHeading {
  readonly name: Name;
  readonly sizes: readonly SizeSyntax[];
}

export type InterfaceEntry = { readonly name: Name } & (
  | ({ readonly kind: "function" | "constructor" | "event" } & Heading)
  | { readonly kind: "constant"; readonly type: TypeSyntax }
  | { readonly kind: "size" }
  | ({ readonly kind: "type"; readonly global: boolean; readonly definition?: TypeSyntax } & TypeHeading)
  | { readonly kind: "module"; readonly entries: readonly InterfaceEntry[] }
);

export type Declaration = { readonly name: Name } & (
  | { readonly kind: "const" | "global"; readonly type: TypeSyntax; readonly value: Expression }
  | { readonly kind: "extern" | "symbolic"; readonly type: TypeSyntax }
  | { readonly kind: "externFunction"; readonly parameters: readonly Parameter[] }
  /** A symbolic size has no value. */
  | { readonly kind: "size"; readonly value?: SizeSyntax }
  | ({ readonly kind: "type"; readonly definition: TypeSyntax } & TypeHeading)
  | ({ readonly kind: "event"; readonly packet: boolean; readonly number?: number } & Heading)
  | {
      readonly kind: "handler" | "egress" | "memop" | "parser";
      readonly parameters: readonly Parameter[];
      readonly body: Block;
    }
  | ({ readonly kind: "function" | "constructor"; readonly body: Block } & Heading)
  | ({ readonly kind: "action"; readonly data: readonly Parameter[]; readonly body: Block } & Heading)
  | {
      readonly kind: "module";
      readonly entries?: readonly InterfaceEntry[];
      readonly declarations: readonly Declaration[];
    }
  | { readonly kind: "alias"; readonly condition: Expression; readonly then: Name; readonly otherwise: Name }
);

/** The members of a union of nodes that can be of this kind. */
export type OfKind<Node extends { kind: string }, Kind extends Node["kind"]> = Node & { readonly kind: Kind };
