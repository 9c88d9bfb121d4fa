// P4Runtime's updates as control operations, for files of entries.
import { isDeepStrictEqual } from "node:util";
import { Refusal } from "../../base/diagnostics.js";
import type { Location } from "../../base/source.js";
import type { ActionChoice, ControlOperation, EntryKey, MeterRate } from "../../control/operations.js";
import type * as pb from "../generated/entities_pb.js";
import { Update_Type as Type, type Update } from "../generated/service_pb.js";
import { invalid } from "../status.js";
import { decodeAction } from "./actions.js";
import type { BoundTable } from "./bind-table.js";
import type { Binding } from "./binding.js";
import { decodeKey } from "./matches.js";
import { decodeMeterConfig } from "./meters.js";
import { decodeReplicas } from "./replicas.js";

const CPU_PORT_OF_V1MODEL = 510;

function cannotInclude(what: string): never {
  throw new Refusal(`a file of entries cannot have ${what}`, "write that as a BMv2 CLI command");
}

function actionOf(table: BoundTable, { action }: pb.TableEntry, use: "entry" | "default"): ActionChoice {
  if (action?.type.case === undefined) invalid("the entry has no action");
  if (action.type.case !== "action") cannotInclude("the entries of a table with an action profile");
  return decodeAction(table, action.type.value, use);
}

/** Where a program gives no priorities, p4c numbers its entries from N down to 1. */
function isDeclared({ spec }: BoundTable, { match, priority }: EntryKey, effect: ActionChoice): boolean {
  return spec.entries.some(
    (entry, index) =>
      (spec.entriesAreConst || [entry.priority, spec.entries.length - index].includes(priority)) &&
      isDeepStrictEqual(entry.match, match) &&
      isDeepStrictEqual(choiceOf(entry), effect),
  );
}

function choiceOf({ action, args }: BoundTable["spec"]["entries"][number]): ActionChoice {
  return { kind: "action", action: action.name, args };
}

function onTable(type: Type, entry: pb.TableEntry, binding: Binding, origin: Location): ControlOperation[] {
  const bound = binding.tables.get(entry.tableId);
  const table = bound.name;
  if (entry.counterData || entry.meterConfig) cannotInclude("the direct counter or meter of an entry");
  if (entry.isDefaultAction) {
    if (type !== Type.MODIFY) invalid("a default entry always exists, so it can only be modified");
    if (entry.match.length > 0) invalid("a default entry has no match");
    if (entry.action === undefined) return [{ kind: "resetDefault", table }];
    return [{ kind: "setDefault", table, effect: actionOf(bound, entry, "default"), origin }];
  }
  const key = decodeKey(bound, entry);
  if (type === Type.DELETE) return [{ kind: "deleteEntry", table, entry: key }];
  const effect = actionOf(bound, entry, "entry");
  // What p4c lists of the program's own entries is in the table from the start.
  if (type === Type.INSERT && isDeclared(bound, key, effect)) return [];
  const change: ControlOperation =
    type === Type.INSERT
      ? { kind: "insertEntry", table, key, effect, origin }
      : { kind: "modifyEntry", table, entry: key, effect, origin };
  if (entry.idleTimeoutNs === 0n) return [change];
  const milliseconds = Math.ceil(Number(entry.idleTimeoutNs) / 1e6);
  return [change, { kind: "setEntryTimeout", table, entry: key, milliseconds }];
}

function onReplication(
  type: Type,
  entry: pb.PacketReplicationEngineEntry,
  binding: Binding,
): ControlOperation {
  const ports = { portWidth: binding.schema.resources.portWidth, cpuPort: CPU_PORT_OF_V1MODEL };
  if (entry.type.case === undefined) invalid("the entry is neither a multicast group nor a clone session");
  const replicas = decodeReplicas(entry.type.value.replicas, ports);
  if (entry.type.case === "multicastGroupEntry") {
    const group = entry.type.value.multicastGroupId;
    if (group === 0) invalid("the id of a multicast group cannot be 0");
    return { kind: "setMulticastGroup", group, replicas: type === Type.DELETE ? undefined : replicas };
  }
  const { sessionId: id, classOfService, packetLengthBytes } = entry.type.value;
  if (type === Type.DELETE) return { kind: "deleteCloneSession", id };
  if (packetLengthBytes < 0) invalid("a packet length cannot be negative");
  const maxLength = packetLengthBytes === 0 ? undefined : packetLengthBytes;
  return { kind: "setCloneSession", id, session: { replicas, classOfService, maxLength } };
}

function ratesOf({ config }: pb.MeterEntry): readonly MeterRate[] {
  const setting = config && decodeMeterConfig(config);
  return Array.isArray(setting) ? setting : cannotInclude("a meter without rates");
}

function indexOf({ index }: { index?: pb.Index | undefined }): number | undefined {
  return index && Number(index.index);
}

/** Throws a `Refusal` for an update that is not valid, or that no operation says. */
export function decodeUpdate(
  { type, entity }: Update,
  binding: Binding,
  origin: Location,
): ControlOperation[] {
  if (![Type.INSERT, Type.MODIFY, Type.DELETE].includes(type)) invalid("the update has no type");
  const { case: kind, value } = entity?.entity ?? { case: undefined };
  if (kind === undefined) invalid("the update has no entity");
  if (kind === "tableEntry") return onTable(type, value, binding, origin);
  if (kind === "packetReplicationEngineEntry") return [onReplication(type, value, binding)];
  if (kind !== "counterEntry" && kind !== "meterEntry" && kind !== "registerEntry") {
    cannotInclude(`a '${kind.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)}'`);
  }
  if (type !== Type.MODIFY) invalid("a counter, a meter or a register can only be modified");
  const index = indexOf(value);
  if (kind === "meterEntry") {
    return [{ kind: "setMeter", name: binding.meters.get(value.meterId).name, index, rates: ratesOf(value) }];
  }
  if (value.data === undefined) invalid("the update has no data");
  if (kind === "counterEntry") {
    const { packetCount: packets, byteCount: bytes } = value.data;
    if (packets < 0n || bytes < 0n) invalid("a count cannot be negative");
    return [
      { kind: "writeCounter", name: binding.counters.get(value.counterId).name, index, packets, bytes },
    ];
  }
  const { name, codec } = binding.registers.get(value.registerId);
  return [{ kind: "writeRegister", name, index, value: codec().decode(value.data, `register '${name}'`) }];
}
