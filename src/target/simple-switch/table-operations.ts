import { Refusal } from "../../base/diagnostics.js";
import type {
  ControlOperation,
  ControlReply,
  EntryEffect,
  EntrySelector,
  StoredEntry,
} from "../../control/operations.js";
import type { Table } from "../../ir/program.js";
import { done, handleFrom, named, type Remote } from "./remote.js";
import { bool, i32, type Decoded, type Encoded } from "./thrift-codec.js";
import { decodeAction, decodeKey, encodeAction, encodeKey } from "./values.js";

type TableOperation = Extract<ControlOperation, { table: string }>;

/** simple_switch has one family of methods for each kind of effect. */
const METHODS = {
  action: { add: "bm_mt_add_entry", modify: "bm_mt_modify_entry", setDefault: "bm_mt_set_default_action" },
  member: {
    add: "bm_mt_indirect_add_entry",
    modify: "bm_mt_indirect_modify_entry",
    setDefault: "bm_mt_indirect_set_default_member",
  },
  group: {
    add: "bm_mt_indirect_ws_add_entry",
    modify: "bm_mt_indirect_ws_modify_entry",
    setDefault: "bm_mt_indirect_ws_set_default_group",
  },
} as const;

const EFFECT = { action: 1, member: 2, group: 3 } as const;

function encodeEffect(table: Table, effect: EntryEffect): Encoded[] {
  return effect.kind === "action" ? encodeAction([table], effect) : [i32(effect.handle)];
}

function decodeEffect(effect: Decoded): EntryEffect {
  const type = effect.field(1).number;
  if (type === EFFECT.member) return { kind: "member", handle: effect.field(4).unsigned };
  if (type === EFFECT.group) return { kind: "group", handle: effect.field(5).unsigned };
  return decodeAction(effect);
}

function decodeEntry(table: Table, entry: Decoded): StoredEntry {
  return {
    handle: entry.field(3).unsigned,
    ...decodeKey(table, entry),
    effect: decodeEffect(entry.field(4)),
  };
}

async function fetchEntry(
  { control, matchTypes }: Remote,
  table: Table,
  selector: EntrySelector,
): Promise<StoredEntry> {
  const answer = await ("handle" in selector
    ? control.on(table.name, "bm_mt_get_entry", i32(selector.handle))
    : control.on(table.name, "bm_mt_get_entry_from_key", ...encodeKey(table, selector, matchTypes)));
  return decodeEntry(table, answer.field(0));
}

async function fetchDefault({ control }: Remote, table: Table): Promise<EntryEffect | undefined> {
  try {
    const effect = (await control.on(table.name, "bm_mt_get_default_entry")).field(0);
    return effect.field(1).number === 0 ? undefined : decodeEffect(effect);
  } catch (error) {
    if (error instanceof Refusal && error.message.endsWith("NO_DEFAULT_ENTRY")) return undefined;
    throw error;
  }
}

export async function fetchEntries({ control }: Remote, table: Table): Promise<StoredEntry[]> {
  const answer = await control.on(table.name, "bm_mt_get_entries");
  return answer.field(0).items.map((entry) => decodeEntry(table, entry));
}

export async function applyTableOperation(remote: Remote, operation: TableOperation): Promise<ControlReply> {
  const table = named(remote.program.tables, operation.table);
  const call = (method: string, ...args: Encoded[]) => remote.control.on(table.name, method, ...args);
  const handleOf = async (entry: EntrySelector) =>
    i32("handle" in entry ? entry.handle : (await fetchEntry(remote, table, entry)).handle);
  const isIndirect = remote.resources.profiles.some(({ tables }) => tables.includes(table));
  const family = isIndirect ? "bm_mt_indirect" : "bm_mt";

  switch (operation.kind) {
    case "insertEntry": {
      const { key, effect } = operation;
      const [match, options] = encodeKey(table, key, remote.matchTypes);
      return handleFrom(call(METHODS[effect.kind].add, match, ...encodeEffect(table, effect), options));
    }
    case "modifyEntry": {
      const { entry, effect } = operation;
      return done(call(METHODS[effect.kind].modify, await handleOf(entry), ...encodeEffect(table, effect)));
    }
    case "deleteEntry":
      return done(call(`${family}_delete_entry`, await handleOf(operation.entry)));
    case "setEntryTimeout":
      return done(
        call(`${family}_set_entry_ttl`, await handleOf(operation.entry), i32(operation.milliseconds)),
      );
    case "setDefault":
      return done(call(METHODS[operation.effect.kind].setDefault, ...encodeEffect(table, operation.effect)));
    case "resetDefault":
      return done(call(`${family}_reset_default_entry`));
    case "clearTable":
      return done(call("bm_mt_clear_entries", bool(false)));
    case "readEntries": {
      if (operation.entry)
        return { kind: "entries", entries: [await fetchEntry(remote, table, operation.entry)] };
      const entries = await fetchEntries(remote, table);
      return { kind: "entries", entries, defaultEffect: await fetchDefault(remote, table) };
    }
  }
}
