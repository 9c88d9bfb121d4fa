import { align } from "../explain/align.js";
import { firstDifference, showDifference, sideOf, type Side } from "../traces/first-difference.js";
import { readGolden } from "../traces/read-golden.js";
import { MOST_LISTED, numbersOf, type Comparison, type PacketDifference, type Pair } from "./comparison.js";
import type { IgnoredNames } from "./ignored-names.js";
import { maskedSide } from "./trace-masks.js";

function* byPosition(fromA: number, endA: number, fromB: number, endB: number): Generator<Pair> {
  for (let a = fromA, b = fromB; a < endA || b < endB; a++, b++) {
    yield [a < endA ? a : undefined, b < endB ? b : undefined];
  }
}

/** Pairs the packets that went in alike, and those between them in order. */
function* pairsOf(a: readonly Side[], b: readonly Side[]): Generator<Pair> {
  const wentInAlike = (inA: number, inB: number) => a[inA]?.compared[0] === b[inB]?.compared[0];
  let [nextA, nextB] = [0, 0];
  for (const { expected, actual } of align(a.length, b.length, wentInAlike)) {
    yield* byPosition(nextA, expected.to, nextB, actual.to);
    [nextA, nextB] = [expected.to, actual.to];
  }
  yield* byPosition(nextA, a.length, nextB, b.length);
}

/** Compares two stored traces, packet by packet. */
export function diffTraces(fileA: string, fileB: string, ignored: IgnoredNames): Comparison {
  const read = (file: string) =>
    Array.from(readGolden(file), ({ lines }) =>
      ignored.isEmpty ? sideOf(lines) : maskedSide(lines, ignored),
    );
  const [a, b] = [read(fileA), read(fileB)];
  const differences: PacketDifference[] = [];
  let differing = 0;
  for (const pair of pairsOf(a, b)) {
    const [sideA, sideB] = [a[pair[0] ?? -1] ?? sideOf([]), b[pair[1] ?? -1] ?? sideOf([])];
    const index = firstDifference(sideA, sideB);
    if (index === undefined || differing++ >= MOST_LISTED) continue;
    differences.push({ ...numbersOf(pair), fields: [], details: showDifference(sideA, sideB, index) });
  }
  return { a: fileA, b: fileB, packetsInA: a.length, packetsInB: b.length, differing, differences };
}
