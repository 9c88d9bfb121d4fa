import { wrap } from "../../base/bits.js";
import { present } from "../../base/invariant.js";
import { isSigned, widthOf, type Type } from "../../ir/types.js";
import { representationOf, type Layout, type SlotRange } from "../layout.js";

/** A copy of the slots that travel with a packet. */
export interface Snapshot {
  readonly words: Int32Array;
  readonly bigints: bigint[];
  unset: readonly (0 | bigint)[];
}

/** Making a typed array takes longer than the rest of a clone, so this many snapshots serve again. */
const MOST_SNAPSHOTS_KEPT = 64;

function copySlots(slots: readonly number[], from: readonly bigint[], to: bigint[]): void {
  for (let index = 0; index < slots.length; index++) {
    const slot = slots[index] as number;
    to[slot] = from[slot] as bigint;
  }
}

/** Many times faster than `copyWithin` is on a plain array. */
function moveItems<Item>(items: Item[], to: number, from: number, count: number): void {
  if (to < from) for (let index = 0; index < count; index++) items[to + index] = items[from + index] as Item;
  else for (let index = count - 1; index >= 0; index--) items[to + index] = items[from + index] as Item;
}

/**
 * The slots of a running program. A slot is eight bytes, seen as a word (at twice its number) or as a double,
 * or else it is an element of `bigints`. Its type says which, so no value is ever boxed.
 */
export class Memory {
  readonly doubles: Float64Array;
  readonly words: Int32Array;
  readonly unsignedWords: Uint32Array;
  readonly bigints: bigint[];

  /** For each slot, a mask of its undefined bits. Empty unless hazards are watched. */
  readonly unset: (0 | bigint)[];

  /** The words that a snapshot copies, and those of their slots that hold a BigInt. */
  private travelling: { readonly words: Int32Array; readonly bigintSlots: readonly number[] } | undefined;
  private readonly snapshots: Snapshot[] = [];
  private snapshotsInUse = 0;

  constructor(
    private readonly layout: Layout,
    watchesHazards: boolean,
  ) {
    const { size } = layout;
    this.unset = new Array<0 | bigint>(watchesHazards ? size : 0).fill(0);
    this.doubles = new Float64Array(size);
    this.words = new Int32Array(this.doubles.buffer);
    this.unsignedWords = new Uint32Array(this.doubles.buffer);
    this.bigints = new Array<bigint>(size).fill(0n);
  }

  clear(start: number, count: number): void {
    this.doubles.fill(0, start, start + count);
    this.bigints.fill(0n, start, start + count);
    this.unset.fill(0, start, start + count);
  }

  move(to: number, from: number, count: number): void {
    this.doubles.copyWithin(to, from, from + count);
    moveItems(this.bigints, to, from, count);
    if (this.unset.length > 0) moveItems(this.unset, to, from, count);
  }

  hasUnset(start: number, count: number): boolean {
    for (let slot = start; slot < start + count; slot++) {
      if (this.unset[slot] !== 0) return true;
    }
    return false;
  }

  /** Copies the first `count` slots, the same number each time. The copy lasts until `dropSnapshots`. */
  save(count: number): Snapshot {
    const { words, bigintSlots } = (this.travelling ??= {
      words: this.words.subarray(0, 2 * count),
      bigintSlots: this.layout.bigintSlots(count),
    });
    const index = this.snapshotsInUse++;
    const snapshot = this.snapshots[index] ?? {
      words: new Int32Array(words.length),
      bigints: new Array<bigint>(count).fill(0n),
      unset: [],
    };
    if (index < MOST_SNAPSHOTS_KEPT) this.snapshots[index] = snapshot;
    snapshot.words.set(words);
    copySlots(bigintSlots, this.bigints, snapshot.bigints);
    if (this.unset.length > 0) snapshot.unset = this.unset.slice(0, count);
    return snapshot;
  }

  dropSnapshots(): void {
    this.snapshotsInUse = 0;
  }

  restore(snapshot: Snapshot): void {
    this.words.set(snapshot.words);
    copySlots(present(this.travelling).bigintSlots, snapshot.bigints, this.bigints);
    this.restoreUnset(snapshot, 0, snapshot.unset.length);
  }

  restoreRange(snapshot: Snapshot, { start, count }: SlotRange): void {
    const end = start + count;
    for (let word = 2 * start; word < 2 * end; word++) this.words[word] = snapshot.words[word] as number;
    for (let slot = start; slot < end; slot++) this.bigints[slot] = snapshot.bigints[slot] as bigint;
    this.restoreUnset(snapshot, start, end);
  }

  private restoreUnset({ unset }: Snapshot, start: number, end: number): void {
    if (this.unset.length === 0) return;
    for (let slot = start; slot < end; slot++) this.unset[slot] = unset[slot] ?? 0;
  }

  word(slot: number): number {
    return this.words[2 * slot] ?? 0;
  }

  /** Overwrites a scalar with the low bits of a pattern. */
  setPattern(slot: number, type: Type, pattern: bigint): void {
    const value = wrap(pattern, widthOf(type), isSigned(type));
    const representation = representationOf(type);
    if (representation === "word") this.words[2 * slot] = Number(value);
    else if (representation === "double") this.doubles[slot] = Number(value);
    else this.bigints[slot] = value;
  }

  /** A scalar or a varbit as an unsigned bit pattern, for traces. */
  pattern(slot: number, type: Type): { width: number; value: bigint } {
    if (type.kind === "varbit") return { width: this.word(slot), value: this.bigints[slot + 1] ?? 0n };
    const width = widthOf(type);
    const representation = representationOf(type);
    let value = this.bigints[slot] ?? 0n;
    if (representation === "word") value = BigInt(this.word(slot) >>> 0);
    if (representation === "double") value = BigInt(this.doubles[slot] ?? 0);
    return { width, value: isSigned(type) ? wrap(value, width, false) : value };
  }
}
