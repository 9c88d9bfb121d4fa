/** Something that is due at a virtual time. The unit of time is the caller's. */
export interface Scheduled<Event> {
  readonly time: number;
  readonly event: Event;
}

interface Entry<Event> extends Scheduled<Event> {
  readonly order: number;
}

function compare<Event>(left: Entry<Event>, right: Entry<Event>): number {
  return left.time - right.time || left.order - right.order;
}

/** Events by virtual time, in a binary heap. Those of one time leave in the order in which they came. */
export class EventQueue<Event> {
  private readonly heap: Entry<Event>[] = [];
  private pushed = 0;

  get size(): number {
    return this.heap.length;
  }

  /** When the earliest event is due, or Infinity if there is none. */
  get nextTime(): number {
    return this.heap[0]?.time ?? Infinity;
  }

  push(time: number, event: Event): void {
    const entry = { time, event, order: this.pushed++ };
    let index = this.heap.length;
    while (index > 0) {
      const parentIndex = (index - 1) >> 1;
      const parent = this.heap[parentIndex];
      if (parent === undefined || compare(parent, entry) < 0) break;
      this.heap[index] = parent;
      index = parentIndex;
    }
    this.heap[index] = entry;
  }

  /** Takes the earliest event, unless it is due later than `until`. */
  pop(until = Infinity): Scheduled<Event> | undefined {
    const first = this.heap[0];
    if (first === undefined || first.time > until) return undefined;
    const last = this.heap.pop();
    if (last !== undefined && last !== first) this.sinkFromTop(last);
    return first;
  }

  /** What is waiting, in the order in which it would leave. */
  pending(): Scheduled<Event>[] {
    return this.heap.toSorted(compare);
  }

  private sinkFromTop(entry: Entry<Event>): void {
    let index = 0;
    for (;;) {
      const leftIndex = 2 * index + 1;
      const left = this.heap[leftIndex];
      const right = this.heap[leftIndex + 1];
      if (left === undefined) break;
      const child = right !== undefined && compare(right, left) < 0 ? right : left;
      if (compare(entry, child) < 0) break;
      this.heap[index] = child;
      index = child === left ? leftIndex : leftIndex + 1;
    }
    this.heap[index] = entry;
  }
}
