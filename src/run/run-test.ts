import type { Pipeline } from "../arch/architecture.js";
import { warningAt, type Diagnostic } from "../base/diagnostics.js";
import type { Step, TestCase } from "../script/test-case.js";
import { Unsupported, type Target } from "../target/target.js";
import type { CoverageTally } from "./coverage/tally.js";
import { outputsAreRight, sortOutputs } from "./outputs.js";
import { Playback } from "./playback.js";
import { Recording } from "./recording.js";
import { diagnosticsOf, resultOf, type TestResult } from "./result.js";
import { watchHazards } from "./strict.js";
import { gatherTraffic, type Traffic } from "./traffic.js";

export interface TestSetting {
  readonly file: string;
  readonly pipeline: Pipeline;
  readonly target: Target;
  /** Whether to overlook what leaves a port that the test never names. */
  readonly namedPortsOnly: boolean;
  /** Whether a hazard that the target reports fails the test. */
  readonly strict?: boolean;
  /** Whether to write the goldens that are missing or outdated. */
  readonly update?: boolean;
  /** Where to add what the test reaches. */
  readonly coverage?: CoverageTally;
}

function idleWarnings(file: string, steps: readonly Step[], traffic: Traffic): Diagnostic[] {
  const expects = [...traffic.expected.values()].some(({ count }) => count > 0);
  const checks = steps.some((step) => step.kind === "checkCounter" && step.condition !== undefined);
  if (traffic.inputs.count > 0 || expects || checks) return [];
  return [warningAt(file, "this test sends nothing and checks nothing", "add 'packet' and 'expect' lines")];
}

async function judge(
  steps: readonly Step[],
  setting: TestSetting,
  recording: Recording,
): Promise<TestResult> {
  const { file, pipeline, target, namedPortsOnly } = setting;
  const traffic = await gatherTraffic(steps);
  const watch = setting.strict ? watchHazards(recording) : undefined;
  let playback: Playback | undefined;
  let seed: number | undefined;
  try {
    const device = await target.open(pipeline, watch?.listener ?? recording);
    playback = new Playback(device, traffic.inputs, recording);
    await playback.play(steps).finally(() => device.close());
    seed = device.usedSeed?.();
    setting.coverage?.addTest(pipeline.program, steps, device.coverage?.() ?? []);
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    const reason = warningAt(playback?.span ?? file, error.message);
    // What failed before the target gave up has still failed.
    const failures = playback?.counterFailures ?? [];
    return { ...resultOf(file, failures.length > 0 ? "failed" : "skipped", [reason]), failures };
  }

  const { fault, counterFailures } = playback;
  const outputs = sortOutputs(traffic, recording);
  const hazards = watch?.met ?? [];
  const allHeld = hazards.length === 0 && fault === undefined && counterFailures.length === 0;
  if (allHeld && outputsAreRight(traffic, recording, outputs, namedPortsOnly)) {
    return { ...resultOf(file, "passed", idleWarnings(file, steps, traffic)), seed };
  }
  const { explainFailures } = await import("./explain/explain.js");
  const run = { ...setting, steps, traffic, recording, outputs };
  const { explainHazards } = await import("./explain/hazards.js");
  const { failures, omittedFailures } = await explainFailures(run, counterFailures, fault);
  const causes = await explainHazards(run, hazards);
  return { ...resultOf(file, "failed", []), failures: [...causes, ...failures], omittedFailures, seed };
}

/** Runs a test on a fresh switch. Whatever goes wrong is in the result. */
export async function runTest({ name, steps, errors }: TestCase, setting: TestSetting): Promise<TestResult> {
  if (errors !== undefined) return { ...resultOf(setting.file, "error", errors), name };
  const recording = new Recording(setting.file);
  const result = await judge(steps, setting, recording).catch((error: unknown) =>
    resultOf(setting.file, "error", diagnosticsOf(error, setting.file)),
  );
  return { ...result, name, output: recording.printed, omittedOutput: recording.omittedPrinted };
}
