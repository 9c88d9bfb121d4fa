import type { Span } from "../base/source.js";
import type { BinaryOperator, Expression, Variable } from "./expressions.js";
import type { Action, Table } from "./program.js";

export type Block = readonly Statement[];

export interface SwitchCase<Label> {
  readonly labels: readonly Label[];
  readonly body: Block;
}

/** A node of a control-flow graph. Running off the end of its body leaves the graph. */
export interface GraphNode {
  readonly label: string;
  readonly body: Block;
}

type Shape =
  /** Starts a variable's life, with `value` or else undefined. */
  | { kind: "declare"; variable: Variable; value?: Expression }
  /** The target is located first, and once. With `operator`, this is a compound assignment. */
  | { kind: "assign"; target: Expression; value: Expression; operator?: BinaryOperator }
  /** Evaluates a call or applies a table, for the effect alone. */
  | { kind: "evaluate"; value: Expression }
  | { kind: "if"; condition: Expression; whenTrue: Block; whenFalse: Block }
  | { kind: "switch"; value: Expression; cases: readonly SwitchCase<bigint>[]; otherwise: Block }
  /** Applies the table, and branches on the action that ran. */
  | { kind: "switchAction"; table: Table; cases: readonly SwitchCase<Action>[]; otherwise: Block }
  /** While `condition` holds, runs `body` and then `update`. `continue` goes on at `update`. */
  | { kind: "loop"; condition: Expression; body: Block; update: Block }
  | { kind: "break" | "continue" | "exit" }
  | { kind: "return"; value?: Expression }
  /** Control flow with joins. It starts at the first node; `goto` names a node of the innermost graph. */
  | { kind: "graph"; nodes: readonly GraphNode[] }
  | { kind: "goto"; label: string }
  | { kind: "setValid" | "setInvalid"; header: Expression }
  | { kind: "pushFront" | "popFront"; stack: Expression; count: number }
  /** `varbitWidth` is the number of bits for the header's varbit field. */
  | { kind: "extract"; target: Expression; varbitWidth?: Expression }
  | { kind: "advance"; bits: Expression }
  | { kind: "verify"; condition: Expression; error: Expression }
  /** Emits a header if it is valid, or each header in a struct, union or stack. */
  | { kind: "emit"; value: Expression };

export type Statement = Readonly<Shape & { span: Span }>;

export type StatementOf<Kind extends Statement["kind"]> = Statement & { readonly kind: Kind };
