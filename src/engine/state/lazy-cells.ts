/** Arrays are stored in pages, each made when it is first written, so that a huge one costs what is used. */
export const PAGE_BITS = 8;
export const PAGE_SIZE = 1 << PAGE_BITS;
export const PAGE_MASK = PAGE_SIZE - 1;

/** An array of objects, each made when it is first asked for. */
export class LazyCells<Cell> {
  private pages: (Cell | undefined)[][] = [];

  constructor(
    private readonly size: number,
    private readonly create: () => Cell,
  ) {}

  /** The cell, or nothing if the index is out of range. */
  at(index: number): Cell | undefined {
    if (!(index >= 0 && index < this.size)) return undefined;
    const page = (this.pages[index >>> PAGE_BITS] ??= new Array<Cell | undefined>(PAGE_SIZE));
    return (page[index & PAGE_MASK] ??= this.create());
  }

  /** The cell, which is not kept if it had to be made: reading a huge array must not fill it. */
  peek(index: number): Cell {
    return this.pages[index >>> PAGE_BITS]?.[index & PAGE_MASK] ?? this.create();
  }

  /** Gives a function that takes the array back to now, if it was only cleared or taken over since. */
  keep(): () => void {
    const { pages } = this;
    return () => (this.pages = pages);
  }

  /** Shares the cells of an array that is about to be dropped. */
  takeOver(other: LazyCells<Cell>): void {
    this.pages = other.pages;
  }

  clear(): void {
    this.pages = [];
  }
}
