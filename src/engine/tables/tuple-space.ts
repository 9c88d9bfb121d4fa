import { present } from "../../base/invariant.js";
import { type IndexedEntry, outranks } from "./entry.js";
import { type Pattern, withinBounds } from "./key-layout.js";
import { MaskGroup } from "./mask-group.js";

function maskName({ mask }: Pattern): number | string {
  return mask.length === 1 ? (mask[0] as number) : mask.join();
}

function sameBounds(left: readonly number[] = [], right: readonly number[] = []): boolean {
  return left.length === right.length && left.every((word, index) => word === right[index]);
}

/**
 * Finds the best entry for a key with one hash probe for each distinct mask. That serves every kind of table:
 * an exact one has one mask, an LPM one has a mask for each prefix length, and a range is hashed by the
 * prefix that its bounds share and then compared.
 */
export class TupleSpace {
  private readonly groupsByMask = new Map<number | string, MaskGroup>();
  /** By falling `bestRank`, so that a search can stop early. Sorted again at the first lookup after a change. */
  private searchOrder: MaskGroup[] | undefined = undefined;

  lookup(key: Int32Array): IndexedEntry | undefined {
    const groups = this.searchOrder ?? this.sortGroups();
    let best: IndexedEntry | undefined;
    for (let index = 0; index < groups.length; index++) {
      const group = groups[index] as MaskGroup;
      if (best !== undefined && best.rank > group.bestRank) break;
      let entry = group.find(key);
      while (entry?.bounds !== undefined && !withinBounds(key, entry.bounds)) entry = entry.next;
      if (entry !== undefined && (best === undefined || outranks(entry, best))) best = entry;
    }
    return best;
  }

  /** A shorter `lookup` for a table without priorities, where the entries of a group have one rank. */
  firstMatch(key: Int32Array): IndexedEntry | undefined {
    const groups = this.searchOrder ?? this.sortGroups();
    for (let index = 0; index < groups.length; index++) {
      const entry = (groups[index] as MaskGroup).find(key);
      if (entry !== undefined) return entry;
    }
    return undefined;
  }

  /** The entry with just this pattern and rank. */
  findSame(pattern: Pattern, rank: number): IndexedEntry | undefined {
    let entry = this.groupsByMask.get(maskName(pattern))?.find(pattern.value);
    for (; entry !== undefined && entry.rank >= rank; entry = entry.next) {
      if (entry.rank === rank && sameBounds(entry.bounds, pattern.bounds)) return entry;
    }
    return undefined;
  }

  add(pattern: Pattern, entry: IndexedEntry): void {
    const name = maskName(pattern);
    let group = this.groupsByMask.get(name);
    if (group === undefined) {
      group = new MaskGroup(pattern.mask);
      this.groupsByMask.set(name, group);
    }
    if (entry.rank > group.bestRank) this.searchOrder = undefined;
    group.add(pattern.value, entry);
  }

  remove(pattern: Pattern, entry: IndexedEntry): void {
    const name = maskName(pattern);
    const group = present(this.groupsByMask.get(name));
    group.remove(pattern.value, entry);
    if (!group.isEmpty) return;
    this.groupsByMask.delete(name);
    this.searchOrder = undefined;
  }

  clear(): void {
    this.groupsByMask.clear();
    this.searchOrder = undefined;
  }

  private sortGroups(): MaskGroup[] {
    this.searchOrder = [...this.groupsByMask.values()].sort((left, right) => right.bestRank - left.bestRank);
    return this.searchOrder;
  }
}
