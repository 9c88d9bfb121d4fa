import { present } from "../../base/invariant.js";
import { likeness } from "../../packet/pattern.js";
import { ExpectedAsWritten, type Expected, type Silence } from "../traffic.js";
import { align, indicesOf } from "./align.js";
import type { FailedRun } from "./failed-run.js";

/** An expected packet that no output met. */
export interface Unmet {
  readonly port: number;
  readonly expected: Expected;
  readonly index: number;
  /** The outputs on its port that were right, just before and after it. */
  readonly after: number | undefined;
  readonly before: number | undefined;
}

/** One thing that is wrong with a test's packets. `output` is an output's number. */
export type Discrepancy =
  | { readonly kind: "mismatch" | "wrongPort"; readonly unmet: Unmet; readonly output: number }
  | { readonly kind: "missing"; readonly unmet: Unmet }
  | { readonly kind: "unexpected"; readonly output: number; readonly silence?: Silence };

/** A stretch of one port in which expectations and outputs disagree. */
interface Dispute {
  readonly unmet: readonly Unmet[];
  readonly strays: readonly number[];
}

/** Limits that keep the search for the best explanation quick when nearly every packet is wrong. */
const MOST_WRONG_PORT_TRIALS = 1_000_000;
const MOST_PAIRING_TRIALS = 10_000;

function findDisputes({ traffic, recording, outputs }: FailedRun): Dispute[] {
  const ports = new Set([...traffic.expected.keys(), ...outputs.byPort.keys()]);
  return [...ports].flatMap((port) => {
    const expected = traffic.expected.get(port) ?? new ExpectedAsWritten();
    const left = outputs.byPort.get(port) ?? [];
    const gaps = align(expected.count, left.length, (index, position) =>
      expected.accepts(index, recording.packets, left[position] as number),
    );
    return gaps.map((gap) => {
      const [after, before] = [left[gap.actual.from - 1], left[gap.actual.to]];
      return {
        unmet: indicesOf(gap.expected).map((index) => ({ port, expected, index, after, before })),
        strays: [...left.slice(gap.actual.from, gap.actual.to)],
      };
    });
  });
}

/** Finds the expected packets that left, just as expected, by another port. */
function findOnWrongPorts(disputes: readonly Dispute[], { recording }: FailedRun): Map<Unmet, number> {
  const strays = disputes.flatMap((dispute) => dispute.strays).sort((a, b) => a - b);
  const taken = new Uint8Array(strays.length);
  const found = new Map<Unmet, number>();
  let trials = 0;
  // Packets keep their order, so each search begins where the last one ended.
  let start = 0;
  for (const unmet of disputes.flatMap((dispute) => dispute.unmet)) {
    for (let tried = 0; tried < strays.length && trials < MOST_WRONG_PORT_TRIALS; tried++, trials++) {
      const position = (start + tried) % strays.length;
      const output = strays[position] as number;
      if (taken[position] === 1 || recording.ports[output] === unmet.port) continue;
      if (!unmet.expected.accepts(unmet.index, recording.packets, output)) continue;
      taken[position] = 1;
      found.set(unmet, output);
      start = position + 1;
      break;
    }
  }
  return found;
}

/** For each of `few` items in order, the one of `many` that is most like it. */
function chooseAlike(few: number, many: number, score: (few: number, many: number) => number): number[] {
  const chosen: number[] = [];
  const affordable = few < many && few * many <= MOST_PAIRING_TRIALS;
  for (let item = 0; item < few; item++) {
    const first = (chosen.at(-1) ?? -1) + 1;
    if (!affordable) {
      chosen.push(first);
      continue;
    }
    const scores = indicesOf({ from: first, to: many - (few - item) + 1 }).map((other) => score(item, other));
    chosen.push(first + scores.indexOf(Math.max(...scores)));
  }
  return chosen;
}

/** Pairs expectations with the outputs that stand in their place. The rest are missing or unexpected. */
function settle({ unmet, strays }: Dispute, { recording }: FailedRun): Discrepancy[] {
  function score(wanted: number, stray: number): number {
    const { expected, index } = present(unmet[wanted]);
    return likeness(expected.patternOf(index), recording.packets.at(present(strays[stray])));
  }

  const partners = new Map<number, number | undefined>();
  if (unmet.length <= strays.length) {
    chooseAlike(unmet.length, strays.length, score).forEach((at, wanted) => partners.set(wanted, strays[at]));
  } else {
    const chosen = chooseAlike(strays.length, unmet.length, (stray, wanted) => score(wanted, stray));
    chosen.forEach((wanted, at) => partners.set(wanted, strays[at]));
  }

  const paired = new Set(partners.values());
  return [
    ...unmet.map((one, wanted): Discrepancy => {
      const output = partners.get(wanted);
      return output === undefined
        ? { kind: "missing", unmet: one }
        : { kind: "mismatch", unmet: one, output };
    }),
    ...strays
      .filter((output) => !paired.has(output))
      .map((output) => ({ kind: "unexpected" as const, output })),
  ];
}

/** All that is wrong with a test's packets, with each lost, extra or misdirected packet counted once. */
export function findDiscrepancies(run: FailedRun): Discrepancy[] {
  const disputes = findDisputes(run);
  const misdirected = findOnWrongPorts(disputes, run);
  const explained = new Set(misdirected.values());
  const remaining = disputes.map(({ unmet, strays }) => ({
    unmet: unmet.filter((one) => !misdirected.has(one)),
    strays: strays.filter((output) => !explained.has(output) && !isOverlooked(output, run)),
  }));
  return [
    ...[...misdirected].map(([unmet, output]) => ({ kind: "wrongPort" as const, unmet, output })),
    ...remaining.flatMap((dispute) => settle(dispute, run)),
    ...run.outputs.forbidden.map(({ output, silence }) => ({
      kind: "unexpected" as const,
      output,
      silence,
    })),
  ];
}

function isOverlooked(output: number, { namedPortsOnly, traffic, recording }: FailedRun): boolean {
  return namedPortsOnly && !traffic.expected.has(recording.ports[output] as number);
}
