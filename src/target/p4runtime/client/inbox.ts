/** Past this many that nobody has taken, the oldest go. */
const CAPACITY = 65_536;

interface Taker<Item> {
  resolve(item: Item | undefined): void;
  reject(error: Error): void;
}

/** Messages that wait to be taken, in order. */
export class Inbox<Item> {
  private items: Item[] = [];
  private takers: Taker<Item>[] = [];
  private failure: Error | undefined;

  put(item: Item): void {
    const taker = this.takers.shift();
    if (taker !== undefined) return taker.resolve(item);
    if (this.items.push(item) > CAPACITY) this.items.shift();
  }

  /** Once those that have come are taken, `take` throws this. */
  fail(error: Error): void {
    this.failure ??= error;
    for (const taker of this.takers.splice(0)) taker.reject(error);
  }

  clear(): void {
    this.items = [];
  }

  /** Gives nothing if none comes in time. */
  async take(milliseconds: number): Promise<Item | undefined> {
    if (this.items.length > 0) return this.items.shift();
    if (this.failure !== undefined) throw this.failure;
    let timer: NodeJS.Timeout | undefined;
    return new Promise<Item | undefined>((resolve, reject) => {
      const taker = { resolve, reject };
      this.takers.push(taker);
      timer = setTimeout(() => {
        this.takers = this.takers.filter((other) => other !== taker);
        resolve(undefined);
      }, milliseconds);
    }).finally(() => clearTimeout(timer));
  }
}
