/** Items by handle. As in BMv2, a new item takes the lowest handle that is free. */
export class HandlePool<Item> {
  private readonly items: (Item | undefined)[] = [];
  private lowestFree = 0;
  private count = 0;

  get size(): number {
    return this.count;
  }

  /** The handle that `add` will give next. */
  get nextHandle(): number {
    return this.lowestFree;
  }

  get(handle: number): Item | undefined {
    return this.items[handle];
  }

  add(item: Item): number {
    const { items, lowestFree: handle } = this;
    items[handle] = item;
    this.count++;
    this.lowestFree = this.count === items.length ? items.length : items.indexOf(undefined, handle);
    return handle;
  }

  /** Gives an item the free handle that it had before. */
  restore(handle: number, item: Item): void {
    if (handle === this.lowestFree) return void this.add(item);
    this.items[handle] = item;
    this.count++;
  }

  /** Frees a handle that is in use. */
  delete(handle: number): void {
    this.items[handle] = undefined;
    this.count--;
    this.lowestFree = Math.min(this.lowestFree, handle);
  }

  /** The items in the order of their handles. */
  values(): Item[] {
    return this.items.filter((item) => item !== undefined);
  }

  clear(): void {
    this.items.length = 0;
    this.lowestFree = 0;
    this.count = 0;
  }
}
