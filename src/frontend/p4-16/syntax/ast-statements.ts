import type { Span } from "../../../base/source.js";
import type { ConstantDeclaration, Instantiation, VariableDeclaration } from "./ast-declarations.js";
import type { Annotation, BinaryOperator, Expression, ExpressionOf } from "./ast-expressions.js";

export interface BlockStatement {
  readonly kind: "block";
  readonly annotations: readonly Annotation[];
  readonly statements: readonly Statement[];
  readonly span: Span;
}

export interface SwitchCase {
  /** Absent for `default`. */
  readonly label?: Expression;
  /** Absent if the case falls through. */
  readonly body?: BlockStatement;
  readonly span: Span;
}

type Shape =
  /** With `operator`, a compound assignment. The target is not yet known to be an l-value. */
  | { kind: "assign"; target: Expression; operator?: BinaryOperator; value: Expression }
  | { kind: "call"; call: ExpressionOf<"call"> }
  | { kind: "if"; condition: Expression; whenTrue: Statement; whenFalse?: Statement }
  | { kind: "empty" | "exit" | "break" | "continue" }
  | { kind: "return"; value?: Expression }
  | { kind: "switch"; value: Expression; cases: readonly SwitchCase[] }
  | {
      kind: "for";
      annotations: readonly Annotation[];
      init: readonly Statement[];
      condition: Expression;
      update: readonly Statement[];
      body: Statement;
    }
  /** `for (T x in collection)`, or with `high`, `for (T x in collection .. high)`. */
  | {
      kind: "forIn";
      annotations: readonly Annotation[];
      variable: VariableDeclaration;
      collection: Expression;
      high?: Expression;
      body: Statement;
    };

/** The parser takes any statement anywhere; which ones a parser state or a block may hold is checked later. */
export type Statement =
  | Readonly<Shape & { span: Span }>
  | BlockStatement
  | VariableDeclaration
  | ConstantDeclaration
  | Instantiation;

export type StatementOf<Kind extends Statement["kind"]> = Statement & { readonly kind: Kind };
