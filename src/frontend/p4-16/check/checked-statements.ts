import type { Span } from "../../../base/source.js";
import type { BinaryOperator } from "../../../ir/expressions.js";
import type { Expression } from "./checked-expressions.js";
import type { Action, Table, Variable } from "./checked.js";

/** Nested blocks are flattened, since variables are known by their identity. */
export type Block = readonly Statement[];

/** Labels that fall through are gathered in one case. */
export interface SwitchCase<Label> {
  readonly labels: readonly Label[];
  readonly body: Block;
}

type Shape =
  | { kind: "declare"; variable: Variable; value?: Expression }
  /** With `operator`, a compound assignment: `value` has the target's type, or is a shift's amount. */
  | { kind: "assign"; target: Expression; value: Expression; operator?: BinaryOperator }
  /** A call of any kind. */
  | { kind: "evaluate"; value: Expression }
  | { kind: "if"; condition: Expression; whenTrue: Block; whenFalse: Block }
  /** The labels are known at compile time, and have the value's type. */
  | { kind: "switch"; value: Expression; cases: readonly SwitchCase<Expression>[]; otherwise: Block }
  | { kind: "switchAction"; table: Table; cases: readonly SwitchCase<Action>[]; otherwise: Block }
  | { kind: "for"; initial: Block; condition: Expression; update: Block; body: Block }
  /** From `low` to `high`, both included. They have the variable's type. */
  | { kind: "forRange"; variable: Variable; low: Expression; high: Expression; body: Block }
  /** Over a stack, an array or a list, whose elements can be cast to the variable's type. */
  | { kind: "forEach"; variable: Variable; collection: Expression; body: Block }
  | { kind: "break" | "continue" | "exit" }
  | { kind: "return"; value?: Expression };

export type Statement = Readonly<Shape & { span: Span }>;

export type StatementOf<Kind extends Statement["kind"]> = Statement & { readonly kind: Kind };
