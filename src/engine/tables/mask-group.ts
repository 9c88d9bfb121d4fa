import { type BoundAction, type IndexedEntry, outranks } from "./entry.js";

const INITIAL_SLOT_BITS = 2;
/** The filter has 2 ** this many bits for each slot. */
const FILTER_EXTRA_BITS = 3;
const NO_SLOT = -1;
const NO_WORDS = new Int32Array(0);

/** Takes one more word into a hash whose high bits are the good ones. */
function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x85ebca6b);
  return Math.imul(product ^ (product >>> 15), 0x9e3779b1);
}

/**
 * The entries that share one mask, in a hash table with linear probing, at most half full. A slot holds a
 * masked value and the chain of the entries that have it, best first.
 */
export class MaskGroup {
  /** No entry of the group has a higher rank. */
  bestRank = -Infinity;
  /** The words of the key that the mask touches, as pairs of position and mask. Never empty. */
  private readonly selection: Int32Array;
  private readonly wordCount: number;
  // The first pair again, as most groups have no other.
  private readonly firstPosition: number;
  private readonly firstMask: number;
  private chains: (IndexedEntry | undefined)[] = [];
  /**
   * For each slot that has been hit since its chain changed, the action of the first entry. The entries of a large
   * table lie all over the heap, and reading one takes longer than finding it.
   */
  private actions: (BoundAction | undefined)[] = [];
  /** For each slot, the selected words of its value. */
  private slots = NO_WORDS;
  /** A bit for each leading part of a hash in use. It is small enough to stay cached, and settles most misses. */
  private filter = NO_WORDS;
  private slotBits = INITIAL_SLOT_BITS;
  private usedSlots = 0;
  /** Set only while there is one value, with which a key is compared sooner than it is hashed. */
  private soleSlot = NO_SLOT;
  /** How many values have left since the filter was built. Their bits are still set. */
  private staleBits = 0;

  constructor(mask: Int32Array) {
    const selection: number[] = [];
    mask.forEach((word, position) => {
      if (word !== 0) selection.push(position, word);
    });
    if (selection.length === 0) selection.push(0, 0);
    this.selection = Int32Array.from(selection);
    this.wordCount = selection.length / 2;
    this.firstPosition = selection[0] as number;
    this.firstMask = selection[1] as number;
    this.rebuild(INITIAL_SLOT_BITS);
  }

  /** How many different values the entries have. */
  get size(): number {
    return this.usedSlots;
  }

  maskAt(position: number): number {
    const word = this.wordAt(position);
    return word === undefined ? 0 : (this.selection[2 * word + 1] as number);
  }

  /** One word of each value. */
  valuesAt(position: number): Int32Array {
    const { chains, slots, wordCount } = this;
    const values = new Int32Array(this.usedSlots);
    const word = this.wordAt(position);
    for (let slot = 0, count = 0; word !== undefined && slot < chains.length; slot++) {
      if (chains[slot] !== undefined) values[count++] = slots[slot * wordCount + word] as number;
    }
    return values;
  }

  /** The best of the entries whose masked value the key has. The others follow by `next`. */
  find(key: Int32Array): IndexedEntry | undefined {
    const slot = this.search(key);
    return slot === NO_SLOT ? undefined : this.chains[slot];
  }

  /** The action of the entry that `find` gives. */
  findAction(key: Int32Array): BoundAction | undefined {
    const slot = this.search(key);
    return slot === NO_SLOT ? undefined : (this.actions[slot] ??= this.chains[slot]?.action);
  }

  /** To be called when an entry with this value gets another action. */
  forgetAction(value: Int32Array): void {
    this.actions[this.probe(value, this.hash(value))] = undefined;
  }

  add(value: Int32Array, entry: IndexedEntry): void {
    if (2 * (this.usedSlots + 1) > this.chains.length) this.rebuild(this.slotBits + 1);
    this.bestRank = Math.max(this.bestRank, entry.rank);
    const hash = this.hash(value);
    const slot = this.probe(value, hash);
    const head = this.chains[slot];
    this.actions[slot] = undefined;
    if (head === undefined) this.occupy(slot, hash, value);
    if (head === undefined || outranks(entry, head)) {
      entry.next = head;
      this.chains[slot] = entry;
      return;
    }
    let before = head;
    while (before.next !== undefined && outranks(before.next, entry)) before = before.next;
    entry.next = before.next;
    before.next = entry;
  }

  /** Removes an entry that was added with this value. */
  remove(value: Int32Array, entry: IndexedEntry): void {
    const slot = this.probe(value, this.hash(value));
    this.actions[slot] = undefined;
    let before = this.chains[slot] as IndexedEntry;
    if (before === entry) {
      this.chains[slot] = entry.next;
      if (entry.next === undefined) this.vacate(slot);
      return;
    }
    while (before.next !== entry) before = before.next as IndexedEntry;
    before.next = entry.next;
  }

  /** Which of the selected words lies at a position of the key. */
  private wordAt(position: number): number | undefined {
    for (let word = 0; word < this.wordCount; word++) {
      if (this.selection[2 * word] === position) return word;
    }
    return undefined;
  }

  private selectedWord(key: Int32Array, word: number): number {
    const { selection } = this;
    return (key[selection[2 * word] as number] as number) & (selection[2 * word + 1] as number);
  }

  private hash(key: Int32Array): number {
    let hash = mix(0, (key[this.firstPosition] as number) & this.firstMask);
    for (let word = 1; word < this.wordCount; word++) hash = mix(hash, this.selectedWord(key, word));
    return hash;
  }

  private hashOfSlot(slots: Int32Array, slot: number): number {
    const { wordCount } = this;
    let hash = 0;
    for (let word = 0; word < wordCount; word++) hash = mix(hash, slots[slot * wordCount + word] as number);
    return hash;
  }

  /** The slot that holds the key's masked value, or else a free slot or none. */
  private search(key: Int32Array): number {
    const { soleSlot } = this;
    if (soleSlot !== NO_SLOT) return this.holds(soleSlot, key) ? soleSlot : NO_SLOT;
    const hash = this.hash(key);
    return this.passesFilter(hash) ? this.probe(key, hash) : NO_SLOT;
  }

  /** The slot that holds the key's masked value, or else the free slot where it belongs. */
  private probe(key: Int32Array, hash: number): number {
    const { chains } = this;
    const lastSlot = chains.length - 1;
    for (let slot = hash >>> (32 - this.slotBits); ; slot = (slot + 1) & lastSlot) {
      // A free slot may still have the words. The search would end there all the same.
      if (this.holds(slot, key) || chains[slot] === undefined) return slot;
    }
  }

  private holds(slot: number, key: Int32Array): boolean {
    const { slots, wordCount } = this;
    const start = slot * wordCount;
    if (slots[start] !== ((key[this.firstPosition] as number) & this.firstMask)) return false;
    let word = 1;
    while (word < wordCount && slots[start + word] === this.selectedWord(key, word)) word++;
    return word === wordCount;
  }

  private occupy(slot: number, hash: number, value: Int32Array): void {
    const start = slot * this.wordCount;
    for (let word = 0; word < this.wordCount; word++) {
      this.slots[start + word] = this.selectedWord(value, word);
    }
    this.markInFilter(hash);
    this.soleSlot = ++this.usedSlots === 1 ? slot : NO_SLOT;
  }

  /** Closes the gap at a slot that has become free, by moving back the values that had probed past it. */
  private vacate(freed: number): void {
    const { chains, slots } = this;
    const stride = this.wordCount;
    const lastSlot = chains.length - 1;
    let gap = freed;
    for (let slot = (gap + 1) & lastSlot; chains[slot] !== undefined; slot = (slot + 1) & lastSlot) {
      const home = this.hashOfSlot(slots, slot) >>> (32 - this.slotBits);
      if (((slot - home) & lastSlot) < ((slot - gap) & lastSlot)) continue;
      slots.copyWithin(gap * stride, slot * stride, (slot + 1) * stride);
      chains[gap] = chains[slot];
      chains[slot] = this.actions[slot] = undefined;
      gap = slot;
    }
    this.usedSlots--;
    this.soleSlot = NO_SLOT;
    if (++this.staleBits > chains.length) this.rebuild(this.slotBits);
  }

  private passesFilter(hash: number): boolean {
    const bit = hash >>> (32 - FILTER_EXTRA_BITS - this.slotBits);
    return ((this.filter[bit >>> 5] as number) & (1 << bit)) !== 0;
  }

  private markInFilter(hash: number): void {
    const bit = hash >>> (32 - FILTER_EXTRA_BITS - this.slotBits);
    this.filter[bit >>> 5] = (this.filter[bit >>> 5] as number) | (1 << bit);
  }

  private rebuild(slotBits: number): void {
    const { chains: oldChains, slots: oldSlots } = this;
    const stride = this.wordCount;
    const slotCount = 1 << slotBits;
    const chains = (this.chains = new Array<IndexedEntry | undefined>(slotCount).fill(undefined));
    this.actions = new Array<BoundAction | undefined>(slotCount).fill(undefined);
    const slots = (this.slots = new Int32Array(slotCount * stride));
    this.filter = new Int32Array((slotCount << FILTER_EXTRA_BITS) >>> 5);
    this.slotBits = slotBits;
    this.staleBits = 0;
    this.soleSlot = NO_SLOT;
    for (let old = 0; old < oldChains.length; old++) {
      if (oldChains[old] === undefined) continue;
      const hash = this.hashOfSlot(oldSlots, old);
      let slot = hash >>> (32 - slotBits);
      while (chains[slot] !== undefined) slot = (slot + 1) & (slotCount - 1);
      chains[slot] = oldChains[old];
      for (let word = 0; word < stride; word++) {
        slots[slot * stride + word] = oldSlots[old * stride + word] as number;
      }
      this.markInFilter(hash);
    }
  }
}
