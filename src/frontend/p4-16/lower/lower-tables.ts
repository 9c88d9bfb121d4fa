import type { Expression } from "../../../ir/expressions.js";
import type * as ir from "../../../ir/program.js";
import { widthOf } from "../../../ir/types.js";
import { annotatedName, findAnnotation } from "../check/annotations.js";
import type { ActionUse, Table, TableKey, TableProperty } from "../check/checked.js";
import { checkKeyType } from "../check/tables.js";
import { lowerSetting } from "./instantiate.js";
import { lowerExpression } from "./lower-expressions.js";
import { namedAs } from "./names.js";
import type { Scope } from "./scope.js";
import { knownMatchKind, lowerActionCall, lowerEntries } from "./table-entries.js";
import { byIndex } from "./written-order.js";

function maskOf(key: Expression): bigint | undefined {
  if (key.kind !== "binary" || key.operator !== "&") return undefined;
  const mask = [key.right, key.left].find((operand) => operand.kind === "constant");
  return mask && BigInt.asUintN(widthOf(key.type), mask.value);
}

/** A cast to or from a new type needs no code, but P4Info shows the type that it gives. */
function lowerKeyValue(scope: Scope, { value, span }: TableKey): Expression {
  const lowered = lowerExpression(scope, value);
  if (value.kind !== "cast") return lowered;
  return { ...lowered, type: scope.lowering.types.lower(scope.resolve(value.type), span) };
}

function lowerKey(scope: Scope, key: TableKey): ir.TableKey {
  const { annotations, span } = key;
  const value = lowerKeyValue(scope, key);
  const lowered = { name: key.name, annotations, span, value, mask: maskOf(value) };
  const matchKind = knownMatchKind(key.matchKind);
  return matchKind
    ? { ...lowered, matchKind }
    : { ...lowered, matchKind: "ternary", foreignMatchKind: key.matchKind };
}

function lowerListedAction(scope: Scope, use: ActionUse): ir.TableAction {
  const { annotations } = use;
  const args = use.args
    .filter(({ parameter }) => parameter.direction !== "none")
    .sort(byIndex)
    .map(({ value }) => lowerExpression(scope, value));
  let allowed: ir.TableAction["scope"] = "anywhere";
  if (findAnnotation(annotations, "tableonly")) allowed = "tableOnly";
  if (findAnnotation(annotations, "defaultonly")) allowed = "defaultOnly";
  return { action: scope.actions.get(use.action, use.span)(), args, scope: allowed, annotations };
}

function lowerProperty(scope: Scope, property: TableProperty): [string, ir.Setting] {
  const { value } = property;
  if (!("kind" in value)) return [property.name, { kind: "action", call: lowerActionCall(scope, value) }];
  // p4c puts no instance path before the name of an extern that a property constructs.
  const named = annotatedName(property.annotations) === undefined ? undefined : namedAs("", property);
  return [property.name, lowerSetting(scope, scope.specialize(value), named)];
}

export function lowerTable(scope: Scope, table: Table): ir.Table {
  for (const { value } of table.keys) checkKeyType(scope.specialize(value));
  const keys = table.keys.map((key) => (key.matchKind === "selector" ? undefined : lowerKey(scope, key)));
  const selectors = table.keys.filter(({ matchKind }) => matchKind === "selector");
  const actions = table.actions.map((use) => lowerListedAction(scope, use));

  let defaultAction = table.defaultAction && lowerActionCall(scope, table.defaultAction);
  if (defaultAction === undefined && table.noAction !== undefined) {
    const action = scope.actions.get(table.noAction, table.span)();
    defaultAction = { action, args: [] };
    if (!actions.some((listed) => listed.action === action)) {
      actions.push({ action, args: [], scope: "defaultOnly", annotations: [] });
    }
  }

  const lowered: ir.Table = {
    ...namedAs(scope.path, table),
    keys: keys.filter((key) => key !== undefined),
    selectorKeys: selectors.map(({ value }) => lowerExpression(scope, value)),
    actions,
    defaultAction,
    defaultIsConst: table.defaultIsConst,
    entries: lowerEntries(scope, table, keys),
    entriesAreConst: table.entriesAreConst,
    size: table.size && scope.count(table.size, "a table's size"),
    properties: new Map(table.properties.map((property) => lowerProperty(scope, property))),
  };
  return scope.lowering.tables.add(lowered, scope.lowering.isInUse);
}
