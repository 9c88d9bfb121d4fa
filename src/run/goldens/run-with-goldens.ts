import type { TestCase } from "../../script/test-case.js";
import { diagnosticsOf, resultOf, type TestResult } from "../result.js";
import { runTest, type TestSetting } from "../run-test.js";
import type { GoldenLedger } from "./ledger.js";

/**
 * Runs a test and holds it to its goldens. With a ledger, the goldens that are missing or outdated are written
 * instead, provided that all else in the test holds. Whatever goes wrong is in the result.
 */
export async function runWithGoldens(
  test: TestCase,
  setting: TestSetting,
  ledger?: GoldenLedger,
): Promise<TestResult> {
  const hasTrace = test.steps.some(({ kind }) => kind === "expectTrace");
  if (!hasTrace && ledger === undefined) return runTest(test, setting);
  try {
    const { judgeWithGoldens } = await import("./judge.js");
    return await judgeWithGoldens(test, setting, ledger);
  } catch (error) {
    return { ...resultOf(setting.file, "error", diagnosticsOf(error, setting.file)), name: test.name };
  }
}
