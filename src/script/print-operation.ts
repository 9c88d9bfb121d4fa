// Control operations as the lines of a test.
import { allOnes, toHex } from "../base/bits.js";
import { Refusal } from "../base/diagnostics.js";
import { present } from "../base/invariant.js";
import type { Catalog, TableInfo } from "../control/catalog.js";
import { describeMatch, describeValue } from "../control/describe.js";
import type { KeyField } from "../control/matches.js";
import type { ActionChoice, ControlOperation, EntryKey, EntrySelector } from "../control/operations.js";
import { flipPriority, type FieldMatch } from "../ir/match.js";
import { printName, quoteUnless } from "./words.js";

type Words = readonly (string | number | bigint | undefined)[];
type OperationWith<Property extends string> = Extract<ControlOperation, Record<Property, string>>;

function unwritable(what: string): never {
  throw new Refusal(`no STF statement can ${what}`);
}

function commandName(name: string): string {
  return quoteUnless(/^[^\s#]+$/, name);
}

function matchInAdd(match: FieldMatch, key: KeyField): string {
  return `${printName(key.name)}:${describeMatch(match, key)}`;
}

function matchInCommand(match: FieldMatch, key: KeyField): string {
  if (match.kind === "range") return `${match.low}->${match.high}`;
  if (match.kind !== "ternary" || (match.mask !== 0n && match.mask !== allOnes(key.width))) {
    return describeMatch(match, key);
  }
  return `${describeValue(match.value, key)}&&&0x${match.mask.toString(16)}`;
}

function keysOf({ match }: EntryKey, table: TableInfo, print: typeof matchInAdd): string[] {
  return table.keys.items.map((key, index) => print(present(match[index]), key));
}

function callOf({ action, args }: ActionChoice, table: TableInfo): string {
  const { parameters } = table.actions.find(action);
  const named = parameters.items.map(
    (field, index) => `${printName(field.name)}:${describeValue(present(args[index]), field)}`,
  );
  return `${printName(action)}(${named.join(", ")})`;
}

function commandPriority({ priority }: EntryKey, table: TableInfo): number | undefined {
  if (!table.needsPriority) return undefined;
  const flipped = flipPriority(priority);
  return flipped >= 0 ? flipped : unwritable(`give such an entry the priority ${priority}`);
}

function handleOf(entry: EntrySelector): number {
  return "handle" in entry ? entry.handle : unwritable("change an entry by its key");
}

function insertion(operation: ControlOperation & { kind: "insertEntry" }, table: TableInfo): Words {
  const { key, effect } = operation;
  const names = new Set(table.keys.items.map(({ name }) => name));
  // `add` cannot tell keys of one name apart, and has no priorities below 0.
  if (effect.kind === "action" && names.size === key.match.length && key.priority >= 0) {
    const priority = table.needsPriority ? key.priority : undefined;
    return ["add", printName(table.name), priority, ...keysOf(key, table, matchInAdd), callOf(effect, table)];
  }
  const name = commandName(table.name);
  const keys = [...keysOf(key, table, matchInCommand), "=>"];
  const priority = commandPriority(key, table);
  if (effect.kind === "action") {
    return ["table_add", name, commandName(effect.action), ...keys, ...effect.args, priority];
  }
  const command = effect.kind === "group" ? "table_indirect_add_with_group" : "table_indirect_add";
  return [command, name, ...keys, effect.handle, priority];
}

function onTable(operation: OperationWith<"table">, table: TableInfo): Words {
  const name = commandName(table.name);
  const family = table.profile === undefined ? "table" : "table_indirect";
  switch (operation.kind) {
    case "insertEntry":
      return insertion(operation, table);
    case "modifyEntry": {
      const { effect, entry } = operation;
      if (effect.kind !== "action") unwritable("give an entry another member or group");
      return ["table_modify", name, commandName(effect.action), handleOf(entry), "=>", ...effect.args];
    }
    case "deleteEntry":
      return [`${family}_delete`, name, handleOf(operation.entry)];
    case "setEntryTimeout":
      return ["table_set_timeout", name, handleOf(operation.entry), operation.milliseconds];
    case "setDefault": {
      const { effect } = operation;
      if (effect.kind === "action") return ["setdefault", printName(table.name), callOf(effect, table)];
      return [
        `table_indirect_set_default${effect.kind === "group" ? "_with_group" : ""}`,
        name,
        effect.handle,
      ];
    }
    case "resetDefault":
      return [`${family}_reset_default`, name];
    case "clearTable":
      return ["table_clear", name];
    case "readEntries": {
      const { entry } = operation;
      if (entry === undefined) return ["table_dump", name];
      if ("handle" in entry) return ["table_dump_entry", name, entry.handle];
      const keys = keysOf(entry, table, matchInCommand);
      return ["table_dump_entry_from_key", name, ...keys, commandPriority(entry, table)];
    }
  }
}

function onProfile(operation: OperationWith<"profile">): Words {
  const name = commandName(operation.profile);
  switch (operation.kind) {
    case "createMember":
      return ["act_prof_create_member", name, commandName(operation.action.action), ...operation.action.args];
    case "modifyMember": {
      const { action, args } = operation.action;
      return ["act_prof_modify_member", name, commandName(action), operation.member, ...args];
    }
    case "deleteMember":
      return ["act_prof_delete_member", name, operation.member];
    case "createGroup":
      return ["act_prof_create_group", name];
    case "readProfile":
      return ["act_prof_dump", name];
    case "deleteGroup":
      return ["act_prof_delete_group", name, operation.group];
    case "addToGroup":
      return ["act_prof_add_member_to_group", name, operation.member, operation.group];
    case "removeFromGroup":
      return ["act_prof_remove_member_from_group", name, operation.member, operation.group];
  }
}

function onExtern(operation: OperationWith<"name">, catalog: Catalog): Words {
  const name = commandName(operation.name);
  switch (operation.kind) {
    case "readRegister":
      return ["register_read", name, operation.index];
    case "writeRegister":
      if (operation.index !== undefined) return ["register_write", name, operation.index, operation.value];
      return operation.value === 0n ? ["register_reset", name] : unwritable("fill a register with one value");
    case "readCounter":
      return ["counter_read", name, operation.index];
    case "writeCounter": {
      const { index, packets, bytes } = operation;
      if (index !== undefined) return ["counter_write", name, index, packets, bytes];
      return packets + bytes === 0n ? ["counter_reset", name] : unwritable("fill a counter with one value");
    }
    case "readMeter":
      return ["meter_get_rates", name, operation.index];
    case "setMeter": {
      const { index, rates } = operation;
      if (rates.length === 0) unwritable("take a meter's rates away");
      const command = index === undefined ? "meter_array_set_rates" : "meter_set_rates";
      return [command, name, index, ...rates.map((rate) => `${rate.unitsPerMicrosecond}:${rate.burst}`)];
    }
    case "addToValueSet":
    case "removeFromValueSet":
      return [operation.kind === "addToValueSet" ? "pvs_add" : "pvs_remove", name, operation.value];
    case "readValueSet":
      return ["pvs_get", name];
    case "clearValueSet":
      return ["pvs_clear", name];
    case "setCrcParameters": {
      const { polynomial, initial, finalXor, reflectData, reflectRemainder } = operation.parameters;
      const width = catalog.hashes.find(operation.name).algorithm === "crc16_custom" ? 16 : 32;
      const numbers = [polynomial, initial, finalXor].map((value) => `0x${value.toString(16)}`);
      return [`set_crc${width}_parameters`, name, ...numbers, `${reflectData}`, `${reflectRemainder}`];
    }
    case "setToeplitzKey":
      return ["set_toeplitz_hash_key", name, toHex(operation.key)];
  }
}

function portsOf({ ports, lags }: { ports: readonly number[]; lags: readonly number[] }): Words {
  return lags.length === 0 ? ports : [...ports, "|", ...lags];
}

function wordsOf(operation: ControlOperation, catalog: Catalog): Words {
  if ("table" in operation) return onTable(operation, catalog.tables.find(operation.table));
  if ("profile" in operation) return onProfile(operation);
  if ("name" in operation) return onExtern(operation, catalog);
  switch (operation.kind) {
    case "createMulticastGroup":
      return ["mc_mgrp_create", operation.group];
    case "destroyMulticastGroup":
      return ["mc_mgrp_destroy", operation.group];
    case "setMulticastGroup":
      return unwritable("set a multicast group at once");
    case "createMulticastNode":
      return ["mc_node_create", operation.rid, ...portsOf(operation)];
    case "updateMulticastNode":
      return ["mc_node_update", operation.node, ...portsOf(operation)];
    case "destroyMulticastNode":
      return ["mc_node_destroy", operation.node];
    case "associateNode":
      return ["mc_node_associate", operation.group, operation.node];
    case "dissociateNode":
      return ["mc_node_dissociate", operation.group, operation.node];
    case "setLag":
      return ["mc_set_lag_membership", operation.lag, ...operation.ports];
    case "readMulticast":
      return ["mc_dump"];
    case "setCloneSession": {
      const { port, group } = operation.session;
      if ((port === undefined) === (group === undefined)) unwritable("make such a clone session");
      return [port === undefined ? "mirroring_add_mc" : "mirroring_add", operation.id, port ?? group];
    }
    case "deleteCloneSession":
      return ["mirroring_delete", operation.id];
    case "readCloneSession":
      return ["mirroring_get", operation.id];
    case "clearAllTables":
      return ["remove all"];
    case "resetState":
      return ["reset_state"];
    case "setQueueDepth":
    case "setQueueRate": {
      const command = operation.kind === "setQueueDepth" ? "set_queue_depth" : "set_queue_rate";
      return [command, operation.value, operation.port, operation.priority];
    }
  }
}

/**
 * A statement that resolves to this operation: `add` or `setdefault` where they can say it, and else a command
 * of BMv2's CLI. Throws a `Refusal` for the few operations that neither can say.
 */
export function printOperation(operation: ControlOperation, catalog: Catalog): string {
  return wordsOf(operation, catalog)
    .filter((word) => word !== undefined)
    .join(" ");
}
