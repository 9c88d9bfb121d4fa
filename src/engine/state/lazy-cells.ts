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

  clear(): void {
    this.pages = [];
  }
}
