import type { Span } from "../base/source.js";
import type { Size, SizeTerm } from "./sizes.js";
import type { BinaryOperator, Destination, UnaryOperator } from "./syntax/ast.js";
import type { Type } from "./types.js";
import type { Value } from "./values.js";

// A checked program: names are resolved, modules are gone, and every expression has its type.

export type BuiltinName =
  | `Array.${"create" | "get" | "getm" | "set" | "setm" | "update" | "update_complex"}`
  | `PairArray.${"create" | "update"}`
  | `Counter.${"create" | "add"}`
  | `Table.${"create" | "install" | "install_ternary" | "lookup"}`
  | `Payload.${"empty" | "parse"}`
  | `Sys.${"time" | "random" | "dequeue_depth"}`
  | "Event.delay"
  | "do_lucid_parsing";

export type ContextName = "self" | "recirculation_port" | "ingress_port" | "this";

/** The callee's size variables, in the caller's terms. */
export type SizeArguments = ReadonlyMap<SizeTerm, Size>;

export interface Loop {
  readonly index: SizeTerm;
  readonly bound: Size;
}

export type Expr = { readonly at: Span; readonly type: Type } & (
  | { readonly kind: "value"; readonly value: Value }
  | { readonly kind: "number"; readonly value: bigint }
  | { readonly kind: "sizeValue"; readonly of: Size }
  | { readonly kind: "local"; readonly slot: number }
  | { readonly kind: "top"; readonly top: TopValue }
  | { readonly kind: "context"; readonly name: ContextName }
  | { readonly kind: "routine"; readonly routine: Routine; readonly sizes: SizeArguments }
  | { readonly kind: "unary"; readonly operator: UnaryOperator; readonly operands: readonly [Expr] }
  | { readonly kind: "binary"; readonly operator: BinaryOperator; readonly operands: readonly [Expr, Expr] }
  /** A cast is the slice from bit 0. */
  | { readonly kind: "slice"; readonly low: Size; readonly operands: readonly [Expr] }
  | { readonly kind: "hash" | "checksum" | "compound"; readonly operands: readonly Expr[] }
  | { readonly kind: "flood"; readonly operands: readonly [Expr] }
  /** A record with one field replaced. */
  | { readonly kind: "with"; readonly index: number; readonly operands: readonly [Expr, Expr] }
  | { readonly kind: "item"; readonly index: Size; readonly operands: readonly [Expr] }
  | { readonly kind: "comprehension"; readonly loop: Loop; readonly body: Expr }
  /** Takes a value of its type from the front of the packet in a local. */
  | { readonly kind: "read"; readonly slot: number }
  | {
      readonly kind: "call";
      readonly callee: Callee;
      readonly operands: readonly Expr[];
      readonly unordered: boolean;
      sizes: SizeArguments;
    }
);

export type Callee =
  | { readonly kind: "builtin"; readonly name: BuiltinName }
  | { readonly kind: "extern"; readonly name: string }
  | { readonly kind: "routine"; readonly routine: Routine }
  | { readonly kind: "event"; readonly event: EventDefinition };

export type Test =
  | { readonly kind: "any" }
  | { readonly kind: "bits"; readonly value: bigint; readonly mask: bigint }
  | { readonly kind: "equal"; readonly to: Expr }
  | { readonly kind: "event"; readonly event: EventDefinition; readonly slots: readonly number[] };

export interface Case {
  readonly tests: readonly Test[];
  readonly body: readonly Step[];
}

export type Step = { readonly at: Span } & (
  | { readonly kind: "set"; readonly slot: number; readonly value: Expr }
  /** A parser returns the event that it generates, or nothing if it drops the packet. */
  | { readonly kind: "evaluate" | "return"; readonly value: Expr }
  | {
      readonly kind: "if";
      readonly condition: Expr;
      readonly then: readonly Step[];
      readonly otherwise: readonly Step[];
    }
  | { readonly kind: "match"; readonly subjects: readonly Expr[]; readonly cases: readonly Case[] }
  | { readonly kind: "for"; readonly loop: Loop; readonly body: readonly Step[] }
  /** The values stand between the texts. */
  | { readonly kind: "printf"; readonly texts: readonly string[]; readonly values: readonly Expr[] }
  | {
      readonly kind: "generate";
      readonly destination: Destination;
      readonly where?: Expr;
      readonly event: Expr;
    }
);

/** A global, or the parameter at this index. */
export type OrderRoot = TopValue | number;

/** The `[a < b; start <= a; end b]` of a function or an event. */
export interface DeclaredOrder {
  readonly pairs: readonly { left: OrderRoot | "start"; right: OrderRoot; strict: boolean }[];
  readonly ends: readonly OrderRoot[];
}

/** Anything with a body. Its parameters are its first locals. */
export interface Routine {
  readonly kind: "function" | "constructor" | "handler" | "memop" | "action" | "parser";
  /** With its modules, as the output shows it: `Module_name`. */
  readonly name: string;
  readonly at: Span;
  readonly parameters: readonly { readonly name: string; readonly type: Type }[];
  /** How many of an action's parameters come from its table's entry. */
  readonly dataCount: number;
  readonly order: DeclaredOrder;
  readonly body: readonly Step[];
}

export interface EventDefinition {
  /** With its modules, as the output shows it: `Module_name`. */
  readonly name: string;
  readonly at: Span;
  readonly packet: boolean;
  readonly parameters: readonly Type[];
  readonly order: DeclaredOrder;
  /** Its tag in a packet, if the program chooses one. */
  readonly number?: number;
  handler?: Routine;
  egress?: Routine;
}

/** A constant, an extern or a global. Each switch has its own value of it. */
export interface TopValue {
  readonly kind: "const" | "extern" | "global";
  /** With its modules: `Module.name`. */
  readonly name: string;
  readonly at: Span;
  readonly type: Type;
  /** Its place in `Program.tops`. */
  readonly index: number;
  readonly value?: Expr;
}

export interface Program {
  readonly tops: readonly TopValue[];
  readonly events: readonly EventDefinition[];
  /** By the names that a specification file uses: `Module.name`. */
  readonly eventsByName: ReadonlyMap<string, EventDefinition>;
  readonly parsers: ReadonlyMap<string, Routine>;
}

/** Marks the packets that carry an event which is no packet event. */
export const LUCID_ETHER_TYPE = 666n;
