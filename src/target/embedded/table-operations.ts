import { present } from "../../base/invariant.js";
import type { ControlOperation, ControlReply, EntrySelector, StoredEntry } from "../../control/operations.js";
import type { TableEntry } from "../../engine/tables/entry.js";
import type { MatchTable } from "../../engine/tables/match-table.js";
import { created, DONE } from "./replies.js";

type TableOperation = Extract<ControlOperation, { table: string }>;

export function applyTableOperation(table: MatchTable, operation: TableOperation): ControlReply {
  switch (operation.kind) {
    case "insertEntry":
      return created(table.insert(operation.key, operation.effect, operation.origin).handle);
    case "modifyEntry":
      table.modify(table.entry(operation.entry), operation.effect, operation.origin);
      return DONE;
    case "deleteEntry":
      table.delete(table.entry(operation.entry));
      return DONE;
    case "setEntryTimeout":
      table.setTimeout(table.entry(operation.entry), operation.milliseconds);
      return DONE;
    case "setDefault":
      table.setDefault(operation.effect, operation.origin);
      return DONE;
    case "resetDefault":
      table.resetDefault();
      return DONE;
    case "clearTable":
      table.clear();
      return DONE;
    case "readEntries":
      return readEntries(table, operation.entry);
  }
}

function readEntries(table: MatchTable, selector: EntrySelector | undefined): ControlReply {
  function describe(entry: TableEntry): StoredEntry {
    const { handle, match, priority } = entry;
    return { handle, match, priority, effect: present(table.effectOf(entry)) };
  }
  if (selector !== undefined) return { kind: "entries", entries: [describe(table.entry(selector))] };
  return {
    kind: "entries",
    entries: table.entries().map(describe),
    defaultEffect: table.effectOf(undefined),
  };
}
