import { existsSync } from "node:fs";
import { warningAt } from "../../base/diagnostics.js";
import { locationOf } from "../../base/source.js";
import type { TestCase } from "../../script/test-case.js";
import { Unsupported } from "../../target/target.js";
import { pathFrom } from "../places.js";
import { resultOf, type Failure, type TestResult } from "../result.js";
import { runTest, type TestSetting } from "../run-test.js";
import { claimCaptures, isCaptureExpectation } from "./captures.js";
import type { GoldenLedger } from "./ledger.js";
import { checkTraces, RECORD_HINT } from "./traces.js";
import { runAsIfWritten } from "./trial.js";

const NOT_WRITTEN = "no golden is written while the test fails in another way";

function missingCaptures({ steps }: TestCase, file: string): Failure[] {
  return steps
    .filter(isCaptureExpectation)
    .filter(({ path }) => !existsSync(path))
    .map(({ path, span }) => ({
      kind: "missing",
      at: locationOf(span),
      message: `capture ${pathFrom(file, path)}: the golden is missing`,
      differences: [],
      details: [],
      hint: RECORD_HINT,
    }));
}

/** A trace has all the outputs, so a test that says nothing else of them leaves them to it. */
function withOutputsLeftToTrace(test: TestCase): TestCase {
  const { steps } = test;
  const trace = steps.find(({ kind }) => kind === "expectTrace");
  const speaks = steps.some(
    ({ kind }) => kind === "expect" || kind === "expectCapture" || kind === "expectSilence",
  );
  if (trace === undefined || speaks) return test;
  return { ...test, steps: [...steps, { kind: "ignoreOutputs", span: trace.span }] };
}

/** What a target cannot do is never passed, and what has failed before that has still failed. */
async function unlessUnsupported(sofar: TestResult, goOn: () => Promise<TestResult>): Promise<TestResult> {
  try {
    return await goOn();
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    const diagnostics = [...sofar.diagnostics, warningAt(sofar.file, error.message)];
    return { ...sofar, status: sofar.status === "failed" ? "failed" : "skipped", diagnostics };
  }
}

export async function checkGoldens(test: TestCase, setting: TestSetting): Promise<TestResult> {
  const missing = missingCaptures(test, setting.file);
  const result: TestResult =
    missing.length > 0
      ? { ...resultOf(setting.file, "failed", []), name: test.name, failures: missing }
      : await runTest(withOutputsLeftToTrace(test), setting);
  if (result.status === "error" || result.status === "skipped") return result;
  return unlessUnsupported(result, async () => {
    const { failures } = await checkTraces(test.steps, setting, false);
    if (failures.length === 0) return result;
    return { ...result, status: "failed", failures: [...result.failures, ...failures] };
  });
}

export function updateGoldens(
  test: TestCase,
  setting: TestSetting,
  ledger: GoldenLedger,
): Promise<TestResult> {
  return unlessUnsupported({ ...resultOf(setting.file, "skipped", []), name: test.name }, async () => {
    const captures = test.steps.some(isCaptureExpectation) ? await claimCaptures(test.steps, setting) : [];
    const result = await runAsIfWritten(withOutputsLeftToTrace(test), setting, captures);
    if (result.status === "error" || result.status === "skipped") return result;
    return unlessUnsupported(result, async () => {
      const claims = [...captures, ...(await checkTraces(test.steps, setting, true)).claims];
      if (result.status === "passed") return { ...result, written: ledger.settle(claims) };
      const held = claims.filter(({ write }) => write !== undefined);
      const warnings = held.map(({ path, span }) => warningAt(span, `'${path}' is not updated`, NOT_WRITTEN));
      return { ...result, diagnostics: [...result.diagnostics, ...warnings] };
    });
  });
}
