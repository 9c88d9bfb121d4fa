import type { Diagnostic } from "../../../base/diagnostics.js";
import type { Span } from "../../../base/source.js";
import type { UnaryOperator } from "../../../ir/expressions.js";
import type { Annotation, BitsType } from "../../../ir/types.js";

export interface Name {
  readonly text: string;
  readonly span: Span;
}

export type ArithmeticOperator = "+" | "-" | "*" | "/" | "%" | "&" | "|" | "^" | "<<" | ">>";
export type Comparison = "==" | "!=" | "<" | "<=" | ">" | ">=";

type Shape =
  | { kind: "number"; value: bigint; type?: BitsType }
  | { kind: "boolean"; value: boolean }
  | { kind: "name"; text: string }
  | { kind: "element"; base: Expression; index: Expression }
  | { kind: "field"; base: Expression; name: Name }
  | { kind: "valid"; operand: Expression }
  | { kind: "current"; offset: number; width: number }
  | { kind: "unary"; operator: UnaryOperator; operand: Expression }
  | { kind: "arithmetic"; operator: ArithmeticOperator; left: Expression; right: Expression }
  | { kind: "comparison"; operator: Comparison; left: Expression; right: Expression }
  | { kind: "logic"; operator: "&&" | "||"; left: Expression; right: Expression };

export type Expression = Readonly<Shape & { span: Span }>;

export type ExpressionOf<Kind extends Expression["kind"]> = Expression & { readonly kind: Kind };

export interface Declaration {
  readonly name: Name;
  readonly pragmas: readonly Annotation[];
}

export interface FieldDeclaration {
  readonly name: Name;
  /** Absent for the field of variable length. */
  readonly type?: BitsType;
  readonly saturates: boolean;
}

export interface HeaderType extends Declaration {
  readonly fields: readonly FieldDeclaration[];
  /** In bytes, of the whole header. */
  readonly length?: Expression;
  readonly maxLength?: number;
}

export interface Instance extends Declaration {
  readonly typeName: Name;
  /** Only a stack has a size. */
  readonly size?: number;
  readonly initializers: readonly { readonly field: Name; readonly value: bigint }[];
}

export interface FieldList extends Declaration {
  readonly entries: readonly Expression[];
}

export interface Calculation extends Declaration {
  readonly inputs: readonly Name[];
  readonly algorithm: Name;
  readonly outputWidth: number;
}

export interface CalculatedField {
  readonly field: Expression;
  readonly uses: readonly {
    readonly purpose: "update" | "verify";
    readonly calculation: Name;
    readonly condition?: Expression;
  }[];
}

export type ParserStatement =
  | { readonly kind: "extract"; readonly header: Expression; readonly span: Span }
  | { readonly kind: "set"; readonly target: Expression; readonly value: Expression; readonly span: Span };

/** Where a parser function goes on: at a parser function or a control, or with an exception. */
export interface Destination {
  readonly kind: "next" | "exception";
  readonly name: Name;
}

/** `default` has the mask 0. */
export interface ParserCase {
  readonly value: bigint | Name;
  readonly mask?: bigint;
  readonly destination: Destination;
  readonly span: Span;
}

/** A plain `return` has no keys and one case. */
export interface ParserFunction extends Declaration {
  readonly body: readonly ParserStatement[];
  readonly keys: readonly Expression[];
  readonly cases: readonly ParserCase[];
}

export interface ExceptionHandler extends Declaration {
  readonly body: readonly ParserStatement[];
  /** Absent if the packet is dropped. */
  readonly control?: Name;
}

/** A counter, a meter or a register. */
export interface Stateful extends Declaration {
  readonly direct?: Name;
  readonly static?: Name;
  readonly instanceCount?: number;
}

export interface Counter extends Stateful {
  readonly unit: string;
}

export interface Meter extends Counter {
  readonly result?: Expression;
  readonly preColor?: Expression;
}

export interface Register extends Stateful {
  /** The type of a cell, or the header type that lays it out. */
  readonly cell: BitsType | Name;
}

export interface Call {
  readonly name: Name;
  readonly args: readonly Expression[];
  readonly span: Span;
}

export interface Action extends Declaration {
  readonly parameters: readonly Name[];
  readonly body: readonly Call[];
}

export interface ActionProfile extends Declaration {
  readonly actions: readonly Name[];
  readonly size: number;
  readonly selector?: Name;
}

export interface ActionSelector extends Declaration {
  readonly key: Name;
  readonly mode?: Name;
  readonly type?: Name;
}

export interface TableRead {
  readonly value: Expression;
  readonly mask?: bigint;
  readonly matchKind: Name;
}

export interface DefaultAction {
  readonly name: Name;
  /** Absent if no parentheses were written. */
  readonly args?: readonly Expression[];
  readonly isConst: boolean;
}

export interface Table extends Declaration {
  readonly reads: readonly TableRead[];
  readonly actions: readonly Name[];
  readonly profile?: Name;
  readonly defaultAction?: DefaultAction;
  readonly size?: number;
  readonly supportsTimeout: boolean;
  readonly unknownProperties: readonly Name[];
}

export interface ApplyCase {
  readonly labels: readonly Name[];
  readonly body: readonly Statement[];
}

export type Statement = Readonly<
  { span: Span } & (
    | { kind: "apply"; table: Name; cases: readonly ApplyCase[] }
    | { kind: "if"; condition: Expression; whenTrue: readonly Statement[]; whenFalse: readonly Statement[] }
    | { kind: "call"; control: Name }
  )
>;

export interface Control extends Declaration {
  readonly body: readonly Statement[];
}

/** Each kind has names of its own. The keys are the words that messages use. */
export interface Kinds {
  "header type": HeaderType;
  header: Instance;
  metadata: Instance;
  "field list": FieldList;
  "field list calculation": Calculation;
  "value set": Declaration;
  "parser function": ParserFunction;
  "parser exception": ExceptionHandler;
  counter: Counter;
  meter: Meter;
  register: Register;
  action: Action;
  "action profile": ActionProfile;
  "action selector": ActionSelector;
  table: Table;
  control: Control;
  /** A target's own primitive, extern type or extern. */
  extension: Declaration;
}

export type Kind = keyof Kinds;

export interface Program {
  readonly declarations: { readonly [K in Kind]: Kinds[K][] };
  readonly calculatedFields: CalculatedField[];
  /** Every pragma, whatever it stands before. */
  readonly pragmas: Annotation[];
  readonly warnings: readonly Diagnostic[];
  /** The first token. */
  readonly span: Span;
}
