import { CounterCell, NO_COUNTS, type Counts } from "./counter.js";

/** What a meter has marked with each colour. */
export class ColourCounters {
  private cells: (CounterCell | undefined)[] = [];

  count(colour: number, bytes: number): void {
    (this.cells[colour] ??= new CounterCell()).count(bytes);
  }

  read(colour: number): Counts {
    return this.cells[colour]?.read() ?? NO_COUNTS;
  }

  /** Gives a function that undoes it. */
  clear(): () => void {
    const { cells } = this;
    this.cells = [];
    return () => (this.cells = cells);
  }
}
