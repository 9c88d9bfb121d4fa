import { LazyCells } from "./lazy-cells.js";

export interface Counts {
  readonly packets: bigint;
  readonly bytes: bigint;
}

export const NO_COUNTS: Counts = { packets: 0n, bytes: 0n };

/** Counts both packets and bytes, whatever unit the program declares, as BMv2 does. */
export class CounterCell {
  // The control plane writes 64 bits, but traffic is counted in plain numbers on top of that.
  private written = NO_COUNTS;
  private packets = 0;
  private bytes = 0;

  count(bytes: number): void {
    this.packets++;
    this.bytes += bytes;
  }

  read(): Counts {
    return {
      packets: BigInt.asUintN(64, this.written.packets + BigInt(this.packets)),
      bytes: BigInt.asUintN(64, this.written.bytes + BigInt(this.bytes)),
    };
  }

  write(counts: Counts): void {
    this.written = counts;
    this.packets = 0;
    this.bytes = 0;
  }
}

export class CounterArray {
  private readonly cells: LazyCells<CounterCell>;
  private initial = NO_COUNTS;

  constructor(readonly size: number) {
    this.cells = new LazyCells(size, () => {
      const cell = new CounterCell();
      cell.write(this.initial);
      return cell;
    });
  }

  /** An index out of range does nothing. */
  count(index: number, bytes: number): void {
    this.cells.at(index)?.count(bytes);
  }

  cell(index: number): CounterCell | undefined {
    return this.cells.at(index);
  }

  read(index: number): Counts {
    return this.cells.peek(index).read();
  }

  /** Gives a function that undoes it. */
  writeAll(counts: Counts): () => void {
    const { initial } = this;
    const restoreCells = this.cells.keep();
    this.initial = counts;
    this.cells.clear();
    return () => {
      this.initial = initial;
      restoreCells();
    };
  }

  takeOver(other: CounterArray): void {
    this.initial = other.initial;
    this.cells.takeOver(other.cells);
  }

  reset(): void {
    this.writeAll(NO_COUNTS);
  }
}
