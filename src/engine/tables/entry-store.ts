import type { Location } from "../../base/source.js";
import { needsPriority, type FieldMatch } from "../../ir/match.js";
import type { Table } from "../../ir/program.js";
import { CounterCell } from "../state/counter.js";
import { HandlePool } from "../state/handle-pool.js";
import { MeterCell, type MeterUnit, type RatePair } from "../state/meter.js";
import type { IndexedEntry, TableEntry } from "./entry.js";
import { KeyLayout, type Pattern } from "./key-layout.js";
import { TupleSpace } from "./tuple-space.js";

/** As in BMv2, a handle is a slot number below a count of that slot's deletions, so that old handles expire. */
export const HANDLE_SLOTS = 2 ** 24;
const HANDLE_VERSIONS = 256;

export interface MatchKey {
  readonly match: readonly FieldMatch[];
  readonly priority: number;
}

/** The direct resources that each entry gets. */
export interface DirectResources {
  readonly hasCounter?: boolean;
  readonly meterUnit?: MeterUnit;
}

/** The entries of one table, by handle, by match and by packet key. It refuses nothing. */
export class EntryStore {
  readonly index = new TupleSpace();
  readonly layout: KeyLayout;
  private readonly slots = new HandlePool<IndexedEntry>();
  private readonly hasPriorities: boolean;
  private slotVersions: number[] = [];
  private insertions = 0;
  /** The rates that the meter of a new entry starts with. */
  initialRates: RatePair | undefined = undefined;

  constructor(
    table: Table,
    private readonly direct: DirectResources,
  ) {
    this.layout = new KeyLayout(table.keys);
    this.hasPriorities = needsPriority(table.keys);
  }

  get size(): number {
    return this.slots.size;
  }

  all(): readonly TableEntry[] {
    return this.slots.values();
  }

  /** The entry that now has the handle's slot. Its own handle differs if the given one has expired. */
  inSlotOf(handle: number): TableEntry | undefined {
    return this.slots.get(handle % HANDLE_SLOTS);
  }

  withKey(key: MatchKey): TableEntry | undefined {
    const pattern = this.layout.encode(key.match);
    return this.index.findSame(pattern, this.rank(key, pattern));
  }

  /** Adds an entry that has no effect yet. */
  add(key: MatchKey, origin: Location | undefined, isConst: boolean): TableEntry {
    const { hasCounter, meterUnit } = this.direct;
    const pattern = this.layout.encode(key.match);
    const slot = this.slots.nextHandle;
    const entry: IndexedEntry = {
      // What a lookup reads comes first, to share a cache line.
      rank: this.rank(key, pattern),
      bounds: pattern.bounds,
      action: undefined,
      counter: hasCounter ? new CounterCell() : undefined,
      meter: meterUnit && new MeterCell(meterUnit),
      sequence: this.insertions++,
      next: undefined,
      target: undefined,
      handle: (this.slotVersions[slot] ?? 0) * HANDLE_SLOTS + slot,
      match: key.match,
      priority: key.priority,
      origin,
      isConst,
      timeout: 0,
      lastHit: 0,
    };
    if (this.initialRates !== undefined) entry.meter?.setRates(this.initialRates);
    this.slots.add(entry);
    this.index.add(pattern, entry);
    return entry;
  }

  remove({ handle, match }: TableEntry): void {
    const slot = handle % HANDLE_SLOTS;
    this.index.remove(this.layout.encode(match), this.slots.get(slot) as IndexedEntry);
    this.slots.delete(slot);
    this.slotVersions[slot] = ((this.slotVersions[slot] ?? 0) + 1) % HANDLE_VERSIONS;
  }

  /** Undoes `remove`. */
  restore(removed: TableEntry): void {
    const entry = removed as IndexedEntry;
    const slot = entry.handle % HANDLE_SLOTS;
    this.slots.restore(slot, entry);
    this.slotVersions[slot] = Math.floor(entry.handle / HANDLE_SLOTS);
    this.index.add(this.layout.encode(entry.match), entry);
  }

  /** Removes every entry that is not const. New handles then count from the start again. */
  clearMutable(): void {
    const entries = this.all();
    if (!entries.some((entry) => entry.isConst)) return this.clear();
    for (const entry of entries) {
      if (!entry.isConst) this.remove(entry);
    }
    this.slotVersions = [];
  }

  clear(): void {
    this.index.clear();
    this.slots.clear();
    this.slotVersions = [];
  }

  private rank(key: MatchKey, pattern: Pattern): number {
    return this.hasPriorities ? key.priority : pattern.prefixLength;
  }
}
