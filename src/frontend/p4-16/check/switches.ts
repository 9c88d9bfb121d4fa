import { refuse } from "../../../base/diagnostics.js";
import { didYouMean } from "../../../base/suggest.js";
import type * as ast from "../syntax/ast.js";
import type { Expression } from "./checked-expressions.js";
import type { Block, Statement, SwitchCase } from "./checked-statements.js";
import type { Action, Table } from "./checked.js";
import { isCompileTime, requireCompileTime } from "./compile-time.js";
import { attempt, warn, type Context } from "./context.js";
import { describeType } from "./describe-type.js";
import { checkAs, checkExpression } from "./expressions.js";
import { checkBody } from "./statements.js";

interface Cases<Label> {
  readonly cases: SwitchCase<Label>[];
  readonly otherwise: Block;
}

/** `identify` gives what two equal labels have in common. */
function checkCases<Label>(
  context: Context,
  nodes: readonly ast.SwitchCase[],
  checkLabel: (node: ast.Expression) => Label,
  identify: (label: Label) => unknown,
): Cases<Label> {
  const cases: SwitchCase<Label>[] = [];
  const seen = new Set<unknown>();
  let labels: Label[] = [];
  for (const [index, { label: written, body }] of nodes.entries()) {
    const next = nodes[index + 1];
    if (!written) {
      if (next) refuse(next.span, "no label can follow 'default'");
      return { cases, otherwise: body ? checkBody(context, body) : [] };
    }
    attempt(context, () => {
      const label = checkLabel(written);
      if (seen.has(identify(label))) refuse(written.span, "this label stands twice in the switch");
      seen.add(identify(label));
      labels.push(label);
    });
    if (!body && next) continue;
    cases.push({ labels, body: body ? checkBody(context, body) : [] });
    labels = [];
  }
  return { cases, otherwise: [] };
}

function checkActionLabel(context: Context, table: Table, node: ast.Expression): Action {
  if (node.kind !== "name") refuse(node.span, "this label must be the name of an action, or 'default'");
  const meaning = context.scope.resolve(node.name, node.global, node.span);
  const actions = table.actions.map((use) => use.action);
  if (!table.defaultAction && table.noAction) actions.push(table.noAction);
  const action = actions.find((candidate) => candidate === meaning);
  if (action) return action;
  const hint = didYouMean(
    node.name,
    actions.map(({ name }) => name),
  );
  return refuse(node.span, `'${node.name}' is not an action of the table '${table.name}'`, hint);
}

export function checkSwitch(context: Context, node: ast.StatementOf<"switch">): Statement {
  const { span } = node;
  const value = checkExpression(context, node.value);
  if (value.kind === "actionRun") {
    const { table } = value;
    const checkLabel = (label: ast.Expression): Action => checkActionLabel(context, table, label);
    return {
      kind: "switchAction",
      table,
      ...checkCases(context, node.cases, checkLabel, (label) => label),
      span,
    };
  }
  const { type } = value;
  if (!["bits", "int", "enum", "error"].includes(type.kind)) {
    refuse(value.span, `a switch cannot choose by a value of type ${describeType(type)}`);
  }
  if (context.place === "action" && !isCompileTime(value)) {
    warn(context, span, "for BMv2, p4c cannot compile a switch in an action", "use 'if' and 'else'");
  }
  const checkLabel = (label: ast.Expression): Expression => {
    if (label.kind === "dots")
      refuse(label.span, "'...' cannot stand for a label", "to take any value, write 'default'");
    return requireCompileTime(checkAs(context, label, type), "a label");
  };
  const identify = (label: Expression): unknown => (label.kind === "constant" ? label.value : label);
  return { kind: "switch", value, ...checkCases(context, node.cases, checkLabel, identify), span };
}
