import { refuse } from "../../../base/diagnostics.js";
import type { ControlOperation, ControlReply } from "../../../control/operations.js";
import type { Schema } from "../../../ir/resources.js";
import type { P4Info } from "../../../p4runtime/generated/p4info_pb.js";
import { StatusError } from "../../../p4runtime/status.js";
import { Binding } from "../../../p4runtime/translate/binding.js";
import { DONE } from "../../embedded/replies.js";
import { Unsupported } from "../../target.js";
import { DeviceRefusal } from "../client/channel.js";
import type { Session } from "../client/session.js";
import { applyCounterOperation, applyMeterOperation, applyRegisterOperation } from "./cells.js";
import { applyProfileOperation } from "./profiles.js";
import { named, unsupported, type Remote } from "./remote.js";
import { RemoteReplication } from "./replication.js";
import { RemoteTable } from "./table.js";
import { applyValueSetOperation } from "./value-sets.js";
import { wipe } from "./wipe.js";

export interface ControlOptions {
  readonly schema: Schema;
  readonly p4info: P4Info;
  /** What `resetState` loads. Without it, the device keeps its pipeline and is emptied. */
  readonly deviceConfig: Uint8Array | undefined;
  /** Is added to priorities, as P4Runtime has none below 1. */
  readonly priorityShift: number;
}

function bind({ p4info, schema }: ControlOptions): Binding {
  try {
    return new Binding(p4info, schema);
  } catch (error) {
    if (!(error instanceof StatusError)) throw error;
    return refuse(undefined, `the device's P4Info does not fit the program: ${error.message}`);
  }
}

/** Carries control operations out on a P4Runtime device. Every reading comes from the device. */
export class RemoteControl implements Remote {
  readonly binding: Binding;
  private readonly tables = new Map<number, RemoteTable>();
  private replication: RemoteReplication;

  constructor(
    readonly session: Session,
    private readonly options: ControlOptions,
  ) {
    this.binding = bind(options);
    this.replication = new RemoteReplication(session, options.schema.resources.portWidth);
  }

  async apply(operation: ControlOperation): Promise<ControlReply> {
    const tableOf = (id: number) => this.table(id);
    if ("table" in operation)
      return (await tableOf(named(this.binding.tables, operation.table).id)).apply(operation);
    if ("profile" in operation) return applyProfileOperation(this, operation);
    switch (operation.kind) {
      case "readRegister":
      case "writeRegister":
        return applyRegisterOperation(this, operation);
      case "readCounter":
      case "writeCounter":
        return applyCounterOperation(this, operation, tableOf);
      case "readMeter":
      case "setMeter":
        return applyMeterOperation(this, operation, tableOf);
      case "addToValueSet":
      case "removeFromValueSet":
      case "readValueSet":
      case "clearValueSet":
        return applyValueSetOperation(this, operation);
      case "setCrcParameters":
      case "setToeplitzKey":
        return unsupported("give a hash its parameters");
      case "setQueueDepth":
      case "setQueueRate":
        return unsupported("configure queues");
      case "clearAllTables":
        return this.clearTables();
      case "resetState":
        return this.reset();
      default:
        return this.replication.apply(operation);
    }
  }

  private async table(id: number): Promise<RemoteTable> {
    const table =
      this.tables.get(id) ??
      (await RemoteTable.open(this, this.binding.tables.get(id), this.options.priorityShift));
    this.tables.set(id, table);
    return table;
  }

  private async clearTables(): Promise<ControlReply> {
    for (const { name, keys, entries, entriesAreConst } of this.options.schema.program.tables) {
      const mayHaveEntries = keys.length > 0 && (entries.length > 0 || this.binding.tables.named(name));
      if (mayHaveEntries && !entriesAreConst) await this.apply({ kind: "clearTable", table: name });
    }
    return DONE;
  }

  private async reset(): Promise<ControlReply> {
    const { p4info, deviceConfig, schema } = this.options;
    if (deviceConfig === undefined) await wipe(this, (operation) => this.apply(operation));
    else await this.session.load(p4info, deviceConfig).catch(explainLoading);
    this.tables.clear();
    this.replication = new RemoteReplication(this.session, schema.resources.portWidth);
    // Some devices keep these over a new pipeline. One that has not implemented them has none to keep.
    await this.replication.clear().catch((error: unknown) => {
      if (!(error instanceof Unsupported)) throw error;
    });
    return DONE;
  }
}

function explainLoading(error: unknown): never {
  if (!(error instanceof DeviceRefusal)) throw error;
  return refuse(
    undefined,
    `cannot load the program: ${error.message}`,
    "give what its compiler makes as 'deviceConfig' and 'p4info'",
  );
}
