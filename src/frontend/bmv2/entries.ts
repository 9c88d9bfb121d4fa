import { allOnes, prefixMask, wrap } from "../../base/bits.js";
import { present } from "../../base/invariant.js";
import { flipPriority, needsPriority, type FieldMatch } from "../../ir/match.js";
import type { Action, ActionCall, InitialEntry, TableKey } from "../../ir/program.js";
import { widthOf } from "../../ir/types.js";
import { parseHex } from "./operand-schema.js";
import type { JsonEntry, JsonTable } from "./schema.js";
import { fail, type Scope } from "./scope.js";
import { parseBytes } from "./transitions.js";

/** A table's actions, by id. */
export type TableActions = ReadonlyMap<number, Action>;

export function lowerActionCall(
  scope: Scope,
  json: JsonEntry["action_entry"],
  actions: TableActions,
): ActionCall {
  const { action_id: id, action_data: data } = json;
  const action =
    actions.get(id) ?? fail(scope, [json, "action_id"], `the table has no action with the id ${id}`);
  if (data.length !== action.data.length) {
    const counts = `${action.data.length}, not ${data.length}`;
    fail(scope, [json, "action_data"], `the number of arguments of '${action.name}' must be ${counts}`);
  }
  const args = action.data.map(({ name, variable }, index) => {
    const width = widthOf(variable.type);
    const value = parseHex(present(data[index]));
    if (wrap(value, width, value < 0n) === value) return wrap(value, width, false);
    return fail(scope, [data, index], `this does not fit the ${width} bits of '${name}'`);
  });
  return { action, args };
}

function lowerMatch(scope: Scope, json: JsonEntry["match_key"][number], key: TableKey): FieldMatch {
  const width = widthOf(key.value.type);
  const read = (written: string, name: string) =>
    parseBytes(scope, written, Math.ceil(width / 8), [json, name]) & allOnes(width);
  const keyMask = key.mask ?? allOnes(width);
  switch (json.match_type) {
    case "valid":
      return { kind: "exact", value: BigInt(json.key) };
    case "exact":
      return { kind: "exact", value: read(json.key, "key") & keyMask };
    case "lpm": {
      const prefixLength = json.prefix_length;
      if (prefixLength > width) fail(scope, [json, "prefix_length"], `the key has only ${width} bits`);
      return {
        kind: "lpm",
        value: read(json.key, "key") & keyMask & prefixMask(prefixLength, width),
        prefixLength,
      };
    }
    case "ternary": {
      const mask = read(json.mask, "mask") & keyMask;
      return { kind: "ternary", value: read(json.key, "key") & mask, mask };
    }
    case "range":
      return { kind: "range", low: read(json.start, "start"), high: read(json.end, "end") };
  }
}

function lowerMatches(
  scope: Scope,
  entry: JsonEntry,
  table: JsonTable,
  keys: readonly TableKey[],
): FieldMatch[] {
  const written = entry.match_key;
  if (written.length !== keys.length) {
    fail(scope, [written], `the number of fields to match must be ${keys.length}, not ${written.length}`);
  }
  return written.map((json, index) => {
    const wanted = present(table.key[index]).match_type;
    if (json.match_type !== wanted)
      fail(scope, [json, "match_type"], `the table matches this key as '${wanted}'`);
    return lowerMatch(scope, json, present(keys[index]));
  });
}

export function lowerEntries(
  scope: Scope,
  table: JsonTable,
  keys: readonly TableKey[],
  actions: TableActions,
): InitialEntry[] {
  const seen = new Set<string>();
  return (table.entries ?? []).map((json) => {
    if (table.type !== "simple") fail(scope, [json], "a table with an action profile cannot have 'entries'");
    if (keys.length === 0) fail(scope, [json], "a table without a key cannot have 'entries'");
    const match = lowerMatches(scope, json, table, keys);
    const priority = needsPriority(keys) ? flipPriority(json.priority) : 0;
    const identity = [priority, ...match.flatMap((field) => Object.values(field).map(String))].join();
    if (seen.has(identity)) fail(scope, [json.match_key], "an earlier entry has the same key");
    seen.add(identity);
    const span = json.source_info ? scope.positions.spanOf(json) : scope.span;
    return { ...lowerActionCall(scope, json.action_entry, actions), match, priority, isConst: true, span };
  });
}
