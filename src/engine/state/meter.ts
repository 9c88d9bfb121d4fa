import { Refusal } from "../../base/diagnostics.js";
import { ColourCounters } from "./colour-counters.js";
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

export interface SingleRate extends Rate {
  readonly excessBurst: number;
}

export type MeterSetting = RatePair | SingleRate;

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

interface Marker {
  readonly setting: MeterSetting;
  mark(now: number, amount: number, colour: number): number;
}

/** The marker of RFC 2698. */
class TwoRateMarker implements Marker {
  private readonly committed: TokenBucket;
  private readonly peak: TokenBucket;

  constructor(readonly setting: RatePair) {
    this.committed = new TokenBucket(setting[0]);
    this.peak = new TokenBucket(setting[1]);
  }

  mark(now: number, amount: number, colour: number): number {
    if (colour === RED || !this.peak.take(now, amount)) return RED;
    if (colour === YELLOW || !this.committed.take(now, amount)) return YELLOW;
    return GREEN;
  }
}

/** The marker of RFC 2697: what the committed bucket cannot hold spills into the excess one. */
class SingleRateMarker implements Marker {
  private committed: number;
  private excess: number;
  private issued = 0;

  constructor(readonly setting: SingleRate) {
    this.committed = setting.burst;
    this.excess = setting.excessBurst;
  }

  mark(now: number, amount: number, colour: number): number {
    const { unitsPerMicrosecond, burst, excessBurst } = this.setting;
    const issued = Math.floor(now * unitsPerMicrosecond);
    const tokens = this.committed + (issued - this.issued);
    this.issued = issued;
    this.committed = Math.min(tokens, burst);
    this.excess = Math.min(this.excess + (tokens - this.committed), excessBurst);
    if (colour === GREEN && this.committed >= amount) {
      this.committed -= amount;
      return GREEN;
    }
    if (colour === RED || this.excess < amount) return RED;
    this.excess -= amount;
    return YELLOW;
  }
}

export class MeterCell {
  private marker: Marker | undefined = undefined;
  private madeColours: ColourCounters | undefined = undefined;

  constructor(private readonly unit: MeterUnit) {}

  /** The colour of a packet that came with `colour`, at `now` microseconds. Green until rates are set. */
  mark(now: number, bytes: number, colour: number): number {
    const { marker } = this;
    return marker === undefined ? GREEN : marker.mark(now, this.unit === "packets" ? 1 : bytes, colour);
  }

  /** Marks a packet, and counts it by its new colour. */
  execute(now: number, bytes: number, colour: number = GREEN): number {
    const given = this.mark(now, bytes, colour);
    this.colours.count(given, bytes);
    return given;
  }

  /** Of a direct meter. An array keeps its own. */
  get colours(): ColourCounters {
    return (this.madeColours ??= new ColourCounters());
  }

  /** The very object that was set. */
  get setting(): MeterSetting | undefined {
    return this.marker?.setting;
  }

  /** Empty until rates are set. */
  get rates(): readonly Rate[] {
    const { setting = [] } = this;
    return "excessBurst" in setting ? [setting] : setting;
  }

  /** Also fills the buckets. Gives a function that undoes it. */
  setRates(setting: MeterSetting | undefined): () => void {
    const { marker } = this;
    this.marker =
      setting && ("excessBurst" in setting ? new SingleRateMarker(setting) : new TwoRateMarker(setting));
    return () => (this.marker = marker);
  }
}

export class MeterArray {
  /** Apart from the cells, which are dropped when all get new rates. */
  readonly colours: LazyCells<ColourCounters>;
  private readonly cells: LazyCells<MeterCell>;
  private initial: MeterSetting | undefined = undefined;

  constructor(
    readonly size: number,
    unit: MeterUnit,
  ) {
    this.colours = new LazyCells(size, () => new ColourCounters());
    this.cells = new LazyCells(size, () => {
      const cell = new MeterCell(unit);
      if (this.initial !== undefined) cell.setRates(this.initial);
      return cell;
    });
  }

  /** An index out of range gives green. */
  execute(index: number, now: number, bytes: number, colour: number = GREEN): number {
    const given = this.cells.at(index)?.mark(now, bytes, colour) ?? GREEN;
    this.colours.at(index)?.count(given, bytes);
    return given;
  }

  cell(index: number): MeterCell | undefined {
    return this.cells.at(index);
  }

  settingAt(index: number): MeterSetting | undefined {
    return this.cells.peek(index).setting;
  }

  /** Gives a function that undoes it. */
  setAllRates(setting: MeterSetting | undefined): () => void {
    const { initial } = this;
    const restoreCells = this.cells.keep();
    this.initial = setting;
    this.cells.clear();
    return () => {
      this.initial = initial;
      restoreCells();
    };
  }

  takeOver(other: MeterArray): void {
    this.initial = other.initial;
    this.cells.takeOver(other.cells);
    this.colours.takeOver(other.colours);
  }

  reset(): void {
    this.setAllRates(undefined);
    this.colours.clear();
  }
}
