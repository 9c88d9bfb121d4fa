import { existsSync } from "node:fs";
import type { Step, TestCase } from "../../script/test-case.js";
import { diagnosticsOf, resultOf, type TestResult } from "../result.js";
import { runTest, type TestSetting } from "../run-test.js";
import type { GoldenLedger } from "./ledger.js";

function needsMoreThanRunning(step: Step, updating: boolean): boolean {
  return (
    step.kind === "expectTrace" || (step.kind === "expectCapture" && (updating || !existsSync(step.path)))
  );
}

/**
 * Runs a test and holds it to its goldens. With a ledger, the goldens that are missing or outdated are written
 * instead, provided that all else in the test holds. Whatever goes wrong is in the result.
 */
export async function runWithGoldens(
  test: TestCase,
  setting: TestSetting,
  ledger?: GoldenLedger,
): Promise<TestResult> {
  if (!test.steps.some((step) => needsMoreThanRunning(step, ledger !== undefined)))
    return runTest(test, setting);
  try {
    const { checkGoldens, updateGoldens } = await import("./judge.js");
    return await (ledger ? updateGoldens(test, setting, ledger) : checkGoldens(test, setting));
  } catch (error) {
    return { ...resultOf(setting.file, "error", diagnosticsOf(error, setting.file)), name: test.name };
  }
}
