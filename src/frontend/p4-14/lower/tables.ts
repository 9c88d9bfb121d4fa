import { wrap } from "../../../base/bits.js";
import { refuse } from "../../../base/diagnostics.js";
import type { Action, ActionCall, ExternInstance, Setting, Table, TableAction } from "../../../ir/program.js";
import { widthOf } from "../../../ir/types.js";
import type * as ast from "../syntax/ast.js";
import { callExtern, truth } from "../../shared/build.js";
import { constantValue } from "../syntax/fold.js";
import type { Actions } from "./actions.js";
import { inputsOf } from "./field-lists.js";
import { namedAs } from "./names.js";
import { resolveTarget } from "./references.js";
import type { Scope } from "./scope.js";
import { lowerKeys } from "./table-keys.js";

/** BMv2 gives a table one direct counter and one direct meter. */
function directOf<K extends "counter" | "meter">(
  scope: Scope,
  kind: K,
  table: ast.Table,
): ast.Kinds[K] | undefined {
  const [first, ...others] = scope.names.all(kind).filter(({ direct }) => direct?.text === table.name.text);
  for (const { name } of others) {
    scope.problems.warn(
      name.span,
      `'${table.name.text}' has a direct ${kind} already, so '${name.text}' is left out`,
    );
  }
  return first;
}

/** In the IR a direct meter gives its colour where an action reads it, so each action gets such a call. */
function metered(scope: Scope, meter: ast.Meter, action: Action): Action {
  const { text, span } = meter.name;
  const result = resolveTarget(
    scope,
    meter.result ?? refuse(span, `the direct meter '${text}' needs a 'result'`),
  );
  const read = callExtern(
    "read",
    { result: result.place },
    span,
    scope.resources.counterOrMeter("meter", meter),
  );
  return { ...action, body: [read, ...action.body] };
}

/** Without parentheses, every parameter is 0. */
function lowerDefaultCall(action: Action, { name, args }: ast.DefaultAction): ActionCall {
  if (args && args.length !== action.data.length) {
    refuse(
      name.span,
      `'${name.text}' has ${action.data.length} parameters, but is given ${args.length} arguments`,
    );
  }
  const values = args?.map(constantValue) ?? [];
  return {
    action,
    args: action.data.map(({ variable }, index) => wrap(values[index] ?? 0n, widthOf(variable.type), false)),
  };
}

function lowerActions(
  scope: Scope,
  actions: Actions,
  table: ast.Table,
  names: readonly ast.Name[],
  meter?: ast.Meter,
) {
  const listed = new Map<string, TableAction>();
  const list = (action: Action, allowed: TableAction["scope"]) => {
    const item = listed.get(action.name) ?? { action, args: [], scope: allowed, annotations: [] };
    listed.set(action.name, item);
    return item.action;
  };
  scope.problems.each(names, (name) => {
    if (listed.has(name.text)) refuse(name.span, `the action '${name.text}' is listed twice`);
    const action = actions.get(scope.names.get("action", name));
    return [list(meter ? metered(scope, meter, action) : action, "anywhere")];
  });
  const written = table.defaultAction;
  const defaultAction = scope.problems.attempt(() => {
    if (written === undefined) return { action: list(actions.noAction(), "defaultOnly"), args: [] };
    return lowerDefaultCall(
      list(actions.get(scope.names.get("action", written.name)), "defaultOnly"),
      written,
    );
  });
  return { actions: [...listed.values()], defaultAction, defaultIsConst: written?.isConst ?? false };
}

function lowerSelectorKeys(scope: Scope, calculation: ast.Calculation): Table["selectorKeys"] {
  const { items, withPayload } = inputsOf(scope, calculation);
  const { text, span } = calculation.name;
  if (withPayload) scope.problems.warn(span, `an action selector leaves the payload out of '${text}'`);
  return items.map(({ value }) => value);
}

export function lowerTable(scope: Scope, actions: Actions, table: ast.Table): Table {
  const { names, resources, problems } = scope;
  const profile = table.profile && names.get("action profile", table.profile);
  const selection = profile && resources.selectionOf(profile);
  const counter = directOf(scope, "counter", table);
  const meter = directOf(scope, "meter", table);
  const properties = new Map<string, Setting>();
  const attach = (name: string, instance: ExternInstance) =>
    properties.set(name, { kind: "instances", instances: [instance] });
  if (profile) attach("implementation", resources.profile(profile));
  if (counter) attach("counters", resources.counterOrMeter("counter", counter));
  if (meter) attach("meters", resources.counterOrMeter("meter", meter));
  if (table.supportsTimeout)
    properties.set("support_timeout", { kind: "value", value: truth(true, table.name.span) });
  for (const { text, span } of table.unknownProperties)
    problems.warn(span, `the table property '${text}' has no effect`);
  return {
    ...namedAs(table),
    keys: lowerKeys(scope, table),
    selectorKeys: selection ? lowerSelectorKeys(scope, selection.calculation) : [],
    ...lowerActions(scope, actions, table, (profile ?? table).actions, meter),
    entries: [],
    entriesAreConst: false,
    size: table.size,
    properties,
  };
}
