import { diffArrays } from "diff";
import { firstDifference, showDifference, sideOf, type Side } from "./first-difference.js";
import { IgnoredFields } from "./ignored-fields.js";
import { readGolden } from "./read-golden.js";

export { isTraceFile } from "./read-golden.js";

/** Beyond this many packets lost or gained, aligning takes too long, and packets are paired by position. */
const MOST_EDITS = 1000;

/** One packet whose ways differ, or that only one trace has. */
export interface TraceDifference {
  /** Its number in each trace, counting from 1. */
  readonly inA?: number;
  readonly inB?: number;
  /** The first step that differs, with its context. "-" marks what only A has, and "+" what only B has. */
  readonly lines: readonly string[];
}

export interface TraceDiff {
  readonly packetsInA: number;
  readonly packetsInB: number;
  /** Empty if the traces are alike. */
  readonly differences: readonly TraceDifference[];
  /** The names to ignore that fit no field of either trace. */
  readonly unusedIgnores: readonly string[];
}

type Pair = readonly [number | undefined, number | undefined];

function* byPosition(fromA: number, endA: number, fromB: number, endB: number): Generator<Pair> {
  for (let a = fromA, b = fromB; a < endA || b < endB; a++, b++) {
    yield [a < endA ? a : undefined, b < endB ? b : undefined];
  }
}

/** Pairs the packets that went in alike, and those between them in order. */
function* align(a: readonly Side[], b: readonly Side[]): Generator<Pair> {
  const inputsOf = (sides: readonly Side[]) => sides.map(({ compared }) => compared[0]);
  let [pairedA, pairedB, nextA, nextB] = [0, 0, 0, 0];
  for (const change of diffArrays(inputsOf(a), inputsOf(b), { maxEditLength: MOST_EDITS }) ?? []) {
    if (change.removed) nextA += change.count;
    else if (change.added) nextB += change.count;
    else {
      yield* byPosition(pairedA, nextA, pairedB, nextB);
      yield* byPosition(nextA, nextA + change.count, nextB, nextB + change.count);
      pairedA = nextA += change.count;
      pairedB = nextB += change.count;
    }
  }
  yield* byPosition(pairedA, a.length, pairedB, b.length);
}

/** Compares two stored traces, packet by packet, overlooking the values of the fields in `ignore`. */
export function diffTraceFiles(fileA: string, fileB: string, ignore: readonly string[]): TraceDiff {
  const ignored = new IgnoredFields(ignore);
  const read = (file: string) =>
    Array.from(readGolden(file), ({ lines }) => (ignore.length > 0 ? ignored.sideOf(lines) : sideOf(lines)));
  const [a, b] = [read(fileA), read(fileB)];
  const differences: TraceDifference[] = [];
  for (const [indexA, indexB] of align(a, b)) {
    const [sideA, sideB] = [a[indexA ?? -1] ?? sideOf([]), b[indexB ?? -1] ?? sideOf([])];
    const index = firstDifference(sideA, sideB);
    if (index === undefined) continue;
    differences.push({
      inA: indexA === undefined ? undefined : indexA + 1,
      inB: indexB === undefined ? undefined : indexB + 1,
      lines: showDifference(sideA, sideB, index),
    });
  }
  return { packetsInA: a.length, packetsInB: b.length, differences, unusedIgnores: ignored.unused };
}
