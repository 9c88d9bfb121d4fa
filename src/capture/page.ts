export const PAGE_BYTES = 256 * 1024;
const SPARE_PACKETS = 8;

/** Reads a page's bytes from disk into what `allocate` gives. */
export type Loader = (allocate: (length: number) => Uint8Array) => Uint8Array;

/** The bytes of a page. A typed array is slow to tell its buffer, so that is asked once. */
export class PageBytes {
  readonly view: DataView;
  /** Whether somebody may still hold a part of it. If not, another page can take its buffer over. */
  isLent = false;
  readonly buffer: ArrayBufferLike;
  private readonly offset: number;

  constructor({ buffer, byteOffset, length }: Uint8Array) {
    this.view = new DataView(buffer, byteOffset, length);
    this.buffer = buffer;
    this.offset = byteOffset;
  }

  between(start: number, end: number): Uint8Array {
    return new Uint8Array(this.buffer, this.offset + start, end - start);
  }
}

/** A run of packets that lie in one buffer, so that each costs two numbers rather than an object. */
export class Page {
  count = 0;
  /** The start and the end of each packet. */
  bounds: Uint32Array;
  /** In microseconds, if they were asked for. */
  readonly times: number[] = [];
  /** Absent while the bytes are only on disk. */
  data: PageBytes | undefined;
  /** Present if the bytes are on disk. */
  load: Loader | undefined;

  /** `first` is the number of its first packet in the list. The page `before` tells how many to expect. */
  constructor(
    readonly first: number,
    before?: Page,
  ) {
    this.bounds = new Uint32Array(2 * ((before?.count ?? 0) + SPARE_PACKETS));
  }

  mark(start: number, end: number): void {
    const slot = this.count++ * 2;
    if (slot === this.bounds.length) {
      const larger = new Uint32Array(slot * 4);
      larger.set(this.bounds);
      this.bounds = larger;
    }
    this.bounds[slot] = start;
    this.bounds[slot + 1] = end;
  }

  /** Gives back the room for packets that never came. */
  seal(): void {
    const isRoomy = this.bounds.length > 2 * (this.count + 2 * SPARE_PACKETS);
    if (isRoomy) this.bounds = this.bounds.slice(0, this.count * 2);
  }
}
