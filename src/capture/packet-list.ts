import { impossible, present } from "../base/invariant.js";
import { Page, PAGE_BYTES, PageBytes } from "./page.js";
import { SpillFile } from "./spill-file.js";

const FIRST_PAGE_BYTES = 4096;
/** Appended packets beyond these pages go to disk. */
const MOST_PAGES_KEPT = 96;
const MOST_PAGES_LOADED = 256;
const NO_BYTES = new Uint8Array(0);

/** Up to this length, copying a packet is quicker than making a view of it. */
const SHORT_BYTES = 128;
const shortPacket = new DataView(new ArrayBuffer(SHORT_BYTES));
const shortViews = new Array<Uint8Array | undefined>(SHORT_BYTES + 1);

/** The next call overwrites the copy. */
function copyShort(source: DataView, start: number, length: number): Uint8Array {
  let done = 0;
  for (; done + 4 <= length; done += 4) shortPacket.setInt32(done, source.getInt32(start + done, true), true);
  for (; done < length; done++) shortPacket.setUint8(done, source.getUint8(start + done));
  return (shortViews[length] ??= new Uint8Array(shortPacket.buffer, 0, length));
}

/** Compares four bytes at a time. */
function areSame(
  left: DataView,
  leftStart: number,
  right: DataView,
  rightStart: number,
  length: number,
): boolean {
  let done = 0;
  for (; done + 4 <= length; done += 4) {
    if (left.getInt32(leftStart + done, true) !== right.getInt32(rightStart + done, true)) return false;
  }
  for (; done < length; done++) {
    if (left.getUint8(leftStart + done) !== right.getUint8(rightStart + done)) return false;
  }
  return true;
}

/** Packets by number, from 0. However many there are, few are in memory. Going through them in order is fastest. */
export class PacketList {
  count = 0;
  private readonly pages: Page[] = [];
  /** The pages on disk that are in memory too, oldest first. */
  private readonly loaded: Page[] = [];
  /** Grows when packets are asked for out of order, as in aligning two lists. */
  private mostLoaded = 1;
  private spill: SpillFile | undefined;

  /** The page that was asked for last. */
  private page = new Page(0);
  /** The page that `append` fills, its buffer, and how much of that is taken. */
  private filling: Page | undefined;
  private room: Uint8Array = NO_BYTES;
  private used = 0;

  /** An empty page that can follow the last. */
  nextPage(): Page {
    return new Page(this.count, this.pages.at(-1));
  }

  /** Adds a page that is complete. */
  addPage(page: Page): void {
    page.seal();
    this.pages.push(page);
    this.count += page.count;
  }

  /** Adds a copy of the first `length` bytes of `source`. */
  append(source: Uint8Array, length: number): void {
    const fits = this.used + length <= this.room.length;
    const page = (fits ? this.filling : undefined) ?? this.turnPage(length);
    const start = this.used;
    this.used += length;
    this.room.set(source.length === length ? source : source.subarray(0, length), start);
    page.mark(start, this.used);
    this.count++;
  }

  at(index: number): Uint8Array {
    const slot = this.seek(index) * 2;
    const { bounds } = this.page;
    const bytes = this.bytes();
    bytes.isLent = true;
    return bytes.between(bounds[slot] as number, bounds[slot + 1] as number);
  }

  /** A quicker `at`, whose bytes last only until this list is read again or any is borrowed from. */
  borrow(index: number): Uint8Array {
    const slot = this.seek(index) * 2;
    const start = this.page.bounds[slot] as number;
    const end = this.page.bounds[slot + 1] as number;
    const bytes = this.bytes();
    return end - start > SHORT_BYTES ? bytes.between(start, end) : copyShort(bytes.view, start, end - start);
  }

  /** In microseconds since 1970. Only a capture that was read with its times has them. */
  timeAt(index: number): number {
    const slot = this.seek(index);
    return present(this.page.times[slot], "a packet's time");
  }

  equals(index: number, other: PacketList, otherIndex: number): boolean {
    const slot = this.seek(index) * 2;
    const start = this.page.bounds[slot] as number;
    const length = (this.page.bounds[slot + 1] as number) - start;
    const ours = this.bytes();
    // Turning to the other packet's page must not overwrite this one.
    if (other === this) ours.isLent = true;

    const otherSlot = other.seek(otherIndex) * 2;
    const otherStart = other.page.bounds[otherSlot] as number;
    if (length !== (other.page.bounds[otherSlot + 1] as number) - otherStart) return false;
    return areSame(ours.view, start, other.bytes().view, otherStart, length);
  }

  /** Goes to the page of a packet, and gives the packet's number within it. */
  private seek(index: number): number {
    const slot = index - this.page.first;
    if (slot >= 0 && slot < this.page.count) return slot;
    if (!(index >= 0 && index < this.count)) impossible(`there is no packet ${index}`);
    let low = 0;
    let high = this.pages.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((this.pages[middle] as Page).first <= index) low = middle;
      else high = middle - 1;
    }
    this.page = present(this.pages[low]);
    return index - this.page.first;
  }

  private bytes(): PageBytes {
    return this.page.data ?? this.load(this.page);
  }

  private load(page: Page): PageBytes {
    const goesBack = page.first < (this.loaded.at(-1)?.first ?? 0);
    if (goesBack && this.mostLoaded < MOST_PAGES_LOADED) this.mostLoaded++;
    const spare = this.loaded.length === this.mostLoaded ? this.unloadOldest() : undefined;
    // Memory that is new to the process takes longer to touch than a page takes to read.
    const allocate = (length: number) => {
      const fits = spare !== undefined && length <= spare.byteLength;
      return new Uint8Array(
        fits ? spare : Buffer.allocUnsafeSlow(Math.max(length, PAGE_BYTES)).buffer,
        0,
        length,
      );
    };
    page.data = new PageBytes(present(page.load)(allocate));
    this.loaded.push(page);
    return page.data;
  }

  /** Gives its buffer, if that can be used again. */
  private unloadOldest(): ArrayBufferLike | undefined {
    const oldest = present(this.loaded.shift());
    const { isLent, buffer } = present(oldest.data);
    oldest.data = undefined;
    return isLent ? undefined : buffer;
  }

  private turnPage(fewestBytes: number): Page {
    const full = this.filling;
    full?.seal();
    if (full !== undefined && this.pages.length > MOST_PAGES_KEPT) {
      full.load = (this.spill ??= new SpillFile()).store(this.room.subarray(0, this.used));
      if (full.load !== undefined) full.data = undefined;
    }
    const usual = Math.min(PAGE_BYTES, FIRST_PAGE_BYTES + this.room.length * 4);
    const page = this.nextPage();
    this.room = Buffer.allocUnsafeSlow(Math.max(usual, fewestBytes));
    page.data = new PageBytes(this.room);
    this.used = 0;
    this.pages.push(page);
    return (this.filling = page);
  }
}
