import { wrap } from "../../base/bits.js";
import { isSigned, widthOf, type Type } from "../../ir/types.js";
import { representationOf, type SlotRange } from "../layout.js";

/** A copy of the first slots of a memory. */
export interface Snapshot {
  readonly doubles: Float64Array;
  readonly bigints: readonly bigint[];
  readonly unset: readonly (0 | bigint)[];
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

  constructor(size: number, watchesHazards: boolean) {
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

  save(count: number): Snapshot {
    return {
      doubles: this.doubles.slice(0, count),
      bigints: this.bigints.slice(0, count),
      unset: this.unset.slice(0, count),
    };
  }

  restore(
    snapshot: Snapshot,
    { start, count }: SlotRange = { start: 0, count: snapshot.doubles.length },
  ): void {
    this.doubles.set(snapshot.doubles.subarray(start, start + count), start);
    for (let slot = start; slot < start + count; slot++) this.bigints[slot] = snapshot.bigints[slot] ?? 0n;
    if (this.unset.length === 0) return;
    for (let slot = start; slot < start + count; slot++) this.unset[slot] = snapshot.unset[slot] ?? 0;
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
