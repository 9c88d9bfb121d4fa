import { diffArrays } from "diff";

/** A stretch in which two lists disagree: expected items `[from, to)` stand against actual ones. */
export interface Gap {
  readonly expected: Range;
  readonly actual: Range;
}

export interface Range {
  readonly from: number;
  to: number;
}

export type Agree = (expected: number, actual: number) => boolean;

/** The best alignment takes time by the square of the edits, so beyond these a greedy one stands in. */
const MOST_EDITS = 500;
const LOOK_AHEAD = 16;

export function indicesOf({ from, to }: Range): number[] {
  return Array.from({ length: to - from }, (_, index) => from + index);
}

/** Walks along both lists and collects the gaps. */
class Walk {
  readonly gaps: Gap[] = [];
  expected = 0;
  actual = 0;

  agree(count: number): void {
    this.expected += count;
    this.actual += count;
  }

  disagree(expectedCount: number, actualCount: number): void {
    if (expectedCount + actualCount === 0) return;
    let gap = this.gaps.at(-1);
    if (gap?.expected.to !== this.expected || gap.actual.to !== this.actual) {
      gap = { expected: { from: this.expected, to: 0 }, actual: { from: this.actual, to: 0 } };
      this.gaps.push(gap);
    }
    gap.expected.to = this.expected += expectedCount;
    gap.actual.to = this.actual += actualCount;
  }
}

function fewestEdits(expectedCount: number, actualCount: number, agree: Agree): Gap[] | undefined {
  const changes = diffArrays(
    indicesOf({ from: 0, to: expectedCount }),
    indicesOf({ from: 0, to: actualCount }),
    { comparator: agree, maxEditLength: MOST_EDITS },
  );
  if (changes === undefined) return undefined;
  const walk = new Walk();
  for (const { added, removed, count } of changes) {
    if (added) walk.disagree(0, count);
    else if (removed) walk.disagree(count, 0);
    else walk.agree(count);
  }
  return walk.gaps;
}

/** Where the lists disagree, skips up to `lookAhead` items of one of them if they then agree again. */
function greedily(expectedCount: number, actualCount: number, agree: Agree, lookAhead: number): Gap[] {
  const walk = new Walk();

  function skipToAgreement(): void {
    const { expected, actual } = walk;
    for (let skip = 1; skip <= lookAhead; skip++) {
      if (expected + skip < expectedCount && agree(expected + skip, actual)) return walk.disagree(skip, 0);
      if (actual + skip < actualCount && agree(expected, actual + skip)) return walk.disagree(0, skip);
    }
    walk.disagree(1, 1);
  }

  while (walk.expected < expectedCount && walk.actual < actualCount) {
    if (agree(walk.expected, walk.actual)) walk.agree(1);
    else skipToAgreement();
  }
  walk.disagree(expectedCount - walk.expected, actualCount - walk.actual);
  return walk.gaps;
}

function failuresIn(gaps: readonly Gap[]): number {
  const size = ({ from, to }: Range) => to - from;
  return gaps.reduce((sum, gap) => sum + Math.max(size(gap.expected), size(gap.actual)), 0);
}

/** The gaps between two lists, chosen so that a lost or extra item does not upset all that follow. */
export function align(expectedCount: number, actualCount: number, agree: Agree): Gap[] {
  const inPlace = greedily(expectedCount, actualCount, agree, 0);
  if (failuresIn(inPlace) <= 1) return inPlace;
  const shifted =
    fewestEdits(expectedCount, actualCount, agree) ?? greedily(expectedCount, actualCount, agree, LOOK_AHEAD);
  const margin = failuresIn(inPlace) - failuresIn(shifted);
  return margin > 0 || (margin === 0 && expectedCount !== actualCount) ? shifted : inPlace;
}
