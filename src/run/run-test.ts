import type { Pipeline } from "../arch/architecture.js";
import { warningAt, type Diagnostic, type Where } from "../base/diagnostics.js";
import { isCheck, type Step, type TestCase } from "../script/test-case.js";
import { Unsupported, type Target } from "../target/target.js";
import type { CoverageTally } from "./coverage/tally.js";
import { outputsAreRight, sortOutputs } from "./outputs.js";
import { Playback } from "./playback.js";
import type { PropertyFindings } from "./properties/check.js";
import { Recording } from "./recording.js";
import { diagnosticsOf, resultOf, type TestResult } from "./result.js";
import { watchHazards, type MetHazard } from "./strict.js";
import { gatherTraffic, type Traffic } from "./traffic.js";

export interface TestSetting {
  readonly file: string;
  readonly pipeline: Pipeline;
  readonly target: Target;
  /** Whether to overlook what leaves a port that the test never names. */
  readonly namedPortsOnly: boolean;
  /** Whether a hazard that the target reports fails the test. */
  readonly strict?: boolean;
  /** Where to add what the test reaches. */
  readonly coverage?: CoverageTally;
}

function idleWarnings(where: Where, steps: readonly Step[], traffic: Traffic): Diagnostic[] {
  const expects = [...traffic.expected.values()].some(({ count }) => count > 0);
  const checks = steps.some((step) =>
    step.kind === "checkCounter" ? step.condition !== undefined : isCheck(step),
  );
  if (traffic.inputs.count > 0 || expects || checks) return [];
  return [warningAt(where, "this test sends nothing and checks nothing", "add 'packet' and 'expect' lines")];
}

async function findForbidden(
  steps: readonly Step[],
  { inputs }: Traffic,
  { file, pipeline }: TestSetting,
  seed = 0,
): Promise<MetHazard[]> {
  const kinds = steps.filter((step) => step.kind === "forbid").map(({ hazard }) => hazard);
  if (kinds.length === 0) return [];
  const { forbiddenHazards } = await import("./forbidden.js");
  const acting = steps.filter((step) => !isCheck(step));
  return forbiddenHazards({ pipeline, kinds, seed }, async (device) => {
    const playback = new Playback(device, inputs, new Recording(file));
    await playback.play(acting);
    return playback.fault?.error;
  });
}

/** An external switch does not tell what a property needs. */
async function judgeProperties(
  steps: readonly Step[],
  { inputs }: Traffic,
  { file, pipeline, target }: TestSetting,
  seed = 0,
): Promise<PropertyFindings | undefined> {
  if (target.reference !== undefined || !steps.some(({ kind }) => kind === "property")) return undefined;
  const { checkProperties } = await import("./properties/check.js");
  return checkProperties({ file, pipeline, steps, inputs, seed });
}

async function judge(
  { steps, span }: TestCase,
  setting: TestSetting,
  recording: Recording,
): Promise<TestResult> {
  const { file, pipeline, target, namedPortsOnly } = setting;
  const written = await gatherTraffic(steps);
  const watch = setting.strict ? watchHazards(recording) : undefined;
  let playback: Playback | undefined;
  let seed: number | undefined;
  try {
    const device = await target.open(pipeline, watch?.listener ?? recording);
    playback = new Playback(device, written.inputs, recording);
    const awaited = [...written.expected.values()].reduce((sum, { count }) => sum + count, 0);
    await playback.play(steps, awaited).finally(() => device.close());
    seed = device.usedSeed?.();
    setting.coverage?.addTest(pipeline.program, steps, device.coverage?.() ?? []);
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    const reason = warningAt(playback?.span ?? file, error.message);
    // What failed before the target gave up has still failed.
    const failures = playback?.failedChecks.map(({ failure }) => failure) ?? [];
    return { ...resultOf(file, failures.length > 0 ? "failed" : "skipped", [reason]), failures };
  }

  const { fault } = playback;
  const { counts: properties, violations = [] } =
    (await judgeProperties(steps, written, setting, seed)) ?? {};
  const failedChecks = [...violations, ...playback.failedChecks];
  const outputs = sortOutputs(written, recording);
  const traffic =
    written.hasLeeway && fault === undefined
      ? (await import("./arrange/arrange.js")).arrange(written, recording, outputs)
      : written;
  const hazards = watch?.met ?? (await findForbidden(steps, written, setting, seed));
  const allHeld = hazards.length === 0 && fault === undefined && failedChecks.length === 0;
  if (allHeld && outputsAreRight(traffic, recording, outputs, namedPortsOnly)) {
    return { ...resultOf(file, "passed", idleWarnings(span ?? file, steps, traffic)), properties, seed };
  }
  const { explainFailures } = await import("./explain/explain.js");
  const run = { ...setting, steps, traffic, recording, outputs };
  return {
    ...resultOf(file, "failed", []),
    ...(await explainFailures(run, { hazards, failedChecks, fault })),
    properties,
    seed,
  };
}

/** Runs a test on a fresh switch. Whatever goes wrong is in the result. */
export async function runTest(test: TestCase, setting: TestSetting): Promise<TestResult> {
  const { name, errors } = test;
  if (errors !== undefined) return { ...resultOf(setting.file, "error", errors), name };
  const recording = new Recording(setting.file);
  const result = await judge(test, setting, recording).catch((error: unknown) =>
    resultOf(setting.file, "error", diagnosticsOf(error, setting.file)),
  );
  return { ...result, name, output: recording.printed, omittedOutput: recording.omittedPrinted };
}
