import { groupBy } from "../../base/collections.js";
import type { CoverageItem } from "./tally.js";

export interface Share {
  readonly reached: number;
  readonly total: number;
}

export function shareOf(items: readonly CoverageItem[]): Share {
  return { reached: items.filter(({ count }) => count > 0).length, total: items.length };
}

/** Rounded down to a tenth, so that 100% means all. With nothing to reach, nothing is missed. */
export function percentOf({ reached, total }: Share): number {
  return total === 0 ? 100 : Math.floor((1000 * reached) / total) / 10;
}

/** How often each line ran. A line counts as run only as often as the least of what starts on it. */
export function lineCounts(items: readonly CoverageItem[]): Map<number, number> {
  const counts = new Map<number, number>();
  for (const [line, onLine] of groupBy(items, (item) => item.line)) {
    const steps = onLine.filter(({ kind }) => kind !== "branch" && kind !== "action");
    const least = steps.reduce((lowest, { count }) => Math.min(lowest, count), Infinity);
    counts.set(line, steps.length > 0 ? least : onLine.reduce((sum, { count }) => sum + count, 0));
  }
  return counts;
}
