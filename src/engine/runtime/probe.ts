import type { Span } from "../../base/source.js";
import type { Table, ValueSet } from "../../ir/program.js";
import type { Type } from "../../ir/types.js";
import type { Hazard } from "../datapath.js";
import type { TableEntry } from "../tables/entry.js";

// What a search learns from a run. A feature is a number that stands for something that a run can do: reach a
// statement, take a comparison one way, come within some distance of taking it the other way.

/** Something that a run did, with the values that decided it. All values are as the program sees them. */
export type ProbeEvent = Readonly<
  | { kind: "compare"; site: Comparison; left: bigint; right: bigint }
  | { kind: "lookup"; site: Lookup; key: readonly bigint[]; entry: TableEntry | undefined }
  | { kind: "cell"; site: CellArray; index: number }
  | { kind: "hash"; site: { readonly width: number }; value: bigint }
  | { kind: "valueSet"; site: ValueSet; key: readonly bigint[] }
  /** The parser took, or only looked at, a value of this type, `offset` bits into the input packet. */
  | { kind: "extract" | "lookahead"; site: Type; offset: number; width: number }
  | { kind: "group" | "session"; site: "replication"; id: number }
>;

/** A counter or register array. */
export interface CellArray {
  readonly kind: "counter" | "register";
  readonly name: string;
}

/** Thrown out of a packet that has used up the probe's patience. */
export const OVERRUN = new Error("the packet takes too long");

/** A run that loops would otherwise fill the memory. */
const MOST_EVENTS = 20_000;

export class Probe {
  /** 1 for each feature that is no news. Its owner sets these. */
  known = new Uint8Array(0);
  /** The features of this run that are not known, each once. */
  readonly news: number[] = [];
  /** Set while a run is to be recorded. */
  events: ProbeEvent[] | undefined = undefined;
  /** The cells that this run has used, with `cellIndexes`. */
  readonly cellArrays: CellArray[] = [];
  readonly cellIndexes: number[] = [];
  readonly comparisons: Comparison[] = [];
  /** For each write to a register, the feature that it stores something other than 0. */
  readonly stores: number[] = [];

  /** That of the input packet, in bytes. */
  packetLength = 0;
  /** How many more blocks and loop rounds the packet may take. */
  patience = Infinity;
  /** Whether every entry of a table is worth hitting, and not only those that the program gives. */
  tellsEntriesApart = false;
  /** What undefined reads give instead of 0. */
  fills: ReadonlyMap<Hazard, bigint> | undefined = undefined;

  private reported = new Uint8Array(0);
  private gathered: number[] | undefined = undefined;

  /** Makes room for more features, and gives the first. Several programs can share one probe. */
  reserve(count: number): number {
    const first = this.known.length;
    this.known = new Uint8Array(first + count);
    this.reported = new Uint8Array(first + count);
    return first;
  }

  beginRun(): void {
    for (let feature = this.news.pop(); feature !== undefined; feature = this.news.pop()) {
      this.reported[feature] = 0;
    }
    if (this.cellArrays.length > 0) this.cellArrays.length = this.cellIndexes.length = 0;
  }

  mark(feature: number): void {
    if (this.gathered !== undefined && this.gathered.length < MOST_EVENTS) this.gathered.push(feature);
    if (this.known[feature] !== 0 || this.reported[feature] !== 0) return;
    this.reported[feature] = 1;
    this.news.push(feature);
  }

  /** Takes back this run's news, and marks the features that lie `offset` further on instead. */
  moveNews(offset: number): void {
    const features = this.news.splice(0);
    for (const feature of features) this.reported[feature] = 0;
    for (const feature of features) this.mark(feature + offset);
  }

  /** Does the work, and gives the features that it marks, known or not. */
  gather(work: () => void): number[] {
    this.gathered = [];
    try {
      work();
      return this.gathered;
    } finally {
      this.gathered = undefined;
    }
  }

  /** Marks one of two features. */
  test(first: number, holds: boolean): boolean {
    this.mark(holds ? first + 1 : first);
    return holds;
  }

  record(event: ProbeEvent): void {
    if (this.events !== undefined && this.events.length < MOST_EVENTS) this.events.push(event);
  }

  touch(array: CellArray, index: number): void {
    this.cellArrays.push(array);
    this.cellIndexes.push(index);
    if (this.events !== undefined) this.record({ kind: "cell", site: array, index });
  }

  giveUp(): never {
    throw OVERRUN;
  }
}

/** How the left operand stands to the right one. An equality knows only the first two. */
export const OUTCOME = { equal: 0, less: 1, greater: 2 } as const;

export type Outcome = (typeof OUTCOME)[keyof typeof OUTCOME];

const OUTCOME_COUNT = 3;
const DISTANCE_CLASSES = 16;
/** The remainders of a distance show that an operand can be moved at all. */
const REMAINDERS = 3;

/** Fine for small distances, so that counting up to a bound is progress, and coarse for large ones. */
function distanceClass(distance: number): number {
  if (distance >= 2 ** 32) return DISTANCE_CLASSES - 1;
  const length = 32 - Math.clz32(distance);
  return length <= 8 ? length - 1 : 7 + ((length - 5) >> 2);
}

export interface ComparisonSpec {
  readonly span: Span;
  readonly width: number;
  /** Those that the operands' types allow. */
  readonly outcomes: readonly Outcome[];
  readonly isOrdering: boolean;
}

/**
 * One comparison in the program. Its features are its outcomes, then its distances, nearest first, then their
 * remainders.
 */
export class Comparison {
  static readonly FEATURES = OUTCOME_COUNT + DISTANCE_CLASSES + REMAINDERS;
  readonly firstDistance: number;
  private readonly ifGreater: number;

  constructor(
    private readonly probe: Probe,
    readonly first: number,
    readonly spec: ComparisonSpec,
  ) {
    this.firstDistance = first + OUTCOME_COUNT;
    this.ifGreater = first + (spec.isOrdering ? OUTCOME.greater : OUTCOME.less);
    probe.comparisons.push(this);
  }

  /** Gives a number that stands to 0 as `left` does to `right`. */
  narrow(left: number, right: number): number {
    if (this.probe.events !== undefined) this.record(BigInt(left), BigInt(right));
    return this.note(left - right);
  }

  wide(left: bigint, right: bigint): number {
    if (this.probe.events !== undefined) this.record(left, right);
    return this.note(Number(left - right));
  }

  outcomeOf(left: bigint, right: bigint): Outcome {
    if (left === right) return OUTCOME.equal;
    return left > right && this.spec.isOrdering ? OUTCOME.greater : OUTCOME.less;
  }

  /** The outcomes that no run has had yet. */
  missing(): Outcome[] {
    return this.spec.outcomes.filter((outcome) => this.probe.known[this.first + outcome] === 0);
  }

  private record(left: bigint, right: bigint): void {
    this.probe.record({ kind: "compare", site: this, left, right });
  }

  private note(difference: number): number {
    const { probe, first } = this;
    if (difference === 0) {
      probe.mark(first);
      return 0;
    }
    probe.mark(difference < 0 ? first + OUTCOME.less : this.ifGreater);
    // Nearness is progress only until the operands have met.
    if (probe.known[first] === 0) {
      const distance = Math.abs(difference);
      probe.mark(this.firstDistance + distanceClass(distance));
      probe.mark(this.firstDistance + DISTANCE_CLASSES + ((distance >>> 0) % REMAINDERS));
    }
    return difference;
  }
}

/** How many of the control plane's entries in one table have a feature of their own. */
const ENTRY_FEATURES = 32;

/** One table. Its features are a miss and a hit with each action, and then its entries. */
export class Lookup {
  private readonly firstEntry: number;

  constructor(
    private readonly probe: Probe,
    private readonly first: number,
    readonly table: Table,
  ) {
    this.firstEntry = first + 2 * (table.actions.length + 1);
  }

  static featuresOf({ actions, entries }: Table): number {
    return 2 * (actions.length + 1) + entries.length + ENTRY_FEATURES;
  }

  /** `actionIndex` is -1 for none. */
  featureOf(actionIndex: number, hit: boolean): number {
    return this.first + 2 * (actionIndex + 1) + (hit ? 1 : 0);
  }

  note(entry: TableEntry | undefined, actionIndex: number): void {
    const { probe } = this;
    probe.mark(this.featureOf(actionIndex, entry !== undefined));
    if (entry === undefined) return;
    const own = this.table.entries.length;
    if (entry.handle < own) probe.mark(this.firstEntry + entry.handle);
    else if (probe.tellsEntriesApart) probe.mark(this.firstEntry + own + (entry.handle % ENTRY_FEATURES));
  }
}
