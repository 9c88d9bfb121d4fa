import { refuse } from "../../../base/diagnostics.js";
import type * as ast from "../syntax/ast.js";
import { checkAnnotations } from "./annotations.js";
import { bindCall } from "./arguments.js";
import type { Action, ActionUse } from "./checked.js";
import { requireCompileTime } from "./compile-time.js";
import { attemptEach, type Context } from "./context.js";
import { abandon } from "./scope.js";

function resolveAction(context: Context, { name, global, span }: ast.ActionRef): Action {
  const meaning = context.scope.resolve(name, global, span);
  return meaning.kind === "action" ? meaning : refuse(span, `'${name}' is not an action`);
}

/** The `actions` property. Gives up on the table if one of them is wrong. */
export function checkActionList(context: Context, nodes: readonly ast.ActionRef[]): ActionUse[] {
  const seen = new Set<string>();
  const uses = attemptEach(context, nodes, (node) => {
    const { args: written = [], span } = node;
    const action = resolveAction(context, node);
    if (seen.has(action.name)) refuse(span, `an action named '${action.name}' is listed twice`);
    seen.add(action.name);
    const parameters = action.parameters.filter(({ direction }) => direction !== "none");
    const extra = written[parameters.length];
    if (extra && written.length <= action.parameters.length) {
      refuse(
        extra.span,
        "a parameter without a direction gets its value from the entries, not from this list",
      );
    }
    const { args } = bindCall(context, {
      callee: { ...action, parameters },
      kind: "action",
      args: written,
      span,
    });
    return { action, args, annotations: checkAnnotations(context, node.annotations), span };
  });
  return uses.length === nodes.length ? uses : abandon();
}

/** Whether two parts of checked expressions say the same, wherever they were written. */
function areAlike(left: unknown, right: unknown): boolean {
  if (left === right) return true;
  if (typeof left !== "object" || typeof right !== "object" || !left || !right) return false;
  const others = new Map<string, unknown>(Object.entries(right));
  return Object.entries(left).every(([key, value]) => {
    if (["declaration", "callee", "method", "table"].includes(key)) return value === others.get(key);
    return key === "span" || key === "order" || areAlike(value, others.get(key));
  });
}

/** The action of an entry, or the default action. */
export function checkActionCall(
  context: Context,
  node: ast.ActionRef,
  listed: readonly ActionUse[],
  use: "entry" | "default",
): ActionUse {
  const { span } = node;
  const action = resolveAction(context, node);
  const listing = listed.find((candidate) => candidate.action === action);
  if (!listing) refuse(span, `'${action.name}' is not among this table's actions`);
  const barring = use === "entry" ? "defaultonly" : "tableonly";
  if (listing.annotations.some(({ name }) => name === barring)) {
    const role = use === "entry" ? "an entry's action" : "the default action";
    refuse(span, `'${action.name}' is marked @${barring}, so it cannot be ${role}`);
  }
  const { args } = bindCall(context, { callee: action, kind: "action", args: node.args ?? [], span });
  for (const { parameter, value } of args) {
    if (parameter.direction === "none") {
      requireCompileTime(value, `the argument for '${parameter.name}'`);
    } else if (!areAlike(value, listing.args.find((argument) => argument.parameter === parameter)?.value)) {
      refuse(value.span, `the argument for '${parameter.name}' must be the same as in the list of actions`);
    }
  }
  return { action, args, annotations: [], span };
}

export function checkDefaultAction(
  context: Context,
  node: ast.Expression,
  listed: readonly ActionUse[],
): ActionUse {
  const callee = node.kind === "call" ? node.callee : node;
  if (callee.kind !== "name" || (node.kind === "call" && node.typeArguments)) {
    refuse(node.span, "'default_action' must be an action, with its arguments");
  }
  const args = node.kind === "call" ? node.args : undefined;
  return checkActionCall(context, { ...callee, args, annotations: [], span: node.span }, listed, "default");
}
