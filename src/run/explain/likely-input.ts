import { likeness } from "../../packet/pattern.js";
import type { Discrepancy, Unmet } from "./discrepancies.js";
import type { FailedRun } from "./failed-run.js";

const MOST_CANDIDATES = 2000;

// What speaks for an input, beside a likeness of 0 to 1 between its bytes and the expected ones.
const FOR_STANDING_NEXT_TO_IT = 0.5;
const FOR_HAVING_MADE_NOTHING_RIGHT = 0.25;

/** Guesses which input was meant to make a packet that is missing. */
export class InputGuesser {
  /** The inputs that made a packet which met an expectation. */
  private readonly fruitful = new Set<number>();
  /** Whether this test's author writes `expect` above its `packet`. */
  private readonly expectsFirst: boolean;

  constructor(
    private readonly run: FailedRun,
    discrepancies: readonly Discrepancy[],
  ) {
    const wrong = new Set(discrepancies.map((one) => ("output" in one ? one.output : -1)));
    const { inputs, ports } = run.recording;
    inputs.forEach((input, output) => {
      if (!wrong.has(output) && run.traffic.expected.has(ports[output] as number)) this.fruitful.add(input);
    });
    this.expectsFirst = run.steps.find((step) => "port" in step)?.kind.startsWith("expect") ?? false;
  }

  guess({ expected, index, after, before }: Unmet): number | undefined {
    const { traffic, recording } = this.run;
    const { inputs } = traffic;
    const { step } = expected.statementOf(index);
    const neighbour = this.expectsFirst
      ? inputs.statements.find((sending) => sending.step > step)
      : inputs.statements.findLast((sending) => sending.step < step);

    // A port keeps order, so the input lies between those of the packets around the missing one.
    const earliest = after === undefined ? 0 : Math.max(0, recording.inputs[after] as number);
    const latest = before === undefined ? inputs.count - 1 : (recording.inputs[before] as number);
    const first = Math.max(earliest, Math.min(latest, neighbour?.first ?? 0) - MOST_CANDIDATES / 2);
    const pattern = expected.patternOf(index);
    let best: number | undefined;
    let bestScore = -1;
    for (let input = first; input <= Math.min(latest, first + MOST_CANDIDATES); input++) {
      const score =
        likeness(pattern, inputs.bytesOf(input)) +
        (inputs.statementOf(input) === neighbour ? FOR_STANDING_NEXT_TO_IT : 0) +
        (this.fruitful.has(input) ? 0 : FOR_HAVING_MADE_NOTHING_RIGHT);
      if (score > bestScore) [best, bestScore] = [input, score];
    }
    return best;
  }
}
