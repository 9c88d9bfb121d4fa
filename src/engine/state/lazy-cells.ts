/**
 * Arrays are stored in pages, each made when it is first written, so that a huge one costs what is used. That
 * one has small pages, since a hash seldom hits any of them twice.
 */
export function pageBitsFor(size: number): number {
  return size > 2 ** 24 ? 3 : 8;
}

/** An array of objects, each made when it is first asked for. */
export class LazyCells<Cell> {
  private pages: (Cell | undefined)[][] = [];
  private pageBits: number;
  private pageMask: number;

  constructor(
    private readonly size: number,
    private readonly create: () => Cell,
  ) {
    this.pageBits = pageBitsFor(size);
    this.pageMask = (1 << this.pageBits) - 1;
  }

  /** The cell, or nothing if the index is out of range. */
  at(index: number): Cell | undefined {
    if (!(index >= 0 && index < this.size)) return undefined;
    const page = (this.pages[index >>> this.pageBits] ??= new Array<Cell | undefined>(this.pageMask + 1));
    return (page[index & this.pageMask] ??= this.create());
  }

  /** The cell, which is not kept if it had to be made: reading a huge array must not fill it. */
  peek(index: number): Cell {
    return this.pages[index >>> this.pageBits]?.[index & this.pageMask] ?? this.create();
  }

  /** Gives a function that takes the array back to now, if it was only cleared or taken over since. */
  keep(): () => void {
    const { pages } = this;
    return () => (this.pages = pages);
  }

  /** Shares the cells of an array that is about to be dropped. */
  takeOver(other: LazyCells<Cell>): void {
    this.pageBits = other.pageBits;
    this.pageMask = other.pageMask;
    this.pages = other.pages;
  }

  clear(): void {
    this.pages = [];
  }
}
