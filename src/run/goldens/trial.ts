import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { writeCapture } from "../../capture/write-capture.js";
import type { Step, TestCase } from "../../script/test-case.js";
import { pathFrom } from "../places.js";
import type { TestResult } from "../result.js";
import { runTest, type TestSetting } from "../run-test.js";
import type { CaptureClaim } from "./captures.js";

/** Runs a test as it would run if its capture goldens were written, and leaves them as they are. */
export async function runAsIfWritten(
  test: TestCase,
  setting: TestSetting,
  claims: readonly CaptureClaim[],
): Promise<TestResult> {
  const outdated = claims.filter(({ write }) => write !== undefined);
  if (outdated.length === 0) return runTest(test, setting);
  const folder = mkdtempSync(path.join(tmpdir(), "stf-"));
  try {
    const standIns = new Map<Step, Step>();
    const realNames = new Map<string, string>();
    outdated.forEach(({ step, packets }, index) => {
      const file = path.join(folder, `${index}.pcap`);
      writeCapture(file, packets());
      standIns.set(step, { ...step, path: file });
      realNames.set(pathFrom(setting.file, file), pathFrom(setting.file, step.path));
    });
    const steps = test.steps.map((step) => standIns.get(step) ?? step);
    const result = await runTest({ ...test, steps }, setting);
    const failures = result.failures.map((failure) => {
      let { message } = failure;
      for (const [standIn, real] of realNames) message = message.replace(standIn, () => real);
      return { ...failure, message };
    });
    return { ...result, failures };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
