import { Refusal } from "../../base/diagnostics.js";
import { LazyCells } from "./lazy-cells.js";

export const GREEN = 0;
export const YELLOW = 1;
export const RED = 2;

export type MeterUnit = "packets" | "bytes";

export interface Rate {
  readonly unitsPerMicrosecond: number;
  readonly burst: number;
}

/** The committed rate, then the peak rate. */
export type RatePair = readonly [Rate, Rate];

/** Refuses what is not a committed rate followed by a peak rate. */
export function toRatePair(rates: readonly Rate[]): RatePair {
  const [committed, peak] = rates;
  if (committed === undefined || peak === undefined || rates.length > 2) {
    throw new Refusal(`a meter takes 2 rates, the committed and then the peak one, not ${rates.length}`);
  }
  for (const { unitsPerMicrosecond, burst } of rates) {
    if (!Number.isFinite(unitsPerMicrosecond) || unitsPerMicrosecond < 0) {
      throw new Refusal(`a meter's rate must be a number from 0 up, not ${unitsPerMicrosecond}`);
    }
    if (!Number.isInteger(burst) || burst < 0) {
      throw new Refusal(`a meter's burst size must be a whole number from 0 up, not ${burst}`);
    }
  }
  if (committed.unitsPerMicrosecond > peak.unitsPerMicrosecond) {
    throw new Refusal(
      `the committed rate ${committed.unitsPerMicrosecond} is above the peak rate ${peak.unitsPerMicrosecond}`,
      "give the committed rate first",
    );
  }
  return [committed, peak];
}

class TokenBucket {
  private tokens: number;
  private issued = 0;

  constructor(readonly rate: Rate) {
    this.tokens = rate.burst;
  }

  /** Takes the tokens if there are enough. */
  take(now: number, amount: number): boolean {
    // Whole tokens are counted from time 0, as in BMv2, so that fractions are never rounded away.
    const issued = Math.floor(now * this.rate.unitsPerMicrosecond);
    this.tokens = Math.min(this.tokens + (issued - this.issued), this.rate.burst);
    this.issued = issued;
    if (this.tokens < amount) return false;
    this.tokens -= amount;
    return true;
  }
}

/** The two-rate three-colour marker of RFC 2698. */
export class MeterCell {
  private buckets: { readonly committed: TokenBucket; readonly peak: TokenBucket } | undefined = undefined;

  constructor(private readonly unit: MeterUnit) {}

  /** The colour of a packet that came with `colour`, at `now` microseconds. Green until rates are set. */
  execute(now: number, bytes: number, colour: number = GREEN): number {
    const { buckets } = this;
    if (buckets === undefined) return GREEN;
    const amount = this.unit === "packets" ? 1 : bytes;
    if (colour === RED || !buckets.peak.take(now, amount)) return RED;
    if (colour === YELLOW || !buckets.committed.take(now, amount)) return YELLOW;
    return GREEN;
  }

  /** Empty until rates are set. */
  get rates(): readonly Rate[] {
    return this.buckets === undefined ? [] : [this.buckets.committed.rate, this.buckets.peak.rate];
  }

  /** Also fills both buckets. */
  setRates([committed, peak]: RatePair): void {
    this.buckets = { committed: new TokenBucket(committed), peak: new TokenBucket(peak) };
  }
}

export class MeterArray {
  private readonly cells: LazyCells<MeterCell>;
  private initial: RatePair | undefined = undefined;

  constructor(
    readonly size: number,
    unit: MeterUnit,
  ) {
    this.cells = new LazyCells(size, () => {
      const cell = new MeterCell(unit);
      if (this.initial !== undefined) cell.setRates(this.initial);
      return cell;
    });
  }

  /** An index out of range gives green. */
  execute(index: number, now: number, bytes: number, colour: number = GREEN): number {
    return this.cells.at(index)?.execute(now, bytes, colour) ?? GREEN;
  }

  cell(index: number): MeterCell | undefined {
    return this.cells.at(index);
  }

  setAllRates(rates: RatePair): void {
    this.initial = rates;
    this.cells.clear();
  }

  reset(): void {
    this.initial = undefined;
    this.cells.clear();
  }
}
