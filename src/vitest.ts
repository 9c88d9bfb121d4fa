import { describe, expect, test } from "vitest";
import { publicError } from "./api/boundary.js";
import { MATCHERS } from "./api/matchers.js";
import { Suite } from "./api/run-tests.js";
import type { TestOptions, TestResult } from "./api/types.js";
import { InputError } from "./base/diagnostics.js";
import type { PlannedFile } from "./run/plan.js";
import { DEFAULT_TIMEOUT_MS } from "./run/run-suite.js";
import { chosenNamesOf } from "./run/test-names.js";

/** Matchers of what `await switch.send(...)` gives. Importing this module adds them to `expect`. */
export interface StfMatchers<Result> {
  /** Just these packets left, and no others. Each is written as after `expect` in STF: "2 same IPv4(ttl: 63)". */
  toEmit(expectation: string, ...others: string[]): Result;
  toBeDropped(): Result;
  /** A lookup of the table hit, and if an action is named, ran it. */
  toHitTable(table: string, action?: string): Result;
  toMissTable(table: string, action?: string): Result;
  /** The packet's way is these lines of a trace golden, from its `packet` line on. Indentation is free. */
  toMatchTrace(lines: string): Result;
}

declare module "vitest" {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- this is how interfaces are merged
  interface Matchers<T> extends StfMatchers<T> {}
}

expect.extend(MATCHERS);

function chosenNames({ file }: PlannedFile, grep: RegExp | undefined): (string | undefined)[] {
  try {
    return chosenNamesOf(file, grep);
  } catch (error) {
    // Running the file reports this.
    if (error instanceof InputError) return [undefined];
    throw error;
  }
}

/** Gives the number of tests. The file runs once, when the first of them does. */
function defineFile(suite: Suite, planned: PlannedFile): number {
  const names = chosenNames(planned, suite.grep);
  let results: Promise<TestResult[]> | undefined;

  function defineTest(name: string | undefined): void {
    test(name ?? planned.file, { timeout: DEFAULT_TIMEOUT_MS }, async ({ skip }) => {
      const all = await (results ??= suite.run(planned));
      // A file that cannot be loaded has one result, without a name, for all its tests.
      const result = all.find((one) => one.name === name) ?? all.find(({ status }) => status === "error");
      if (result?.status === "skipped") skip(result.diagnostics.map(({ message }) => message).join("; "));
      if (result?.status !== "passed") throw new Error(result?.text ?? "the test is no longer in its file");
    });
  }

  if (names.some((name) => name !== undefined)) describe(planned.file, () => names.forEach(defineTest));
  else names.forEach(defineTest);
  return names.length;
}

/** Registers each test of some STF files, or of all under a folder, as a test of vitest. */
export function defineStfTests(paths: string | readonly string[], options: TestOptions = {}): void {
  try {
    const suite = new Suite(paths, options);
    const counts = suite.files.map((planned) => defineFile(suite, planned));
    if (counts.every((count) => count === 0)) suite.refuseEmptyChoice();
  } catch (error) {
    throw publicError(error);
  }
}
