import type { Location } from "../../base/source.js";
import type { FieldMatch } from "../../ir/match.js";
import type { CounterCell } from "../state/counter.js";
import type { MeterCell } from "../state/meter.js";
import type { ProfileTarget } from "./action-profile.js";

/** An action with its data, in the form that generated code takes. */
export interface BoundAction {
  /** Into `Table.actions`. */
  readonly actionIndex: number;
  /** Unsigned bit patterns: a number if the parameter has up to 53 bits, else a bigint. */
  readonly args: readonly (number | bigint)[];
}

/** The direct counter and meter of an entry, or of a table's default. */
export interface DirectCells {
  readonly counter: CounterCell | undefined;
  readonly meter: MeterCell | undefined;
}

export interface TableEntry extends DirectCells {
  readonly handle: number;
  readonly match: readonly FieldMatch[];
  readonly priority: number;
  origin?: Location;
  /** Set unless the entry points into an action profile. */
  action: BoundAction | undefined;
  /** Set if the entry points into an action profile. */
  target: ProfileTarget | undefined;
  readonly isConst: boolean;
  /** The idle time in milliseconds after which a controller would be told. 0 for never. */
  timeout: number;
  /** In microseconds on the switch's clock. Kept only in a table with timeouts. */
  lastHit: number;
}

/** An entry with what the lookup structure needs to know of it. */
export interface IndexedEntry extends TableEntry {
  /** The larger wins: the priority, or the prefix length in a table without priorities. */
  readonly rank: number;
  /** Counts insertions. Of two entries of one rank, the smaller wins. */
  readonly sequence: number;
  /** The bounds of its range fields, as `KeyLayout` encodes them. */
  readonly bounds: readonly number[] | undefined;
  /** The next best entry with the same mask and masked value. */
  next: IndexedEntry | undefined;
}

export function outranks(entry: IndexedEntry, other: IndexedEntry): boolean {
  return entry.rank > other.rank || (entry.rank === other.rank && entry.sequence < other.sequence);
}
