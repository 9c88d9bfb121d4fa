import { present } from "../../base/invariant.js";
import { type BoundAction, type IndexedEntry, outranks } from "./entry.js";
import { type Pattern, withinBounds } from "./key-layout.js";
import { MaskGroup } from "./mask-group.js";
import { chooseSieves, nextGroup, type Sieve } from "./sieve.js";

/** A table that is searched less often than this gets no sieves. */
const FEWEST_USES = 256;

function maskName({ mask }: Pattern): number | string {
  return mask.length === 1 ? (mask[0] as number) : mask.join();
}

function sameBounds(left: readonly number[] = [], right: readonly number[] = []): boolean {
  return left.length === right.length && left.every((word, index) => word === right[index]);
}

/**
 * Finds the best entry for a key with one hash probe for each distinct mask. That serves every kind of table:
 * an exact one has one mask, an LPM one has a mask for each prefix length, and a range is hashed by the
 * prefix that its bounds share and then compared. In a busy table, sieves spare most of the probes.
 */
export class TupleSpace {
  private readonly groupsByMask = new Map<number | string, MaskGroup>();
  /** By falling `bestRank`, so that a search can stop early. Sorted again at the first lookup after a change. */
  private searchOrder: MaskGroup[] | undefined = undefined;
  /** For the groups in `searchOrder`. They go with it, and with each new entry. */
  private sieves: Sieve[] | undefined = undefined;
  private size = 0;
  /** The additions and the searches without sieves since the last were made. These pay for the next. */
  private uses = 0;

  lookup(key: Int32Array): IndexedEntry | undefined {
    const groups = this.searchOrder ?? this.sortGroups();
    const ruledOut = this.ruleOut(groups, key);
    let best: IndexedEntry | undefined;
    for (let index = nextGroup(ruledOut, 0); index < groups.length; index = nextGroup(ruledOut, index + 1)) {
      const group = groups[index] as MaskGroup;
      if (best !== undefined && best.rank > group.bestRank) break;
      let entry = group.find(key);
      while (entry?.bounds !== undefined && !withinBounds(key, entry.bounds)) entry = entry.next;
      if (entry !== undefined && (best === undefined || outranks(entry, best))) best = entry;
    }
    return best;
  }

  /** The action of what `lookup` gives, in a table without priorities, where the entries of a group have one rank. */
  firstAction(key: Int32Array): BoundAction | undefined {
    const groups = this.searchOrder ?? this.sortGroups();
    const ruledOut = this.ruleOut(groups, key);
    for (let index = nextGroup(ruledOut, 0); index < groups.length; index = nextGroup(ruledOut, index + 1)) {
      const action = (groups[index] as MaskGroup).findAction(key);
      if (action !== undefined) return action;
    }
    return undefined;
  }

  /** To be called when an entry with this pattern gets another action. */
  forgetAction(pattern: Pattern): void {
    this.groupsByMask.get(maskName(pattern))?.forgetAction(pattern.value);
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
    this.sieves = undefined;
    this.size++;
    this.uses++;
  }

  remove(pattern: Pattern, entry: IndexedEntry): void {
    const name = maskName(pattern);
    const group = present(this.groupsByMask.get(name));
    group.remove(pattern.value, entry);
    this.size--;
    if (group.size > 0) return;
    this.groupsByMask.delete(name);
    this.searchOrder = undefined;
  }

  clear(): void {
    this.groupsByMask.clear();
    this.size = this.uses = 0;
    this.searchOrder = undefined;
  }

  /** A bit for each of the first groups that has no entry for the key. */
  private ruleOut(groups: readonly MaskGroup[], key: Int32Array): number {
    if (this.sieves === undefined) {
      if (++this.uses < FEWEST_USES + this.size) return 0;
      this.sieves = chooseSieves(groups, key.length);
      this.uses = 0;
    }
    const { sieves } = this;
    let ruledOut = 0;
    for (let index = 0; index < sieves.length; index++) ruledOut |= (sieves[index] as Sieve).ruleOut(key);
    return ruledOut;
  }

  private sortGroups(): MaskGroup[] {
    this.sieves = undefined;
    this.searchOrder = [...this.groupsByMask.values()].sort((left, right) => right.bestRank - left.bestRank);
    return this.searchOrder;
  }
}
