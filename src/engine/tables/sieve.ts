import type { MaskGroup } from "./mask-group.js";

/** Each has a bit of a word. Further groups are never ruled out. */
const MOST_GROUPS = 32;
/** A larger sieve falls out of the cache, and then costs more than the probes that it spares. */
const MOST_WINDOW_BITS = 12;
/** A window has this many bits more than it takes to number a group's values, so most of its cells lack the group. */
const SPARE_BITS = 5;
/** A value is entered once for each setting of the window's bits that its mask ignores. */
const MOST_IGNORED_BITS = 8;
const MOST_SIEVES = 3;

function countBits(word: number): number {
  let count = 0;
  for (let rest = word; rest !== 0; rest &= rest - 1) count++;
  return count;
}

/** Tells from a window of one word of the key in which groups a search cannot succeed. */
export class Sieve {
  /** How many groups it rules out for a random key, on average. */
  worth = 0;
  private readonly shift: number;
  /** For each value of the window, a bit for each group that has no entry with it. */
  private readonly cells: Int32Array;

  constructor(
    groups: readonly MaskGroup[],
    private readonly position: number,
  ) {
    const usedBits = 32 - Math.clz32(groups.reduce((used, group) => used | group.maskAt(position), 0));
    const neededBits = 32 - Math.clz32(Math.max(...groups.map(({ size }) => size)));
    const windowBits = Math.min(usedBits, neededBits + SPARE_BITS, MOST_WINDOW_BITS);
    this.shift = usedBits - windowBits;
    this.cells = new Int32Array(1 << windowBits);

    const ignoredBy = (group: MaskGroup) => this.windowOf(~group.maskAt(position));
    const isSieved = (group: MaskGroup) =>
      countBits(ignoredBy(group)) <= MOST_IGNORED_BITS && group.size < this.cells.length;
    this.cells.fill(groups.reduce((all, group, index) => (isSieved(group) ? all | (1 << index) : all), 0));
    groups.forEach((group, index) => {
      if (!isSieved(group)) return;
      const admitting = this.admit(group.valuesAt(position), ignoredBy(group), 1 << index);
      this.worth += 1 - admitting / this.cells.length;
    });
  }

  /** A bit for each group that has no entry for the key. */
  ruleOut(key: Int32Array): number {
    return this.cells[this.windowOf(key[this.position] as number)] as number;
  }

  private windowOf(word: number): number {
    return (word >> this.shift) & (this.cells.length - 1);
  }

  /** Clears a group's bit in each cell that one of its values matches, and counts those cells. */
  private admit(values: Int32Array, ignored: number, groupBit: number): number {
    const { cells } = this;
    let count = 0;
    for (let index = 0; index < values.length; index++) {
      const window = this.windowOf(values[index] as number);
      if (((cells[window] as number) & groupBit) === 0) continue;
      // Goes through the subsets of the ignored bits.
      let subset = 0;
      do {
        cells[window | subset] = (cells[window | subset] as number) & ~groupBit;
        count++;
        subset = (subset - ignored) & ignored;
      } while (subset !== 0);
    }
    return count;
  }
}

/** The few sieves that save the most, of those that save more than they cost. They hold until an entry is added. */
export function chooseSieves(searchOrder: readonly MaskGroup[], keyWords: number): Sieve[] {
  if (searchOrder.length < 2) return [];
  const groups = searchOrder.slice(0, MOST_GROUPS);
  return Array.from({ length: keyWords }, (_, position) => new Sieve(groups, position))
    .filter(({ worth }) => worth >= Math.max(1, groups.length / 3))
    .sort((left, right) => right.worth - left.worth)
    .slice(0, MOST_SIEVES);
}

/** The first group from `index` on that is not ruled out. */
export function nextGroup(ruledOut: number, index: number): number {
  if (index >= MOST_GROUPS) return index;
  const open = ~(ruledOut >>> index);
  return open === 0 ? MOST_GROUPS : index + 31 - Math.clz32(open & -open);
}
