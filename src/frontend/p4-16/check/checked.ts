import type { Diagnostic } from "../../../base/diagnostics.js";
import type { Span } from "../../../base/source.js";
import type { Direction } from "../../../ir/expressions.js";
import type { Annotation } from "../../../ir/types.js";
import type { Argument, Expression, ExpressionOf, KeySet } from "./checked-expressions.js";
import type { Block, StatementOf } from "./checked-statements.js";
import type { ObjectType, Type, TypeVariable } from "./types.js";

/** Declarations are known by their identity. `span` is that of the name. */
export interface Declared {
  readonly name: string;
  /** Their `values` are numbers, strings and, for `@match`, the match kind's name. */
  readonly annotations: readonly Annotation[];
  readonly span: Span;
}

export interface Variable extends Declared {
  readonly kind: "variable";
  readonly type: Type;
}

export interface Parameter extends Declared {
  readonly kind: "parameter";
  readonly type: Type;
  readonly direction: Direction;
  readonly defaultValue?: Expression;
  readonly optional: boolean;
  /** Whether every use has a value at compile time: directionless, and not of an action. */
  readonly isCompileTime: boolean;
}

export interface Signature extends Declared {
  readonly typeParameters: readonly TypeVariable[];
  readonly parameters: readonly Parameter[];
  readonly returns: Type;
}

/** An extern's method or constructor, or an extern function. */
export interface Method extends Signature {
  readonly kind: "method";
  readonly isAbstract: boolean;
}

export interface FunctionDeclaration extends Signature {
  readonly kind: "function";
  readonly body: Block;
}

export interface Action extends Signature {
  readonly kind: "action";
  readonly body: Block;
}

export interface Instance extends Declared {
  readonly kind: "instance";
  readonly type: ObjectType;
  readonly value: ExpressionOf<"construct">;
  /** For an array of externs, how many there are. A reference to it has a stack type. */
  readonly count?: number;
  /** The bodies of an extern's abstract methods, and the instances declared beside them. */
  readonly members: readonly (FunctionDeclaration | Instance)[];
}

export interface ValueSet extends Declared {
  readonly kind: "valueSet";
  readonly element: Type;
  /** Known at compile time. */
  readonly size: Expression;
}

export interface TableKey {
  /** As the control plane knows it. */
  readonly name: string;
  readonly value: Expression;
  readonly matchKind: string;
  readonly annotations: readonly Annotation[];
  readonly span: Span;
}

/** In `actions`, the arguments are those of the parameters with a direction. Elsewhere they are all there. */
export interface ActionUse {
  readonly action: Action;
  readonly args: readonly Argument[];
  readonly annotations: readonly Annotation[];
  readonly span: Span;
}

export interface TableEntry {
  /** One for each of the table's keys. Their expressions are known at compile time. */
  readonly keys: readonly KeySet[];
  readonly action: ActionUse;
  /**
   * Set in every entry of a table in which any has `priority =`: as written, or derived with `priority_delta`.
   * Otherwise the earlier entry wins, unless `@priority` says differently.
   */
  readonly priority?: bigint;
  readonly isConst: boolean;
  readonly annotations: readonly Annotation[];
  readonly span: Span;
}

export interface TableProperty extends Declared {
  readonly value: Expression | ActionUse;
  readonly isConst: boolean;
}

export interface Table extends Declared {
  readonly kind: "table";
  readonly keys: readonly TableKey[];
  /** As written: `NoAction` is not added. */
  readonly actions: readonly ActionUse[];
  /** Absent if none is written. Then `noAction` is the default. */
  readonly defaultAction?: ActionUse;
  /** The program's `NoAction`, if it has one. */
  readonly noAction?: Action;
  readonly defaultIsConst: boolean;
  readonly entries: readonly TableEntry[];
  readonly entriesAreConst: boolean;
  readonly largestPriorityWins: boolean;
  /** Known at compile time. */
  readonly size?: Expression;
  /** Those that the language leaves to the architecture. */
  readonly properties: readonly TableProperty[];
}

export type SelectSet =
  KeySet | { readonly kind: "valueSet"; readonly valueSet: ValueSet; readonly span: Span };

export interface SelectCase {
  /** The sets take the state's keys in turn: one each, and a value set one for each of its fields. */
  readonly match: readonly SelectSet[];
  /** The name of a state, or "accept" or "reject". */
  readonly next: string;
  readonly span: Span;
}

/** A plain transition has no keys and one case; a missing one goes to "reject". */
export interface ParserState extends Declared {
  readonly body: Block;
  /** Scalars only: tuples are taken apart, here and in the cases. */
  readonly keys: readonly Expression[];
  readonly cases: readonly SelectCase[];
}

/** What a parser or a control declares, in the order written. */
export type Local = StatementOf<"declare"> | Instance | Action | Table | ValueSet;

export interface ExternDeclaration extends Declared {
  readonly kind: "extern";
  readonly typeParameters: readonly TypeVariable[];
  readonly constructors: readonly Method[];
  readonly methods: readonly Method[];
}

/** A package, or the type of a parser or a control, which has no body. */
export interface Prototype extends Declared {
  readonly kind: "package" | "parserType" | "controlType";
  readonly typeParameters: readonly TypeVariable[];
  readonly parameters: readonly Parameter[];
}

interface Programmable extends Declared {
  readonly typeParameters: readonly TypeVariable[];
  readonly parameters: readonly Parameter[];
  readonly constructorParameters: readonly Parameter[];
  readonly locals: readonly Local[];
}

export interface ParserDeclaration extends Programmable {
  readonly kind: "parser";
  readonly states: readonly ParserState[];
}

export interface ControlDeclaration extends Programmable {
  readonly kind: "control";
  readonly body: Block;
}

export type ObjectDeclaration = ExternDeclaration | Prototype | ParserDeclaration | ControlDeclaration;

export interface CheckedProgram {
  /** The instances and actions at the top level, in the order written. All else is reached through them. */
  readonly globals: readonly (Instance | Action)[];
  /** The headers that are declared with `@controller_header`. */
  readonly controllerHeaders: readonly Type[];
  /** The package instance named `main`. */
  readonly main?: Instance;
  /** The members of `error`. A value is its member's index. */
  readonly errors: readonly string[];
  readonly warnings: readonly Diagnostic[];
}
