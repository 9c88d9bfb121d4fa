import { create } from "@bufbuild/protobuf";
import { present } from "../../../base/invariant.js";
import type { DirectCells, TableEntry } from "../../../engine/tables/entry.js";
import type { Effect, MatchTable } from "../../../engine/tables/match-table.js";
import { flipPriority, needsPriority } from "../../../ir/match.js";
import type { Table as TableSpec } from "../../../ir/program.js";
import * as pb from "../../generated/entities_pb.js";
import { Table_IdleTimeoutBehavior } from "../../generated/p4info_pb.js";
import { fail, invalid } from "../../status.js";
import { decodeAction, encodeAction } from "../../translate/actions.js";
import type { BoundTable } from "../../translate/bind-table.js";
import { decodeKey, decodeMatches, encodeMatches } from "../../translate/matches.js";
import type { Journal } from "../journal.js";
import {
  colourCountsOf,
  configOf,
  counterDataOf,
  settingOf,
  writeCounts,
  writeDirectMeter,
} from "./cells.js";
import { keptMetadata, type DeviceContext, type Verb } from "./entity-handler.js";
import type { Profile } from "./profile.js";

/** What a controller stores with an entry, of which the data plane knows nothing. */
interface Notes {
  readonly controllerMetadata: bigint;
  readonly metadata: Uint8Array;
  readonly idleTimeoutNs: bigint;
}

/** The key of the default entry's notes, which it has whenever a controller has set it. */
const DEFAULT = "default";

function hasNotes({ controllerMetadata, metadata, idleTimeoutNs }: pb.TableEntry): boolean {
  return controllerMetadata !== 0n || metadata.length > 0 || idleTimeoutNs !== 0n;
}

function notesOf({ controllerMetadata, metadata, idleTimeoutNs }: pb.TableEntry): Notes {
  return { controllerMetadata, metadata: keptMetadata(metadata), idleTimeoutNs };
}

/** P4Runtime numbers a program's entries from N down to 1, unless they have priorities, which must be above 0. */
function initialPriorities({ keys, entries }: TableSpec): number[] | undefined {
  if (!needsPriority(keys)) return undefined;
  const priorities = entries.map(({ priority }) => priority);
  if (priorities.every((priority, index) => priority === flipPriority(index + 1))) {
    return priorities.map((_, index) => entries.length - index);
  }
  const shortfall = priorities.reduce((most, priority) => Math.max(most, 1 - priority), 0);
  return priorities.map((priority) => priority + shortfall);
}

/** One table as a controller sees it. */
export class Table {
  private readonly engine: MatchTable;
  private readonly notes = new Map<TableEntry | typeof DEFAULT, Notes>();
  /** When each entry that has timed out was last reported. */
  private readonly reported = new WeakMap<TableEntry, number>();
  readonly directCounter;
  readonly directMeter;

  constructor(
    readonly bound: BoundTable,
    private readonly context: DeviceContext,
    private readonly profile: Profile | undefined,
  ) {
    this.engine = context.state.table(bound.name);
    this.engine.reset(initialPriorities(bound.spec));
    this.directCounter = context.binding.directCounterOf(bound);
    this.directMeter = context.binding.directMeterOf(bound);
  }

  get hasTimeouts(): boolean {
    return this.bound.info.idleTimeoutBehavior === Table_IdleTimeoutBehavior.NOTIFY_CONTROL;
  }

  get hasChangedDefault(): boolean {
    return this.notes.has(DEFAULT);
  }

  write(verb: Verb, message: pb.TableEntry, journal: Journal): void {
    if (message.isConst) invalid("'is_const' cannot be written");
    if (verb !== "delete") this.checkOptions(message);
    if (message.isDefaultAction) return this.writeDefault(verb, message, journal);
    const { name, spec } = this.bound;
    if (spec.entriesAreConst && verb !== "modify")
      fail("PERMISSION_DENIED", `the entries of table '${name}' are const`);
    if (verb === "delete") return this.delete(this.existing(message), journal);
    const entry = verb === "insert" ? this.insert(message, journal) : this.modify(message, journal);
    journal.put(this.notes, entry, hasNotes(message) ? notesOf(message) : undefined);
    this.writeCells(entry, message, journal);
  }

  /** The direct counter and meter of the entry that a message names, which may be the default one. */
  cellsOf(message: pb.TableEntry): DirectCells {
    if (!message.isDefaultAction) return this.existing(message);
    this.checkDefaultKey(message);
    return this.engine.defaultCells;
  }

  /** The entry that a message names by its key. */
  existing(message: pb.TableEntry): TableEntry {
    return (
      this.engine.find(decodeKey(this.bound, message)) ??
      fail("NOT_FOUND", `table '${this.bound.name}' has no such entry`)
    );
  }

  /** The entries that a read's key asks for: one, those of a priority, or all. */
  *select(request: pb.TableEntry): Generator<TableEntry> {
    const { match, priority } = request;
    if (match.length > 0 && (priority !== 0 || !this.bound.hasPriorities)) {
      const entry = this.engine.find(decodeKey(this.bound, request));
      if (entry !== undefined) yield entry;
      return;
    }
    const wanted = match.length > 0 ? decodeMatches(this.bound, match) : undefined;
    for (const entry of this.engine.entries()) {
      const isDeleted = entry.action === undefined && entry.target === undefined;
      if (isDeleted || (priority !== 0 && entry.priority !== priority)) continue;
      if (wanted === undefined || this.engine.find({ match: wanted, priority: entry.priority }) === entry)
        yield entry;
    }
  }

  *read(request: pb.TableEntry): Generator<pb.TableEntry> {
    if (request.isDefaultAction) this.checkDefaultKey(request);
    const { action, controllerMetadata, metadata } = request;
    const actionId = action?.type.case === "action" ? action.type.value.actionId : 0;
    for (const entry of request.isDefaultAction ? [undefined] : this.select(request)) {
      const message = this.describe(entry, request);
      const own = message.action?.type;
      if (actionId !== 0 && !(own?.case === "action" && own.value.actionId === actionId)) continue;
      if (controllerMetadata !== 0n && message.controllerMetadata !== controllerMetadata) continue;
      if (metadata.length === 0 || Buffer.compare(message.metadata, metadata) === 0) yield message;
    }
  }

  /** The fields that tell an entry from the others. */
  keyOf(entry: TableEntry | undefined): pb.TableEntry {
    const message = create(pb.TableEntrySchema);
    message.tableId = this.bound.id;
    message.isDefaultAction = entry === undefined;
    if (entry === undefined) return message;
    message.match = encodeMatches(this.bound, entry.match);
    message.priority = entry.priority;
    return message;
  }

  /** The entries that have been idle for their time. Each then waits as long again. */
  *expired(): Generator<pb.TableEntry> {
    const { now } = this.context.state.clock;
    for (const [entry, notes] of this.notes) {
      if (entry === DEFAULT || notes.idleTimeoutNs === 0n) continue;
      const since = Math.max(entry.lastHit, this.reported.get(entry) ?? 0);
      if ((now - since) * 1000 < notes.idleTimeoutNs) continue;
      this.reported.set(entry, now);
      yield Object.assign(this.keyOf(entry), notes);
    }
  }

  private describe(entry: TableEntry | undefined, request: pb.TableEntry): pb.TableEntry {
    const message = Object.assign(this.keyOf(entry), this.notes.get(entry ?? DEFAULT));
    message.action = this.actionOf(entry);
    message.isConst = entry?.isConst ?? this.bound.spec.defaultIsConst;
    const { counter, meter } = entry ?? this.engine.defaultCells;
    if (request.counterData && counter) message.counterData = counterDataOf(counter.read());
    if (request.meterConfig) message.meterConfig = configOf(meter?.setting);
    if (request.meterCounterData && meter) message.meterCounterData = colourCountsOf(meter.colours);
    if (request.timeSinceLastHit && entry && this.hasTimeouts) {
      const elapsedNs = BigInt(Math.round((this.context.state.clock.now - entry.lastHit) * 1000));
      message.timeSinceLastHit = create(pb.TableEntry_IdleTimeoutSchema, { elapsedNs });
    }
    return message;
  }

  private actionOf(entry: TableEntry | undefined): pb.TableAction | undefined {
    const message = create(pb.TableActionSchema);
    if (entry?.target !== undefined) {
      message.type = present(this.profile).referenceTo(entry.target);
      return message;
    }
    const effect = this.engine.effectOf(entry);
    const value = effect?.kind === "action" ? encodeAction(this.bound, effect) : undefined;
    if (value === undefined) return undefined;
    message.type = { case: "action", value };
    return message;
  }

  private checkOptions(message: pb.TableEntry): void {
    const { name } = this.bound;
    if (message.timeSinceLastHit) invalid("'time_since_last_hit' cannot be written");
    if (message.idleTimeoutNs < 0n) invalid("an idle timeout cannot be negative");
    if (message.idleTimeoutNs > 0n && !this.hasTimeouts) invalid(`table '${name}' has no idle timeouts`);
    if (message.counterData && !this.directCounter) invalid(`table '${name}' has no direct counter`);
    if ((message.meterConfig || message.meterCounterData) && !this.directMeter)
      invalid(`table '${name}' has no direct meter`);
  }

  private writeCells({ counter, meter }: DirectCells, message: pb.TableEntry, journal: Journal): void {
    if (message.counterData) writeCounts(present(counter), message.counterData, journal);
    if (meter === undefined || this.directMeter === undefined) return;
    const setting = settingOf(message.meterConfig, this.directMeter.info.spec);
    writeDirectMeter(meter, setting, message.meterCounterData, journal);
  }

  private checkDefaultKey({ match, priority, idleTimeoutNs, timeSinceLastHit }: pb.TableEntry): void {
    if (match.length > 0 || priority !== 0) invalid("a default entry has no match and no priority");
    if (idleTimeoutNs !== 0n || timeSinceLastHit) invalid("a default entry has no idle timeout");
  }

  private effectOf({ type }: pb.TableAction, use: "entry" | "default", journal: Journal): Effect {
    if (this.profile !== undefined) {
      const { kind, handle } = this.profile.targetOf(this.bound, type, journal);
      return { kind, handle, mayBeEmpty: true };
    }
    if (type.case !== "action")
      invalid(`table '${this.bound.name}' has no action profile, so it takes a plain action`);
    return decodeAction(this.bound, type.value, use);
  }

  private insert(message: pb.TableEntry, journal: Journal): TableEntry {
    const { engine, bound } = this;
    if (bound.fields.length === 0)
      invalid(`table '${bound.name}' has no key, so it takes only a default entry`);
    const key = decodeKey(bound, message);
    const effect = this.effectOf(message.action ?? invalid("a new entry needs an action"), "entry", journal);
    if (engine.find(key)) fail("ALREADY_EXISTS", `table '${bound.name}' has this entry already`);
    if (engine.isFull) fail("RESOURCE_EXHAUSTED", `table '${bound.name}' is full`);
    const entry = engine.insert(key, effect);
    journal.onRollback(() => engine.delete(entry));
    if (this.hasTimeouts) entry.lastHit = this.context.state.clock.now;
    return entry;
  }

  private modify(message: pb.TableEntry, journal: Journal): TableEntry {
    const entry = this.existing(message);
    if (message.action !== undefined || message.idleTimeoutNs !== 0n) this.requireMutable(entry);
    if (message.action === undefined) return entry;
    const { target } = entry;
    const effect = this.effectOf(message.action, "entry", journal);
    journal.onRollback(this.engine.keepEffect(entry));
    this.engine.modify(entry, effect);
    if (target !== undefined) this.profile?.release(target, journal);
    return entry;
  }

  private delete(entry: TableEntry, journal: Journal): void {
    this.requireMutable(entry);
    const { target } = entry;
    journal.onRollback(this.engine.keepEffect(entry));
    this.engine.delete(entry);
    journal.onRollback(() => this.engine.restore(entry));
    journal.put(this.notes, entry, undefined);
    if (target !== undefined) this.profile?.release(target, journal);
  }

  private requireMutable({ isConst }: TableEntry): void {
    if (isConst) fail("PERMISSION_DENIED", `this entry of table '${this.bound.name}' is const`);
  }

  private writeDefault(verb: Verb, message: pb.TableEntry, journal: Journal): void {
    const { name, spec } = this.bound;
    if (verb !== "modify") invalid("a default entry always exists, so it can only be modified");
    this.checkDefaultKey(message);
    if (spec.defaultIsConst) fail("PERMISSION_DENIED", `the default action of table '${name}' is const`);
    const { action } = message;
    if (action && this.profile)
      fail("PERMISSION_DENIED", `table '${name}' has an action profile, so its default action is const`);
    journal.onRollback(this.engine.keepEffect(undefined));
    if (action === undefined) this.engine.resetDefault();
    else this.engine.setDefault(this.effectOf(action, "default", journal));
    journal.put(this.notes, DEFAULT, action && notesOf(message));
    this.writeCells(this.engine.defaultCells, message, journal);
  }
}
