// The sN-runtime.json files of the P4 tutorials.
import { Refusal, refuse } from "../../base/diagnostics.js";
import type { JsonPositions } from "../../base/json.js";
import { locationOf } from "../../base/source.js";
import type { TableInfo } from "../../control/catalog.js";
import { parseValue, type ValueField } from "../../control/literals.js";
import * as matches from "../../control/matches.js";
import type { NameIndex } from "../../control/names.js";
import type { ControlOperation } from "../../control/operations.js";
import { MAX_GROUP_ID, MAX_SESSION_ID, requireDistinct } from "../../control/replicas.js";
import { MAX_PRIORITY, type FieldMatch } from "../../ir/match.js";
import { MAX_RID, type Replica } from "../../ir/replication.js";
import type { Resolution } from "../resolution.js";
import { JsonValue } from "./json-value.js";

const LISTS = ["table_entries", "multicast_group_entries", "clone_session_entries"] as const;
/** These name the program, which a test has already. */
const PROGRAM_FIELDS = ["target", "p4info", "bmv2_json"] as const;
const ENTRY_FIELDS = [
  "table",
  "match",
  "priority",
  "default_action",
  "action_name",
  "action_params",
] as const;

const PAIRS = { lpm: "[value, prefix length]", ternary: "[value, mask]", range: "[low, high]" };

/** A value may stand alone in an array. A negative one is in two's complement. */
function valueOf(json: JsonValue, field: ValueField): bigint {
  const [only] = Array.isArray(json.value) && json.value.length === 1 ? json.items() : [];
  return (only ?? json).read((text) => {
    if (!/^-\d+$/.test(text)) return parseValue(text, field);
    const value = BigInt(text);
    if (BigInt.asIntN(field.width, value) === value) return BigInt.asUintN(field.width, value);
    throw new Refusal(`${text} does not fit in the ${field.width} bits of '${field.name}'`);
  });
}

function matchOf(json: JsonValue, key: matches.KeyField): FieldMatch {
  const { matchKind } = key;
  if (matchKind === "exact") return matches.exactMatch(key, valueOf(json, key));
  if (matchKind === "optional") return matches.ternaryMatch(key, valueOf(json, key), key.max);
  const [first, second, extra] = Array.isArray(json.value) ? json.items() : [];
  if (first === undefined || second === undefined || extra !== undefined) {
    return json.mustBe(`${PAIRS[matchKind]}, as it is matched by ${matchKind}`);
  }
  const value = valueOf(first, key);
  if (matchKind === "lpm")
    return matches.prefixMatch(key, value, second.wholeNumber("prefix length", key.width));
  if (matchKind === "ternary") return matches.ternaryMatch(key, value, valueOf(second, key));
  return json.at(() => matches.rangeMatch(key, value, valueOf(second, key)));
}

function bind<Field extends ValueField>(json: JsonValue, fields: NameIndex<Field>): Map<Field, JsonValue> {
  const bound = new Map<Field, JsonValue>();
  for (const [name, member] of json.members()) {
    const field = member.at(() => fields.find(name));
    if (bound.has(field)) refuse(member.span, `'${field.name}' is given twice`);
    bound.set(field, member);
  }
  return bound;
}

function matchesOf(json: JsonValue, table: TableInfo): FieldMatch[] {
  const given = bind(json, table.keys);
  return table.keys.items.map((key) => {
    const value = given.get(key);
    const match = value === undefined ? matches.wildcardMatch(key) : matchOf(value, key);
    return match ?? refuse(json.span, `the exact key '${key.name}' is not given`);
  });
}

function priorityOf(json: JsonValue, table: TableInfo): number {
  const priority = json.isAbsent ? 0 : json.wholeNumber("priority", MAX_PRIORITY);
  if (table.needsPriority === priority > 0) return priority;
  const cause = table.needsPriority ? "needs a 'priority' above 0" : "takes no 'priority'";
  return refuse(
    json.span,
    `table '${table.name}' ${cause}`,
    "one is for tables with a ternary, optional or range key",
  );
}

function tableOperation(json: JsonValue, { file, problems }: Resolution): ControlOperation {
  const entry = json.fields(ENTRY_FIELDS, problems);
  const table = entry.table.read((name) => file.catalog.tables.find(name).requireDirect());
  const isDefault = entry.default_action.flag();
  const action = entry.action_name.read((name) => table.findAction(name, isDefault ? "default" : "entry"));
  const given = bind(entry.action_params, action.parameters);
  const args = action.parameters.items.map((field) => {
    const value = given.get(field);
    return value
      ? valueOf(value, field)
      : refuse(entry.action_params.span, `the argument '${field.name}' is missing`);
  });
  const effect = action.choices.share({ kind: "action", action: action.name, args });
  const origin = locationOf(json.span);
  if (isDefault) {
    if (entry.match.members().size > 0) refuse(entry.match.span, "a default action has no 'match'");
    return { kind: "setDefault", table: table.name, effect, origin };
  }
  entry.table.at(() => table.requireKeys());
  const key = { match: matchesOf(entry.match, table), priority: priorityOf(entry.priority, table) };
  return { kind: "insertEntry", table: table.name, key, effect, origin };
}

function replicasOf(json: JsonValue, { file, problems }: Resolution): readonly Replica[] {
  if (json.isAbsent) json.mustBe("an array");
  const replicas = json.items().map((item) => {
    const { egress_port: port, instance } = item.fields(["egress_port", "instance"], problems);
    return {
      port: port.read((text) => file.catalog.parsePort(text)),
      rid: instance.isAbsent ? 0 : instance.wholeNumber("instance", MAX_RID),
    };
  });
  return json.at(() => requireDistinct(replicas));
}

function groupOperation(json: JsonValue, resolution: Resolution): ControlOperation {
  const entry = json.fields(["multicast_group_id", "replicas"], resolution.problems);
  const group = entry.multicast_group_id.wholeNumber("multicast group", MAX_GROUP_ID, 1);
  return { kind: "setMulticastGroup", group, replicas: replicasOf(entry.replicas, resolution) };
}

function sessionOperation(json: JsonValue, resolution: Resolution): ControlOperation {
  const entry = json.fields(["clone_session_id", "replicas", "packet_length_bytes"], resolution.problems);
  const id = entry.clone_session_id.wholeNumber("clone session", MAX_SESSION_ID);
  const { packet_length_bytes: written } = entry;
  const length = written.isAbsent ? 0 : written.wholeNumber("packet length", 2 ** 31 - 1);
  const session = {
    replicas: replicasOf(entry.replicas, resolution),
    maxLength: length === 0 ? undefined : length,
  };
  return { kind: "setCloneSession", id, session };
}

const TRANSLATORS = {
  table_entries: tableOperation,
  multicast_group_entries: groupOperation,
  clone_session_entries: sessionOperation,
};

export function includeRuntimeJson(json: unknown, positions: JsonPositions, resolution: Resolution): void {
  const { problems, steps } = resolution;
  const root = new JsonValue(json, "the file", positions);
  if (![...LISTS, ...PROGRAM_FIELDS].some((name) => root.members().has(name))) {
    refuse(root.span, "this JSON has no entries", "it needs 'table_entries', or P4Runtime's 'updates'");
  }
  const fields = root.fields([...LISTS, ...PROGRAM_FIELDS], problems);
  for (const list of LISTS) {
    for (const item of fields[list].items()) {
      const operation = problems.attempt(() => TRANSLATORS[list](item, resolution));
      if (operation !== undefined) steps.push({ kind: "control", operation, span: item.span });
    }
  }
}
