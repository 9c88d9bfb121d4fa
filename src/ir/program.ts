import type { Span } from "../base/source.js";
import type { Direction, Expression, Variable } from "./expressions.js";
import type { FieldMatch, MatchKind } from "./match.js";
import type { Block } from "./statements.js";
import type { Annotation, Type } from "./types.js";

/** Something that the control plane can name. */
export interface Named {
  /** The full control-plane name, as p4c gives it, without a leading dot. */
  readonly name: string;
  readonly annotations: readonly Annotation[];
  readonly span: Span;
}

/** Packets and objects (externs, parsers, controls) are no parameters here: they are bound already. */
export interface Parameter {
  readonly variable: Variable;
  readonly direction: Direction;
}

/** An action's parameter that entries give a value. */
export interface DataParameter extends Named {
  readonly variable: Variable;
}

export interface Action extends Named {
  readonly kind: "action";
  readonly parameters: readonly Parameter[];
  /** The directionless parameters, which come last in `parameters`. */
  readonly data: readonly DataParameter[];
  readonly body: Block;
}

/** One instance of a control, or a function with its type parameters bound. */
export interface Routine {
  readonly kind: "control" | "function";
  readonly name: string;
  readonly parameters: readonly Parameter[];
  readonly returns: Type;
  readonly body: Block;
  readonly span: Span;
}

/** The values that one key of a `select` case takes. The expressions have that key's type. */
export type KeySet =
  | { readonly kind: "any" }
  | { readonly kind: "value"; readonly value: Expression }
  | { readonly kind: "mask"; readonly value: Expression; readonly mask: Expression }
  | { readonly kind: "range"; readonly low: Expression; readonly high: Expression }
  /** Takes one key for each of its fields, and compares them under `masks` if given. */
  | { readonly kind: "valueSet"; readonly valueSet: ValueSet; readonly masks?: readonly bigint[] };

export interface SelectCase {
  /** The sets take the keys in turn: one each, but for a value set. */
  readonly match: readonly KeySet[];
  /** The name of a state of this parser, or "accept" or "reject". */
  readonly next: string;
  readonly span: Span;
}

/** The first case that matches is taken; if none does, the parser rejects with NoMatch. */
export interface ParserState {
  readonly name: string;
  readonly body: Block;
  /** Scalars only. A plain transition has no keys and one case. */
  readonly keys: readonly Expression[];
  readonly cases: readonly SelectCase[];
  readonly span: Span;
}

/** One instance of a parser. When a called parser rejects, so does its caller. */
export interface Parser {
  readonly kind: "parser";
  readonly name: string;
  readonly parameters: readonly Parameter[];
  /** Runs before the first state: the declarations of the parser's variables. */
  readonly body: Block;
  /** The start state comes first. */
  readonly states: readonly ParserState[];
  readonly span: Span;
}

export type Procedure = Action | Routine | Parser;

export interface ValueSet extends Named {
  readonly fields: readonly {
    readonly name: string;
    readonly width: number;
    readonly matchKind: MatchKind;
  }[];
  /** The type of a member, where the language has one. */
  readonly element?: Type;
  readonly size?: number;
}

export interface TableKey extends Named {
  readonly matchKind: MatchKind;
  /** A scalar. A mask written in the key is part of this expression. */
  readonly value: Expression;
  /** For a key written `field & constant`: entries are masked with it, too. */
  readonly mask?: bigint;
  /** Known to be matched where it lies, with no compiler left to copy it first. */
  readonly isInPlace?: boolean;
  /** A match kind that the program declares itself. `matchKind` only stands in, so it must not be run. */
  readonly foreignMatchKind?: string;
}

export interface TableAction {
  readonly action: Action;
  /** The arguments that the table gives to the parameters that have a direction. */
  readonly args: readonly Expression[];
  readonly scope: "anywhere" | "tableOnly" | "defaultOnly";
  readonly annotations: readonly Annotation[];
}

/** An action of a table, with an unsigned bit pattern for each of its data parameters. */
export interface ActionCall {
  readonly action: Action;
  readonly args: readonly bigint[];
  /** Where an argument holds an invalid header. No pattern stands for one, so the call must not be run. */
  readonly invalidHeaderAt?: Span;
}

export interface InitialEntry extends ActionCall {
  /** One for each key, of the kind that the key takes. */
  readonly match: readonly FieldMatch[];
  /** The larger wins. 0 in a table that needs none. */
  readonly priority: number;
  /** Whether the control plane may neither change nor delete it. */
  readonly isConst: boolean;
  readonly span: Span;
}

/** A compile-time value given to an extern's constructor or a table's property. */
export type Setting =
  | { readonly kind: "value"; readonly value: Expression }
  | { readonly kind: "instances"; readonly instances: readonly ExternInstance[] }
  | { readonly kind: "action"; readonly call: ActionCall };

export interface Table extends Named {
  readonly keys: readonly TableKey[];
  /** The keys of kind `selector`: they choose a member of a group, and entries do not match on them. */
  readonly selectorKeys: readonly Expression[];
  readonly actions: readonly TableAction[];
  /** One of `actions`. Absent if a miss runs nothing. */
  readonly defaultAction?: ActionCall;
  readonly defaultIsConst: boolean;
  readonly entries: readonly InitialEntry[];
  /** Whether the control plane may add no entries. */
  readonly entriesAreConst: boolean;
  readonly size?: number;
  /** The properties that only an architecture understands, such as `implementation` and `counters`. */
  readonly properties: ReadonlyMap<string, Setting>;
}

export interface ExternInstance extends Named {
  readonly typeName: string;
  readonly typeArguments: readonly Type[];
  /** The constructor's arguments, by parameter name. */
  readonly settings: ReadonlyMap<string, Setting>;
  /** Where the instance gives an abstract method a body. The IR does not hold such bodies. */
  readonly methodBodyAt?: Span;
}

/** A whole program, fully instantiated. The lists hold everything that can be reached from `blocks`. */
export interface Program {
  /** The type of the `main` package, such as "V1Switch". */
  readonly packageName: string;
  /** The package's parsers and controls by parameter name. Nested packages give dotted names: "ingress.ip". */
  readonly blocks: ReadonlyMap<string, Routine | Parser>;
  readonly tables: readonly Table[];
  readonly externs: readonly ExternInstance[];
  readonly valueSets: readonly ValueSet[];
  /** The members of `error`. A value is its member's index. */
  readonly errors: readonly string[];
  /** The headers that are declared with `@controller_header`, whether or not the program uses them. */
  readonly controllerHeaders?: readonly Type[];
  /** Those of `main`. */
  readonly annotations?: readonly Annotation[];
  /** Where `main` is declared. */
  readonly span: Span;
}
