const FIRST_CAPACITY = 4096;
const LARGE_CAPACITY = 2 ** 27;

/** Memory that is never written costs nothing, and copying does, so a small buffer grows in long strides. */
function nextCapacity(capacity: number): number {
  if (capacity === 0) return FIRST_CAPACITY;
  return capacity * (capacity < LARGE_CAPACITY ? 8 : 2);
}

/** Many packets in one buffer, so that each costs two numbers rather than an object. */
export class PacketList {
  count = 0;
  /** The start and the end of each packet. */
  private bounds = new Uint32Array(16);
  private used: number;

  /** `data` holds the packets that `mark` will point at. */
  constructor(private data: Uint8Array = new Uint8Array(0)) {
    this.used = data.length;
  }

  /** Adds a packet that already stands in the buffer. */
  mark(start: number, end: number): void {
    const slot = this.count++ * 2;
    if (slot === this.bounds.length) {
      const larger = new Uint32Array(slot * 2);
      larger.set(this.bounds);
      this.bounds = larger;
    }
    this.bounds[slot] = start;
    this.bounds[slot + 1] = end;
  }

  /** Adds a copy of the first `length` bytes of `source`. */
  append(source: Uint8Array, length: number): void {
    const start = this.used;
    this.used += length;
    if (this.used > this.data.length) {
      const larger = new Uint8Array(Math.max(this.used, nextCapacity(this.data.length)));
      larger.set(this.data);
      this.data = larger;
    }
    this.data.set(source.subarray(0, length), start);
    this.mark(start, this.used);
  }

  at(index: number): Uint8Array {
    const start = this.startOf(index);
    return new Uint8Array(this.data.buffer, this.data.byteOffset + start, this.lengthAt(index));
  }

  lengthAt(index: number): number {
    return (this.bounds[index * 2 + 1] as number) - this.startOf(index);
  }

  equals(index: number, other: PacketList, otherIndex: number): boolean {
    const length = this.lengthAt(index);
    if (length !== other.lengthAt(otherIndex)) return false;
    const ours = this.data;
    const theirs = other.data;
    const start = this.startOf(index);
    const otherStart = other.startOf(otherIndex);
    // Backwards, because packets of one test tend to begin alike.
    for (let offset = length - 1; offset >= 0; offset--) {
      if (ours[start + offset] !== theirs[otherStart + offset]) return false;
    }
    return true;
  }

  private startOf(index: number): number {
    return this.bounds[index * 2] as number;
  }
}
