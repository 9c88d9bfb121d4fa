import { setImmediate as nextTurn } from "node:timers/promises";

/** Counts the packets that come from a switch, and lets one caller at a time wait for them. */
export class Arrivals {
  count = 0;
  private wake: (() => void) | undefined;

  /** Every wait ends at once, by throwing, when `signal` aborts. */
  constructor(private readonly signal: AbortSignal) {
    signal.addEventListener("abort", () => this.wake?.(), { once: true });
  }

  add(): void {
    this.count++;
    this.wake?.();
  }

  /** Whether a packet comes within this time. */
  async next(milliseconds: number): Promise<boolean> {
    this.signal.throwIfAborted();
    const before = this.count;
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, milliseconds);
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
    // If this process was held up, the timer fires before the packets that came meanwhile are read.
    if (this.count === before) await nextTurn();
    this.signal.throwIfAborted();
    return this.count > before;
  }

  /** Whether the count is reached, with no gap longer than `patienceMs`. */
  async reach(count: number, patienceMs: number): Promise<boolean> {
    while (this.count < count) {
      if (!(await this.next(patienceMs))) return false;
    }
    return true;
  }
}
