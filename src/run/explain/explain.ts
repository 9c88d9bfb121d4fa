import type { FailedCheck } from "../checks/failure.js";
import { outputsAreRight } from "../outputs.js";
import type { Playback } from "../playback.js";
import type { Failure, TestResult } from "../result.js";
import type { MetHazard } from "../strict.js";
import { FailureWriter } from "./describe-failure.js";
import { findDiscrepancies, type Discrepancy } from "./discrepancies.js";
import type { FailedRun } from "./failed-run.js";
import { InputGuesser } from "./likely-input.js";
import { traceInputs } from "./replay.js";

const MOST_FAILURES = 10;

type Explanation = Pick<TestResult, "failures" | "omittedFailures">;

interface Attributed {
  readonly discrepancy: Discrepancy;
  readonly input: number | undefined;
}

function inputOf(output: number, { recording }: FailedRun): number | undefined {
  const input = recording.inputs[output] ?? -1;
  return input < 0 ? undefined : input;
}

/** Earliest first, since later failures often follow from the first. */
function sortByTime(discrepancies: Discrepancy[], run: FailedRun): Discrepancy[] {
  const { inputs } = run.traffic;
  const timed = discrepancies.map((discrepancy) => {
    const output = "output" in discrepancy ? discrepancy.output : discrepancy.unmet.after;
    const input = output === undefined ? undefined : inputOf(output, run);
    const sentAt = input === undefined ? 0 : inputs.statementOf(input).step;
    const statement =
      "unmet" in discrepancy ? discrepancy.unmet.expected.statementOf(discrepancy.unmet.index) : undefined;
    const step = statement !== undefined && "pattern" in statement ? statement.step : sentAt;
    return { discrepancy, step, input: input ?? 0 };
  });
  return timed.sort((a, b) => a.step - b.step || a.input - b.input).map(({ discrepancy }) => discrepancy);
}

/** A missing packet whose input made an unexpected one on another port is one failure, not two. */
function joinMisdirected(failures: readonly Attributed[], run: FailedRun): Attributed[] {
  const joined = new Set<Attributed>();
  const merged = failures.map((failure) => {
    const { discrepancy: missing, input } = failure;
    if (missing.kind !== "missing") return failure;
    for (const other of failures) {
      const stray = other.discrepancy;
      if (stray.kind !== "unexpected" || stray.silence !== undefined || joined.has(other)) continue;
      if (other.input !== input || run.recording.ports[stray.output] === missing.unmet.port) continue;
      joined.add(other);
      return {
        input,
        discrepancy: { kind: "wrongPort", unmet: missing.unmet, output: stray.output },
      } as const;
    }
    return failure;
  });
  return merged.filter((failure) => !joined.has(failure));
}

async function explainPackets(run: FailedRun): Promise<Explanation> {
  if (outputsAreRight(run.traffic, run.recording, run.outputs, run.namedPortsOnly)) {
    return { failures: [], omittedFailures: 0 };
  }
  const all = sortByTime(findDiscrepancies(run), run);
  const guesser = new InputGuesser(run, all);
  // Twice as many as are shown, because joining may halve them.
  const earliest = all.slice(0, MOST_FAILURES * 2).map((discrepancy) => ({
    discrepancy,
    input: "output" in discrepancy ? inputOf(discrepancy.output, run) : guesser.guess(discrepancy.unmet),
  }));
  const joined = joinMisdirected(earliest, run);
  const shown = joined.slice(0, MOST_FAILURES);
  const journeys = await traceInputs(run, new Set(shown.flatMap(({ input }) => input ?? [])));
  const writer = new FailureWriter(run, journeys);
  return {
    failures: shown.map(({ discrepancy, input }) => writer.discrepancy(discrepancy, input)),
    omittedFailures: all.length - earliest.length + joined.length - shown.length,
  };
}

/** Explains the first few of some findings, with the journeys of their inputs. */
async function explainFirst<Finding extends { readonly input?: number }>(
  run: FailedRun,
  findings: readonly Finding[],
  write: (writer: FailureWriter, finding: Finding) => Failure,
): Promise<Explanation> {
  const shown = findings.slice(0, MOST_FAILURES);
  const journeys = await traceInputs(run, new Set(shown.flatMap(({ input }) => input ?? [])));
  const writer = new FailureWriter(run, journeys);
  return {
    failures: shown.map((one) => write(writer, one)),
    omittedFailures: findings.length - shown.length,
  };
}

/** What went wrong while a test was played. */
export interface Findings {
  readonly hazards: readonly MetHazard[];
  readonly failedChecks: readonly FailedCheck[];
  readonly fault: Playback["fault"];
}

/** Says what went wrong in a test, where, and why. */
export async function explainFailures(run: FailedRun, findings: Findings): Promise<Explanation> {
  const { hazards, failedChecks, fault } = findings;
  const parts = [
    await explainFirst(run, hazards, (writer, met) => writer.hazard(met)),
    // A fault ends the test, so what was expected of the packets is not judged.
    fault === undefined
      ? await explainPackets(run)
      : await explainFirst(run, [fault], (writer, { input, error }) => writer.fault(input, error)),
    await explainFirst(run, failedChecks, (writer, check) => writer.check(check)),
  ];
  return {
    failures: parts.flatMap(({ failures }) => failures),
    omittedFailures: parts.reduce((sum, { omittedFailures }) => sum + omittedFailures, 0),
  };
}
