import { allOnes } from "../../base/bits.js";
import type { Expression } from "../../ir/expressions.js";
import { needsPriority } from "../../ir/match.js";
import type { ExternInstance, Setting, Table, TableKey } from "../../ir/program.js";
import { bits, widthOf } from "../../ir/types.js";
import { binary, callExtern, cast, constant, externInstance, truth } from "../shared/build.js";
import type { Actions, LoweredAction } from "./actions.js";
import { lowerFields } from "./calculations.js";
import { lowerActionCall, lowerEntries, type TableActions } from "./entries.js";
import { parseHex } from "./operand-schema.js";
import { Registry } from "./registry.js";
import { algorithmOf, namedAs } from "./resources.js";
import type { JsonPipeline, JsonTable } from "./schema.js";
import { fail, scopeAt, type Context, type Scope } from "./scope.js";
import { bitsOf, fieldNamed, headerNamed, patternOf, validityOf } from "./values.js";

export interface Profile {
  readonly instance: ExternInstance;
  readonly selectorKeys?: readonly Expression[];
}

export interface LoweredTable {
  readonly json: JsonTable;
  readonly table: Table;
  readonly listed: readonly LoweredAction[];
}

/** BMv2 chooses a group's member by the whole hash. */
const SELECTOR_WIDTH = 64;

function lowerProfile(scope: Scope, name: string, json: Pick<JsonTable, "max_size" | "selector">): Profile {
  const named = { name, annotations: [], span: scope.span };
  const { selector, max_size: size = 0 } = json;
  if (!selector) return { instance: externInstance(named, "action_profile", { size }) };
  const settings = { size, algorithm: algorithmOf(selector, scope.positions), outputWidth: SELECTOR_WIDTH };
  return {
    instance: externInstance(named, "action_selector", settings),
    selectorKeys: lowerFields(scope, selector.input),
  };
}

export function lowerProfiles(context: Context, pipelines: readonly JsonPipeline[]): Registry<Profile> {
  const profiles = new Registry<Profile>(context.positions, "action profile");
  for (const json of pipelines.flatMap((pipeline) => pipeline.action_profiles)) {
    profiles.add(json.name, lowerProfile(scopeAt(context, json), json.name, json), [json, "name"]);
  }
  for (const json of pipelines.flatMap((pipeline) => pipeline.tables)) {
    const name = json.act_prof_name;
    if (name === undefined || json.action_profile !== undefined || json.type === "simple") continue;
    profiles.add(name, lowerProfile(scopeAt(context, json), name, json), [json, "act_prof_name"]);
  }
  return profiles;
}

function profileOf(scope: Scope, json: JsonTable, profiles: Registry<Profile>): Profile | undefined {
  if (json.type === "simple") return undefined;
  const name =
    json.action_profile ?? json.act_prof_name ?? fail(scope, [json], "'action_profile' is missing");
  const profile = profiles.get(name, [json, "action_profile"]);
  if (json.type === "indirect_ws" && profile.selectorKeys === undefined) {
    fail(scope, [json, "type"], `the action profile '${name}' has no selector`);
  }
  return profile;
}

function lowerKey(scope: Scope, json: JsonTable["key"][number]): TableKey {
  const { span } = scope;
  if (json.match_type === "valid") {
    const value = cast(validityOf(scope, headerNamed(scope, json.target, [json, "target"])), bits(1));
    return { name: json.name ?? json.target, annotations: [], span, matchKind: "exact", value };
  }
  const value = patternOf(scope, bitsOf(scope, fieldNamed(scope, json.target), [json.target]), [json.target]);
  const name = json.name ?? json.target.join(".");
  const key = { name, annotations: [], span, matchKind: json.match_type, isInPlace: true };
  if (!json.mask) return { ...key, value };
  const width = widthOf(value.type);
  const mask = parseHex(json.mask) & allOnes(width);
  return { ...key, value: binary("&", value, constant(mask, bits(width), span)), mask };
}

function lowerKeys(scope: Scope, json: JsonTable): TableKey[] {
  const keys = json.key.map((key) => lowerKey(scope, key));
  const [prefix, second] = json.key.filter((key) => key.match_type === "lpm");
  if (second) fail(scope, [second], `table '${json.name}' has more than one 'lpm' key`);
  // Here the keys decide how entries rank, and in BMv2 the table's type does.
  const ranking = needsPriority(keys) ? ["ternary", "range"] : ["lpm"];
  if ((prefix || needsPriority(keys)) && !ranking.includes(json.match_type)) {
    fail(scope, [json, "match_type"], `the keys of table '${json.name}' do not fit '${json.match_type}'`);
  }
  return keys;
}

function listedActions(scope: Scope, json: JsonTable, actions: Actions): LoweredAction[] {
  const ids = json.action_ids;
  if (ids) return ids.map((id, index) => actions.get(id, [ids, index]));
  return json.actions.map(
    (name, index) =>
      actions.values().find(({ action }) => action.name === name) ??
      fail(scope, [json.actions, index], `there is no action '${name}'`),
  );
}

function counterOf(scope: Scope, json: JsonTable): ExternInstance | undefined {
  if (!json.with_counters) return undefined;
  const declared = scope.resources.counters.values();
  const bound = declared.find((counter) => counter.json.is_direct && counter.json.binding === json.name);
  const unnamed = namedAs(json, scope.positions);
  return bound?.instance ?? externInstance(unnamed, "direct_counter", { type: "packets_and_bytes" });
}

/** In the IR a direct meter gives its colour where an action reads it, so each action gets such a call. */
function withMeter(scope: Scope, json: JsonTable, listed: readonly LoweredAction[]) {
  const name = json.direct_meters;
  if (typeof name !== "string") return { metered: listed };
  const meter = scope.resources.meters.get(name, [json, "direct_meters"]);
  if (!meter.json.is_direct) fail(scope, [json, "direct_meters"], `the meter array '${name}' is not direct`);
  const target = meter.json.result_target ?? fail(scope, [meter.json], "'result_target' is missing");
  const result = fieldNamed(scope, target);
  if (result.kind !== "field") fail(scope, [target], "a meter's colour needs a field that can be written");
  const read = callExtern("read", { result: result.place }, meter.instance.span, meter.instance);
  const metered = listed.map((item) => ({
    ...item,
    action: { ...item.action, body: [read, ...item.action.body] },
  }));
  return { metered, meter: meter.instance };
}

export function lowerTable(
  context: Context,
  json: JsonTable,
  actions: Actions,
  profiles: Registry<Profile>,
): LoweredTable {
  const scope = scopeAt(context, json);
  const keys = lowerKeys(scope, json);
  const { metered: listed, meter } = withMeter(scope, json, listedActions(scope, json, actions));
  const byId: TableActions = new Map(listed.map((item) => [item.json.id, item.action]));
  const profile = profileOf(scope, json, profiles);
  const instances = { implementation: profile?.instance, counters: counterOf(scope, json), meters: meter };
  const properties = new Map<string, Setting>();
  for (const [name, instance] of Object.entries(instances)) {
    if (instance) properties.set(name, { kind: "instances", instances: [instance] });
  }
  if (json.support_timeout)
    properties.set("support_timeout", { kind: "value", value: truth(true, scope.span) });
  const initial = json.default_entry;
  const table: Table = {
    ...namedAs(json, context.positions),
    keys,
    selectorKeys: profile?.selectorKeys ?? [],
    actions: listed.map(({ action }) => ({ action, args: [], scope: "anywhere", annotations: [] })),
    defaultAction: initial && lowerActionCall(scope, initial, byId),
    defaultIsConst: initial !== undefined && (initial.action_const || initial.action_entry_const),
    entries: lowerEntries(scope, json, keys, byId),
    entriesAreConst: json.entries !== undefined,
    size: json.entries?.length ?? json.max_size ?? fail(scope, [json], "'max_size' is missing"),
    properties,
  };
  return { json, table, listed };
}
