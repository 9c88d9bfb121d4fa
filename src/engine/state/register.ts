import { pageBitsFor } from "./lazy-cells.js";

/** The widest value that a double holds exactly. */
export const MAX_NUMBER_WIDTH = 53;

/** Cells of unsigned bit patterns. Out of range, a read gives 0 and a write does nothing. */
export class RegisterArray {
  private pages: Float64Array[] = [];
  private widePages: bigint[][] = [];
  /** The value of every cell on a page that has not been made. */
  private initial = 0;
  private wideInitial = 0n;
  private pageBits: number;
  private pageMask: number;

  constructor(
    readonly size: number,
    readonly width: number,
    private readonly declaredValue = 0n,
  ) {
    this.pageBits = pageBitsFor(size);
    this.pageMask = (1 << this.pageBits) - 1;
    this.reset();
  }

  /** For widths up to 53. */
  read(index: number): number {
    if (!this.has(index)) return 0;
    const page = this.pages[index >>> this.pageBits];
    return page === undefined ? this.initial : (page[index & this.pageMask] as number);
  }

  /** For widths up to 53. */
  write(index: number, value: number): void {
    if (!this.has(index)) return;
    const page = (this.pages[index >>> this.pageBits] ??= new Float64Array(this.pageMask + 1).fill(
      this.initial,
    ));
    page[index & this.pageMask] = value;
  }

  /** For any width. */
  readWide(index: number): bigint {
    if (this.width <= MAX_NUMBER_WIDTH) return BigInt(this.read(index));
    if (!this.has(index)) return 0n;
    return this.widePages[index >>> this.pageBits]?.[index & this.pageMask] ?? this.wideInitial;
  }

  /** For any width. */
  writeWide(index: number, value: bigint): void {
    if (this.width <= MAX_NUMBER_WIDTH) {
      this.write(index, Number(value));
    } else if (this.has(index)) {
      const page = (this.widePages[index >>> this.pageBits] ??= new Array<bigint>(this.pageMask + 1));
      page[index & this.pageMask] = value;
    }
  }

  /** Gives a function that undoes it. */
  writeAll(value: bigint): () => void {
    const before = new RegisterArray(this.size, this.width);
    before.takeOver(this);
    this.fill(value);
    return () => this.takeOver(before);
  }

  /** Shares the cells of a register of the same width that is about to be dropped. */
  takeOver(other: RegisterArray): void {
    this.pageBits = other.pageBits;
    this.pageMask = other.pageMask;
    this.pages = other.pages;
    this.widePages = other.widePages;
    this.initial = other.initial;
    this.wideInitial = other.wideInitial;
  }

  private fill(value: bigint): void {
    this.pages = [];
    this.widePages = [];
    this.initial = Number(value);
    this.wideInitial = value;
  }

  reset(): void {
    this.fill(this.declaredValue);
  }

  has(index: number): boolean {
    return index >= 0 && index < this.size;
  }
}
