/** Many packets in one buffer, so that each costs two numbers rather than an object. */
export class PacketList {
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];
  private used: number;

  /** `data` holds the packets that `mark` will point at. */
  constructor(private data: Uint8Array = new Uint8Array(0)) {
    this.used = data.length;
  }

  get count(): number {
    return this.starts.length;
  }

  /** Adds a packet that already stands in the buffer. */
  mark(start: number, end: number): void {
    this.starts.push(start);
    this.ends.push(end);
  }

  /** Adds a copy of the first `length` bytes of `source`. */
  append(source: Uint8Array, length: number): void {
    const start = this.used;
    this.used += length;
    if (this.used > this.data.length) {
      const larger = new Uint8Array(Math.max(4096, this.used, this.data.length * 2));
      larger.set(this.data);
      this.data = larger;
    }
    // For packets of the usual size, a loop is quicker than making a view to copy from.
    const { data } = this;
    for (let index = 0; index < length; index++) data[start + index] = source[index] as number;
    this.mark(start, this.used);
  }

  at(index: number): Uint8Array {
    const start = this.starts[index] as number;
    return new Uint8Array(this.data.buffer, this.data.byteOffset + start, this.lengthAt(index));
  }

  lengthAt(index: number): number {
    return (this.ends[index] as number) - (this.starts[index] as number);
  }

  equals(index: number, other: PacketList, otherIndex: number): boolean {
    const length = this.lengthAt(index);
    if (length !== other.lengthAt(otherIndex)) return false;
    const [ours, theirs] = [this.data, other.data];
    const start = this.starts[index] as number;
    const otherStart = other.starts[otherIndex] as number;
    // Backwards, because packets of one test tend to begin alike.
    for (let offset = length - 1; offset >= 0; offset--) {
      if (ours[start + offset] !== theirs[otherStart + offset]) return false;
    }
    return true;
  }
}
