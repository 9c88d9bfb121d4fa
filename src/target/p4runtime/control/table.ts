import { Refusal } from "../../../base/diagnostics.js";
import type {
  ControlOperation,
  ControlReply,
  EntryEffect,
  EntrySelector,
} from "../../../control/operations.js";
import { HANDLE_SLOTS } from "../../../engine/tables/entry-store.js";
import type * as pb from "../../../p4runtime/generated/entities_pb.js";
import { decodeAction, encodeAction } from "../../../p4runtime/translate/actions.js";
import type { BoundTable } from "../../../p4runtime/translate/bind-table.js";
import { created, DONE } from "../../embedded/replies.js";
import type { EntityInit, Verb } from "../client/session.js";
import { EntryKeys } from "./entry-keys.js";
import { handleOfId, idOfHandle } from "./profiles.js";
import { only, unsupported, type Remote } from "./remote.js";

type TableOperation = Extract<ControlOperation, { table: string }>;
type EntryInit = Extract<EntityInit, { case: "tableEntry" }>["value"];

/** One table of a device. */
export class RemoteTable {
  /** As in BMv2, rates that are set for all entries also hold for those added later. */
  initialMeterConfig: pb.MeterConfig | undefined;

  private constructor(
    private readonly remote: Remote,
    private readonly bound: BoundTable,
    private readonly keys: EntryKeys,
  ) {}

  static async open(remote: Remote, bound: BoundTable, priorityShift: number): Promise<RemoteTable> {
    const isRanked = bound.hasPriorities && bound.spec.entries.length > 0;
    const found = isRanked
      ? await remote.session.read({ case: "tableEntry", value: { tableId: bound.id } })
      : [];
    return new RemoteTable(remote, bound, new EntryKeys(bound, found, priorityShift));
  }

  async apply(operation: TableOperation): Promise<ControlReply> {
    const { bound, keys } = this;
    switch (operation.kind) {
      case "insertEntry": {
        const action = this.encodeEffect(operation.effect);
        await this.write("INSERT", {
          ...keys.encode(operation.key),
          action,
          meterConfig: this.initialMeterConfig,
        });
        return created(keys.handleOf(operation.key));
      }
      case "modifyEntry":
        return this.write("MODIFY", {
          ...(await this.keptOf(operation.entry)),
          action: this.encodeEffect(operation.effect),
        });
      case "setEntryTimeout": {
        const idleTimeoutNs = BigInt(operation.milliseconds) * 1_000_000n;
        return this.write("MODIFY", { ...(await this.keptOf(operation.entry)), idleTimeoutNs });
      }
      case "deleteEntry":
        await this.write("DELETE", this.identify(operation.entry));
        keys.forget(keys.keyOf(operation.entry));
        return DONE;
      case "setDefault":
        if (operation.effect.kind !== "action")
          unsupported(`make a ${operation.effect.kind} a table's default`);
        return this.write("MODIFY", { ...this.defaultEntry, action: this.encodeEffect(operation.effect) });
      case "resetDefault":
        // Such a default cannot have changed, and a device refuses to touch it.
        if (bound.spec.defaultIsConst || bound.info.implementationId !== 0) return DONE;
        return this.write("MODIFY", this.defaultEntry);
      case "clearTable":
        return this.clear();
      case "readEntries":
        return operation.entry === undefined ? this.readAll() : this.readOne(operation.entry);
    }
  }

  /** The fields that tell an entry from the others. */
  identify(selector: EntrySelector) {
    return this.keys.encode(this.keys.keyOf(selector));
  }

  /** `identify` for each entry that the device has. */
  async identifyAll(which: (entry: pb.TableEntry) => boolean = () => true) {
    const entries = await this.read({ tableId: this.bound.id });
    return entries.filter(which).map(({ tableId, match, priority }) => ({ tableId, match, priority }));
  }

  private get defaultEntry() {
    return { tableId: this.bound.id, isDefaultAction: true };
  }

  private async clear(): Promise<ControlReply> {
    const { name, spec } = this.bound;
    if (spec.entriesAreConst)
      throw new Refusal(`table '${name}' has const entries, so its entries cannot be changed`);
    const entries = await this.identifyAll(({ isConst }) => !isConst);
    await this.remote.session.write(
      "DELETE",
      entries.map((value) => ({ case: "tableEntry", value })),
    );
    this.keys.forgetMutable();
    return DONE;
  }

  /** MODIFY resets whatever it leaves out. */
  private async keptOf(selector: EntrySelector) {
    const key = this.identify(selector);
    const hasMeter = this.remote.binding.directMeterOf(this.bound) !== undefined;
    const [entry] = await this.read({ ...key, meterConfig: hasMeter ? {} : undefined });
    const { meterConfig, idleTimeoutNs, metadata, controllerMetadata } = entry ?? {};
    return { ...key, meterConfig, idleTimeoutNs, metadata, controllerMetadata };
  }

  private async readOne(selector: EntrySelector): Promise<ControlReply> {
    const key = this.identify(selector);
    // A key of wildcards alone reads as a request for every entry.
    const found = (await this.read(key)).filter(({ match }) => match.length === key.match.length);
    if (found.length === 0) throw new Refusal(`table '${this.bound.name}' has no entry with this key`);
    return { kind: "entries", entries: [this.storedOf(only(found, "one entry"))] };
  }

  private async readAll(): Promise<ControlReply> {
    const entries = (await this.read({ tableId: this.bound.id })).map((entry) => this.storedOf(entry));
    const [onMiss] = await this.read(this.defaultEntry);
    const defaultEffect = onMiss?.action && this.decodeEffect(onMiss, "default");
    const slotOf = (handle: number) => handle % HANDLE_SLOTS;
    entries.sort((one, other) => slotOf(one.handle) - slotOf(other.handle));
    return { kind: "entries", entries, defaultEffect };
  }

  private storedOf(entry: pb.TableEntry) {
    const key = this.keys.decode(entry);
    return { handle: this.keys.handleOf(key), ...key, effect: this.decodeEffect(entry, "entry") };
  }

  private encodeEffect(effect: EntryEffect) {
    if (effect.kind !== "action") {
      const kind = effect.kind === "member" ? "actionProfileMemberId" : "actionProfileGroupId";
      return { type: { case: kind, value: idOfHandle(effect.handle) } } as const;
    }
    const value =
      encodeAction(this.bound, effect) ?? unsupported(`name the hidden action '${effect.action}'`);
    return { type: { case: "action", value } } as const;
  }

  private decodeEffect({ action }: pb.TableEntry, use: "entry" | "default"): EntryEffect {
    const type = action?.type;
    if (type?.case === "action") return decodeAction(this.bound, type.value, use);
    if (type?.case === "actionProfileMemberId") return { kind: "member", handle: handleOfId(type.value) };
    if (type?.case === "actionProfileGroupId") return { kind: "group", handle: handleOfId(type.value) };
    return unsupported(`tell an entry of '${this.bound.name}' as one action, member or group`);
  }

  private read(value: EntryInit): Promise<pb.TableEntry[]> {
    return this.remote.session.find({ case: "tableEntry", value });
  }

  private async write(verb: Verb, value: EntryInit): Promise<ControlReply> {
    await this.remote.session.write(verb, [{ case: "tableEntry", value }]);
    return DONE;
  }
}
