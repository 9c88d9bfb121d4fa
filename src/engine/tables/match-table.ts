import type { VirtualClock } from "../../base/clock.js";
import { Refusal } from "../../base/diagnostics.js";
import { SharedCalls } from "../../base/shared-calls.js";
import { formatLocation, type Location, locationOf } from "../../base/source.js";
import { needsPriority } from "../../ir/match.js";
import type { Table } from "../../ir/program.js";
import type { TableOptions } from "../../ir/resources.js";
import { CounterCell, NO_COUNTS } from "../state/counter.js";
import { MeterCell, type RatePair } from "../state/meter.js";
import { type ActionUse, bindCall, bindNamed, nameBound, type NamedAction } from "./action-binding.js";
import type { ActionProfile, ProfileTarget } from "./action-profile.js";
import type { BoundAction, DirectCells, TableEntry } from "./entry.js";
import { type DirectResources, EntryStore, HANDLE_SLOTS, type MatchKey } from "./entry-store.js";
import type { TupleSpace } from "./tuple-space.js";

/** What BMv2 gives a table that declares no size. */
const DEFAULT_SIZE = 1024;
const MOST_OUTCOMES_KEPT = 1024;

export type Effect =
  | NamedAction
  /** BMv2 gives an entry no empty group, but P4Runtime does. */
  | { readonly kind: "member" | "group"; readonly handle: number; readonly mayBeEmpty?: boolean };

export interface TableAttachments extends DirectResources, TableOptions {
  readonly profile?: ActionProfile;
  readonly clock?: VirtualClock;
}

/** What an entry or the default does. At most one of the two is set. */
type Outcome = Pick<TableEntry, "action" | "target">;

/** Replaces an outcome, and keeps the profile's reference counts right. */
function assign(outcome: Outcome, { action, target }: Outcome): void {
  if (outcome.target !== undefined) outcome.target.references--;
  if (target !== undefined) target.references++;
  outcome.action = action;
  outcome.target = target;
}

const NOTHING: Outcome = { action: undefined, target: undefined };

/** A table at run time: lookups for generated code, and checked changes for the control plane. */
export class MatchTable {
  /**
   * Generated code fills this before `lookup()`. Each key field in order takes max(1, ceil(width / 32)) words,
   * most significant first, and is a right-aligned unsigned pattern.
   */
  readonly key: Int32Array;
  /** Where the default was set, unless it is the program's own. */
  defaultOrigin: Location | undefined = undefined;
  /** What a miss is counted and metered by. Only P4Runtime reaches them. */
  readonly defaultCells: DirectCells;
  private readonly onMiss: Outcome = { ...NOTHING };
  private readonly store: EntryStore;
  private readonly index: TupleSpace;
  private readonly hasPriorities: boolean;
  /** By action. */
  private readonly sharedCalls: SharedCalls<BoundAction>[] = [];
  /** The entries of a file share their few effects, and each of those needs binding only once. */
  private readonly entryOutcomes = new Map<Effect, Outcome>();
  private readonly profile: ActionProfile | undefined;
  private readonly onEmptyGroup: BoundAction | undefined;
  private readonly hasTimeouts: boolean | undefined;
  /** Set only if hits are timed. */
  private readonly clock: VirtualClock | undefined;

  constructor(
    readonly spec: Table,
    attachments: TableAttachments = {},
  ) {
    const { hasCounter, meterUnit } = attachments;
    this.defaultCells = {
      counter: hasCounter ? new CounterCell() : undefined,
      meter: meterUnit && new MeterCell(meterUnit),
    };
    this.profile = attachments.profile;
    this.onEmptyGroup = attachments.emptyGroupAction && bindCall(spec, attachments.emptyGroupAction);
    this.hasTimeouts = attachments.hasTimeouts;
    this.clock = attachments.hasTimeouts ? attachments.clock : undefined;
    this.hasPriorities = needsPriority(spec.keys);
    this.store = new EntryStore(spec, attachments);
    this.index = this.store.index;
    this.key = new Int32Array(this.store.layout.wordCount);
    this.reset();
  }

  lookup(): TableEntry | undefined {
    const entry = this.index.lookup(this.key);
    if (this.clock !== undefined && entry !== undefined) entry.lastHit = this.clock.now;
    return entry;
  }

  /** A quicker `lookup()?.action`, for a table without an action profile. */
  lookupAction(): BoundAction | undefined {
    const needsEntry = this.hasPriorities || this.clock !== undefined;
    return needsEntry ? this.lookup()?.action : this.index.firstAction(this.key);
  }

  get defaultAction(): BoundAction | undefined {
    return this.onMiss.action;
  }

  /**
   * In a table with an action profile, the action of an entry or else of the default. The selector's input is
   * the first `length` bytes.
   */
  resolve(entry: TableEntry | undefined, selectorInput: Uint8Array, length: number): BoundAction | undefined {
    const { action, target } = entry ?? this.onMiss;
    if (target === undefined) return action;
    const member = this.profile?.choose(target, selectorInput, length);
    return member === undefined ? this.onEmptyGroup : member.bound.get(this.spec);
  }

  /** In the order of their slots, as BMv2 lists them. */
  entries(): readonly TableEntry[] {
    return this.store.all();
  }

  find(key: MatchKey): TableEntry | undefined {
    return this.store.withKey(key);
  }

  get isFull(): boolean {
    return this.store.size >= this.capacity();
  }

  /** Gives a function that takes an entry, or else the default, back to what it does now. */
  keepEffect(entry: TableEntry | undefined): () => void {
    const { action, target } = entry ?? this.onMiss;
    return () => (entry ? this.reassign(entry, { action, target }) : assign(this.onMiss, { action, target }));
  }

  /** Puts the entry that was deleted last back, with its counter, its meter and its age, but no effect. */
  restore(entry: TableEntry): void {
    this.store.restore(entry);
  }

  /** The entry with this handle, or with this match and priority. */
  entry(selector: { readonly handle: number } | MatchKey): TableEntry {
    if (!("handle" in selector)) {
      return this.store.withKey(selector) ?? this.refuse(`has no entry with this ${this.identity()}`);
    }
    const { handle } = selector;
    const entry = this.store.inSlotOf(handle);
    if (entry?.handle === handle) return entry;
    const hint = entry && `a slot gets a new handle when it is used again: this one's is ${entry.handle}`;
    return this.refuse(`has no entry with handle ${handle}`, hint);
  }

  /** What an entry does, or else the default, in the control plane's terms. */
  effectOf(entry: TableEntry | undefined): Effect | undefined {
    const { action, target } = entry ?? this.onMiss;
    if (target !== undefined) return { kind: target.kind, handle: target.handle };
    return action && nameBound(this.spec, action);
  }

  insert(key: MatchKey, effect: Effect, origin?: Location): TableEntry {
    this.requireMutableEntries();
    if (this.spec.keys.length === 0) {
      this.refuse("has no key, so it takes no entries", "set its default action instead");
    }
    const outcome = this.entryOutcomes.get(effect) ?? this.outcomeOf(effect, "entry");
    if (effect.kind === "action" && this.entryOutcomes.size < MOST_OUTCOMES_KEPT)
      this.entryOutcomes.set(effect, outcome);
    const twin = this.store.withKey(key);
    if (twin !== undefined) {
      const source = twin.origin ? `from ${formatLocation(twin.origin)}` : `with handle ${twin.handle}`;
      this.refuse(`already has an entry with this ${this.identity()}, ${source}`);
    }
    this.requireRoom();
    const entry = this.store.add(key, origin, false);
    assign(entry, outcome);
    return entry;
  }

  modify(entry: TableEntry, effect: Effect, origin?: Location): void {
    this.requireMutable(entry);
    this.reassign(entry, this.outcomeOf(effect, "entry"));
    entry.origin = origin ?? entry.origin;
  }

  delete(entry: TableEntry): void {
    this.requireMutable(entry);
    assign(entry, NOTHING);
    this.store.remove(entry);
  }

  /** Removes the entries that are not const. The default stays. */
  clear(): void {
    this.requireMutableEntries();
    for (const entry of this.store.all()) {
      if (!entry.isConst) assign(entry, NOTHING);
    }
    this.store.clearMutable();
  }

  setTimeout(entry: TableEntry, milliseconds: number): void {
    if (!this.hasTimeouts) this.refuse("has no entry timeouts", "a property of the table must ask for them");
    entry.timeout = milliseconds;
  }

  /** As in BMv2, the rates also hold for entries that are added later. */
  setAllMeterRates(rates: RatePair): void {
    this.store.initialRates = rates;
    for (const entry of this.store.all()) entry.meter?.setRates(rates);
  }

  setDefault(effect: Effect, origin?: Location): void {
    if (this.spec.defaultIsConst) this.refuse("has a const default action, which cannot be changed");
    assign(this.onMiss, this.outcomeOf(effect, "default"));
    this.defaultOrigin = origin;
  }

  /** Back to the default that the program gives. */
  resetDefault(): void {
    const { defaultAction } = this.spec;
    assign(this.onMiss, { action: defaultAction && bindCall(this.spec, defaultAction), target: undefined });
    this.defaultOrigin = undefined;
  }

  /**
   * Back to the entries and the default that the program gives. Reset its action profile with it. `priorities`
   * replace those of the program's entries.
   */
  reset(priorities?: readonly number[]): void {
    const { spec, store } = this;
    store.clear();
    store.initialRates = undefined;
    for (const [index, initial] of spec.entries.entries()) {
      const key = { match: initial.match, priority: priorities?.[index] ?? initial.priority };
      store.add(key, locationOf(initial.span), initial.isConst).action = bindCall(spec, initial);
    }
    this.resetDefault();
    const { counter, meter } = this.defaultCells;
    counter?.write(NO_COUNTS);
    meter?.setRates(undefined);
    meter?.colours.clear();
  }

  /** For an entry that lookups may have found. */
  private reassign(entry: TableEntry, outcome: Outcome): void {
    assign(entry, outcome);
    this.index.forgetAction(this.store.layout.encode(entry.match));
  }

  private outcomeOf(effect: Effect, use: ActionUse): Outcome {
    const { profile, spec } = this;
    if (effect.kind === "action") {
      if (profile === undefined) {
        const bound = bindNamed(spec, effect, use);
        const calls = (this.sharedCalls[bound.actionIndex] ??= new SharedCalls());
        return { action: calls.share(bound), target: undefined };
      }
      this.refuse(
        `takes its actions from the action profile '${profile.name}'`,
        "create a member with 'act_prof_create_member', and use it with a 'table_indirect_' command",
      );
    }
    if (profile === undefined)
      this.refuse(`has no action profile, so it takes an action, not a ${effect.kind}`);
    const target: ProfileTarget =
      effect.kind === "member" ? profile.member(effect.handle) : profile.group(effect.handle);
    const members = target.kind === "member" ? [target] : target.members;
    if (members.length === 0 && use === "entry" && this.onEmptyGroup === undefined && !effect.mayBeEmpty) {
      throw new Refusal(`group ${target.handle} of '${profile.name}' is empty`, "add a member to it first");
    }
    // Binding refuses an action whose scope forbids this use.
    for (const member of members) bindNamed(spec, member.action, use);
    return { action: undefined, target };
  }

  private capacity(): number {
    const { size, entries } = this.spec;
    return Math.min(Math.max(size || DEFAULT_SIZE, entries.length), HANDLE_SLOTS);
  }

  private requireRoom(): void {
    if (!this.isFull) return;
    const { size } = this.spec;
    const capacity = this.capacity();
    const hint = size ? "raise its 'size'" : `a table that declares no 'size' holds ${DEFAULT_SIZE} entries`;
    this.refuse(`is full: it holds ${capacity} ${capacity === 1 ? "entry" : "entries"}`, hint);
  }

  private requireMutableEntries(): void {
    if (this.spec.entriesAreConst) this.refuse("has const entries, so its entries cannot be changed");
  }

  private requireMutable({ isConst, origin }: TableEntry): void {
    this.requireMutableEntries();
    if (!isConst) return;
    this.refuse(`declares this entry const${origin ? ` at ${formatLocation(origin)}` : ""}`);
  }

  /** What tells one entry from another, in words. */
  private identity(): string {
    return this.hasPriorities ? "key and priority" : "key";
  }

  private refuse(predicate: string, hint?: string): never {
    throw new Refusal(`table '${this.spec.name}' ${predicate}`, hint);
  }
}
