import { refuse } from "../../../base/diagnostics.js";
import type * as ast from "../syntax/ast.js";
import { checkAnnotations } from "./annotations.js";
import type { Expression } from "./checked-expressions.js";
import type { Action, ActionUse, Table, TableKey, TableProperty } from "./checked.js";
import { integerConstant, requireCount } from "./compile-time.js";
import { attempt, attemptEach, checkDistinct, type Context } from "./context.js";
import { describeType } from "./describe-type.js";
import { checkAs, checkExpression } from "./expressions.js";
import { keyName } from "./key-names.js";
import { abandon } from "./scope.js";
import { checkActionList, checkDefaultAction } from "./table-actions.js";
import { checkEntries } from "./table-entries.js";
import { isOpen, isScalar } from "./type-rules.js";
import { BOOL } from "./types.js";

const STANDARD_VALUES = ["default_action", "size", "largest_priority_wins", "priority_delta"];

/** Each property, with those that must stand before it. */
const PREREQUISITES = new Map([
  ["default_action", ["actions"]],
  ["entries", ["key", "actions"]],
]);

export function checkKeyType({ type, span }: Expression): void {
  if (!isScalar(type) && !isOpen(type)) refuse(span, `a table's key cannot have type ${describeType(type)}`);
}

function checkKey(context: Context, node: ast.KeyElement): TableKey {
  const value = checkExpression({ ...context, place: "key" }, node.value);
  checkKeyType(value);
  const { text, span } = node.matchKind;
  // A variable may well be named like a match kind, and does not hide it.
  const scope = context.scope.matchKinds.own(text) ? context.scope.matchKinds : context.scope;
  const kind = checkExpression({ ...context, scope }, { kind: "name", name: text, global: false, span });
  if (kind.kind !== "string" || kind.type.kind !== "matchKind") refuse(span, `'${text}' is not a match kind`);
  const annotations = checkAnnotations(context, node.annotations);
  return { name: keyName(value, annotations), value, matchKind: kind.value, annotations, span: node.span };
}

function checkKeys(context: Context, nodes: readonly ast.KeyElement[]): TableKey[] {
  const keys = attemptEach(context, nodes, (node) => checkKey(context, node));
  return keys.length === nodes.length ? keys : abandon();
}

function checkOrder(context: Context, properties: readonly ast.TableProperty[]): void {
  checkDistinct(
    context,
    "the property",
    properties.map(({ name, span }) => ({ text: name, span })),
  );
  attemptEach(context, [...properties.entries()], ([index, { name, span }]) => {
    const late = properties.slice(index).find((other) => PREREQUISITES.get(name)?.includes(other.name));
    if (late) refuse(span, `'${name}' must come after '${late.name}'`);
  });
}

function checkSize(context: Context, node: ast.Expression): Expression {
  return requireCount(checkExpression(context, node), "a table's size");
}

function checkLargestWins(context: Context, node: ast.Expression): boolean {
  const value = checkAs(context, node, BOOL);
  return value.kind === "constant" ? value.value === 1n : refuse(node.span, "this must be true or false");
}

function checkPriorityDelta(context: Context, node: ast.Expression): bigint {
  const delta = integerConstant(checkExpression(context, node), "'priority_delta'");
  return delta > 0n ? delta : refuse(node.span, "'priority_delta' must be positive");
}

function findNoAction(context: Context): Action | undefined {
  const meaning = context.scope.top.find("NoAction");
  return meaning?.kind === "action" && meaning.parameters.length === 0 && meaning.body.length === 0
    ? meaning
    : undefined;
}

/** A property may be one of the table's actions, written like the default action. */
function checkPropertyValue(context: Context, node: ast.Expression, listed: readonly ActionUse[]) {
  const callee = node.kind === "call" ? node.callee : node;
  const isAction = callee.kind === "name" && listed.some(({ action }) => action.name === callee.name);
  return isAction ? checkDefaultAction(context, node, listed) : checkExpression(context, node);
}

function checkOtherProperties(
  context: Context,
  nodes: readonly ast.TableProperty[],
  listed: readonly ActionUse[],
): TableProperty[] {
  const others = nodes.flatMap((node) =>
    node.kind === "value" && !STANDARD_VALUES.includes(node.name) ? [node] : [],
  );
  return attemptEach(context, others, ({ name, annotations, span, isConst, value }) => ({
    name,
    annotations: checkAnnotations(context, annotations),
    span,
    isConst,
    value: checkPropertyValue(context, value, listed),
  }));
}

export function declareTable(outer: Context, node: ast.TableDeclaration): Table {
  const context: Context = { ...outer, place: "table" };
  const { name, properties, span } = node;
  const property = (wanted: string): ast.TableProperty | undefined =>
    properties.find((own) => own.name === wanted);
  const valueOf = <T>(wanted: string, check: (inner: Context, value: ast.Expression) => T): T | undefined => {
    const found = property(wanted);
    return found?.kind === "value" ? attempt(context, () => check(context, found.value)) : undefined;
  };
  checkOrder(context, properties);
  const [keyNode, actionsNode, entriesNode] = [property("key"), property("actions"), property("entries")];
  const keys = keyNode?.kind === "key" ? attempt(context, () => checkKeys(context, keyNode.elements)) : [];
  if (actionsNode?.kind !== "actions") refuse(span, `the table '${name}' has no 'actions'`);
  const actions = checkActionList(context, actionsNode.actions);
  const defaultAction = valueOf("default_action", (inner, value) =>
    checkDefaultAction(inner, value, actions),
  );
  const largestPriorityWins = valueOf("largest_priority_wins", checkLargestWins) ?? true;
  const delta = valueOf("priority_delta", checkPriorityDelta) ?? 1n;
  const noAction = findNoAction(context);

  if (!keys) abandon();
  const areConst = entriesNode?.isConst ?? false;
  const rules = { keys, actions, areConst, priorityStep: largestPriorityWins ? -delta : delta };
  const table: Table = {
    kind: "table",
    name,
    annotations: checkAnnotations(context, node.annotations),
    span,
    keys,
    actions,
    defaultAction,
    noAction,
    defaultIsConst: property("default_action")?.isConst ?? false,
    entries: entriesNode?.kind === "entries" ? checkEntries(context, entriesNode.entries, rules) : [],
    entriesAreConst: areConst,
    largestPriorityWins,
    size: valueOf("size", checkSize),
    properties: checkOtherProperties(context, properties, actions),
  };
  context.scope.declare(name, table);
  if (!noAction && !property("default_action")) {
    refuse(
      span,
      `the table '${name}' has no default action, and there is no empty action NoAction()`,
      "include <core.p4>",
    );
  }
  return table;
}
