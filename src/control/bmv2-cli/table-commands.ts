import { requireSelector, type ActionInfo, type TableInfo } from "../catalog.js";
import type { EntrySelector } from "../operations.js";
import type { Arguments } from "./arguments.js";
import type { Command, CommandContext, Commands, Query } from "./command.js";
import { ARROW, readActionChoice, readArrow, readMatch, readPriority } from "./entry-arguments.js";
import { linesOr, query, showEffect, showEntry, showKeys, showSignature } from "./show.js";

export function readTable(args: Arguments, { catalog }: CommandContext): TableInfo {
  return catalog.tables.find(args.next("table"));
}

function readDirectTable(args: Arguments, context: CommandContext): TableInfo {
  return readTable(args, context).requireDirect();
}

function readIndirectTable(args: Arguments, context: CommandContext, kind = "member"): TableInfo {
  const table = readTable(args, context);
  const profile = table.requireProfile();
  if (kind === "group") requireSelector(profile);
  return table;
}

function readHandle(args: Arguments): EntrySelector {
  return { handle: args.number("entry handle") };
}

function addIndirect(kind: "member" | "group"): Command {
  return {
    usage: `TABLE KEY... => ${kind.toUpperCase()} [PRIORITY]`,
    translate(args, context) {
      const table = readIndirectTable(args, context, kind).requireKeys();
      const match = readMatch(args, table);
      readArrow(args, table);
      const effect = { kind, handle: args.number(`${kind} handle`) };
      const key = { match, priority: readPriority(args, table) };
      return { kind: "insertEntry", table: table.name, key, effect, origin: context.origin };
    },
  };
}

function setIndirectDefault(kind: "member" | "group"): Command {
  return {
    usage: `TABLE ${kind.toUpperCase()}`,
    translate(args, context) {
      const table = readIndirectTable(args, context, kind).name;
      const effect = { kind, handle: args.number(`${kind} handle`) };
      return { kind: "setDefault", table, effect, origin: context.origin };
    },
  };
}

function deleteEntry(read: typeof readTable): Command {
  return {
    usage: "TABLE HANDLE",
    translate: (args, context) => ({
      kind: "deleteEntry",
      table: read(args, context).name,
      entry: readHandle(args),
    }),
  };
}

function onWholeTable(kind: "resetDefault" | "clearTable", read: typeof readTable): Command {
  return { usage: "TABLE", translate: (args, context) => ({ kind, table: read(args, context).name }) };
}

function dumpEntry(table: TableInfo, entry: EntrySelector): Query {
  return query({ kind: "readEntries", table: table.name, entry }, "entries", ({ entries }) =>
    entries.map((found) => showEntry(found, table)).join("\n"),
  );
}

function describeTable(table: TableInfo): string {
  const profile = table.profile === undefined ? "" : `; action profile ${table.profile.name}`;
  return `${table.name}: keys ${showKeys(table)}${profile}`;
}

function describeActions(actions: readonly ActionInfo[]): string {
  return linesOr([...new Set(actions.map(showSignature))].sort(), "no actions");
}

export const TABLE_COMMANDS: Commands = {
  table_add: {
    usage: "TABLE ACTION KEY... => ARGUMENT... [PRIORITY]",
    translate(args, context) {
      const table = readDirectTable(args, context).requireKeys();
      const action = table.findAction(args.next("action"), "entry");
      const match = readMatch(args, table);
      readArrow(args, table);
      const effect = readActionChoice(args, action);
      const key = { match, priority: readPriority(args, table) };
      return { kind: "insertEntry", table: table.name, key, effect, origin: context.origin };
    },
  },
  table_set_default: {
    usage: "TABLE ACTION ARGUMENT...",
    translate(args, context) {
      const table = readDirectTable(args, context);
      const effect = readActionChoice(args, table.findAction(args.next("action"), "default"));
      return { kind: "setDefault", table: table.name, effect, origin: context.origin };
    },
  },
  table_modify: {
    usage: "TABLE ACTION HANDLE [=>] ARGUMENT...",
    translate(args, context) {
      const table = readDirectTable(args, context);
      const action = table.findAction(args.next("action"), "entry");
      const entry = readHandle(args);
      args.accept(ARROW);
      const effect = readActionChoice(args, action);
      return { kind: "modifyEntry", table: table.name, entry, effect, origin: context.origin };
    },
  },
  table_set_timeout: {
    usage: "TABLE HANDLE MILLISECONDS",
    translate: (args, context) => ({
      kind: "setEntryTimeout",
      table: readTable(args, context).name,
      entry: readHandle(args),
      milliseconds: args.number("timeout"),
    }),
  },
  table_delete: deleteEntry(readDirectTable),
  table_reset_default: onWholeTable("resetDefault", readDirectTable),
  table_clear: onWholeTable("clearTable", readTable),

  table_indirect_add: addIndirect("member"),
  table_indirect_add_with_group: addIndirect("group"),
  table_indirect_delete: deleteEntry(readIndirectTable),
  table_indirect_set_default: setIndirectDefault("member"),
  table_indirect_set_default_with_group: setIndirectDefault("group"),
  table_indirect_reset_default: onWholeTable("resetDefault", readIndirectTable),

  table_num_entries: {
    usage: "TABLE",
    translate(args, context) {
      const table = readTable(args, context).name;
      return query({ kind: "readEntries", table }, "entries", ({ entries }) => String(entries.length));
    },
  },
  table_dump: {
    usage: "TABLE",
    translate(args, context) {
      const table = readTable(args, context);
      return query({ kind: "readEntries", table: table.name }, "entries", ({ entries, defaultEffect }) => {
        const onMiss = defaultEffect === undefined ? "none" : showEffect(defaultEffect, table.actions);
        return [...entries.map((entry) => showEntry(entry, table)), `default: ${onMiss}`].join("\n");
      });
    },
  },
  table_dump_entry: {
    usage: "TABLE HANDLE",
    translate: (args, context) => dumpEntry(readTable(args, context), readHandle(args)),
  },
  table_dump_entry_from_key: {
    usage: "TABLE KEY... [PRIORITY]",
    translate(args, context) {
      const table = readTable(args, context).requireKeys();
      return dumpEntry(table, { match: readMatch(args, table), priority: readPriority(args, table) });
    },
  },

  table_info: {
    usage: "TABLE",
    translate(args, context) {
      const table = readTable(args, context);
      return `${describeTable(table)}\n${describeActions(table.actions.items)}`;
    },
  },
  table_show_actions: {
    usage: "TABLE",
    translate: (args, context) => describeActions(readTable(args, context).actions.items),
  },
  show_tables: {
    usage: "",
    translate: (_, { catalog }) => linesOr(catalog.tables.items.map(describeTable).sort(), "no tables"),
  },
  show_actions: {
    usage: "",
    translate: (_, { catalog }) =>
      describeActions(catalog.tables.items.flatMap((table) => table.actions.items)),
  },
};
