import { warningAt } from "../../base/diagnostics.js";
import type { TestCase } from "../../script/test-case.js";
import { Unsupported } from "../../target/target.js";
import type { TestResult } from "../result.js";
import { runTest, type TestSetting } from "../run-test.js";
import type { GoldenLedger } from "./ledger.js";
import { checkTraces, type TraceVerdict } from "./traces.js";

const NOT_WRITTEN = "no golden is written while the test fails in another way";

export async function judgeWithGoldens(
  test: TestCase,
  setting: TestSetting,
  ledger: GoldenLedger | undefined,
): Promise<TestResult> {
  const result = await runTest(test, setting);
  if (result.status === "error" || result.status === "skipped") return result;
  const passed = result.status === "passed";

  let traces: TraceVerdict;
  try {
    traces = await checkTraces(test.steps, setting, passed && ledger !== undefined);
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    const where = test.steps.find(({ kind }) => kind === "expectTrace")?.span;
    const diagnostics = [...result.diagnostics, warningAt(where, error.message)];
    return { ...result, status: passed ? "skipped" : "failed", diagnostics };
  }

  if (!passed) {
    const failures = traces.failures.map((failure) => ({ ...failure, hint: ledger && NOT_WRITTEN }));
    return { ...result, failures: [...result.failures, ...failures] };
  }
  if (ledger !== undefined) return { ...result, written: ledger.settle(traces.claims) };
  return traces.failures.length > 0 ? { ...result, status: "failed", failures: traces.failures } : result;
}
