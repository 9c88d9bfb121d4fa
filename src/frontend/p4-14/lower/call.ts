import { present } from "../../../base/invariant.js";
import type { Span } from "../../../base/source.js";
import type { Expression } from "../../../ir/expressions.js";
import type { Block } from "../../../ir/statements.js";
import type { BitsType } from "../../../ir/types.js";
import type * as ast from "../syntax/ast.js";
import { lowerAs, lowerValue, store, type Value } from "./expressions.js";
import { resolveObject, resolveTarget, type FixedField } from "./references.js";
import type { Scope } from "./scope.js";

/**
 * What a primitive takes in one position, which decides the width of an action's parameter that stands there.
 * `alike` is as wide as the `target`, `index` as the array needs, `word` has 32 bits and `flag` one. A `number`
 * says nothing of its width.
 */
export type Role =
  | ("target" | "alike" | "index" | "word" | "flag" | "number")
  | ("header" | "list" | "counter" | "meter" | "register");

export interface Primitive {
  readonly roles: readonly Role[];
  /** Whether the last argument may be left out. */
  readonly lastIsOptional?: boolean;
  readonly lower: (call: Call) => Block;
}

/** A call of a primitive that has the right number of arguments. */
export class Call {
  readonly span: Span;

  constructor(
    readonly scope: Scope,
    private readonly node: ast.Call,
  ) {
    this.span = node.span;
  }

  has(position: number): boolean {
    return position < this.node.args.length;
  }

  argument(position: number): ast.Expression {
    return present(this.node.args[position]);
  }

  target(position = 0): FixedField {
    return resolveTarget(this.scope, this.argument(position));
  }

  value(position: number, leastWidth = 0): Value {
    return lowerValue(this.scope, this.argument(position), leastWidth);
  }

  valueAs(position: number, type: BitsType): Expression {
    return lowerAs(this.scope, this.argument(position), type);
  }

  /** An argument in the type of the target. */
  alike(position: number): Expression {
    return this.valueAs(position, this.target().type);
  }

  object<K extends ast.Kind>(position: number, kind: K): ast.Kinds[K] {
    return resolveObject(this.scope, kind, this.argument(position));
  }

  /** Stores a value in the first argument. */
  store(value: Value): Block {
    return [store(this.target(), value, this.span)];
  }
}
