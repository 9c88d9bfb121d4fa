import { refuse } from "../../../base/diagnostics.js";
import type * as ast from "../syntax/ast.js";
import type { Expression } from "./checked-expressions.js";
import type { Block, Statement } from "./checked-statements.js";
import type { Variable } from "./checked.js";
import type { Context } from "./context.js";
import { describeType } from "./describe-type.js";
import { checkExpression } from "./expressions.js";
import { scalarsOf } from "./key-sets.js";
import { isOpen } from "./type-rules.js";

export function checkSelectKey({ type, span }: Expression): void {
  if (isOpen(type) || ["bits", "bool", "enum"].includes(type.kind)) return;
  const hint = type.kind === "newType" ? `cast it to ${describeType(type.underlying)}` : undefined;
  refuse(span, `'select' cannot choose by a value of type ${describeType(type)}`, hint);
}

export function checkKey(context: Context, node: ast.Expression): Expression {
  const key = checkExpression(context, node);
  scalarsOf(key).forEach(checkSelectKey);
  return key;
}

function writtenPartsOf(key: Expression): readonly Expression[] {
  return key.kind === "aggregate" ? key.values.flatMap(writtenPartsOf) : [key];
}

/**
 * Takes the keys apart into scalars. A tuple that is computed would be computed again for each of its elements, so
 * then `saves` first puts all the keys into variables, in order.
 */
export function splitKeys(written: readonly Expression[]): { saves: Block; keys: Expression[] } {
  const parts = written.flatMap(writtenPartsOf);
  const hasComputedTuple = parts.some(({ kind, type }) => type.kind === "tuple" && kind !== "reference");
  if (!hasComputedTuple) return { saves: [], keys: parts.flatMap(scalarsOf) };

  const saves: Statement[] = [];
  const keys = parts.flatMap((value) => {
    const { type, span } = value;
    const variable: Variable = { kind: "variable", name: "", annotations: [], type, span };
    saves.push({ kind: "declare", variable, value, span });
    return scalarsOf({ kind: "reference", declaration: variable, type, span });
  });
  return { saves, keys };
}
