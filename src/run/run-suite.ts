import { readScript } from "../script/read-script.js";
import { resolveScript } from "../script/resolve-script.js";
import type { GoldenLedger } from "./goldens/ledger.js";
import { runWithGoldens } from "./goldens/run-with-goldens.js";
import type { PlannedTest, RunnableTest } from "./plan.js";
import { ProgramCache, type ProgramOptions } from "./programs.js";
import { diagnosticsOf, resultOf, type TestResult } from "./result.js";
import type { TestSetting } from "./run-test.js";

export interface SuiteOptions extends ProgramOptions, Omit<TestSetting, "file" | "pipeline"> {
  /** Chooses tests by name, or by path in a file with no named tests. */
  readonly grep?: RegExp;
  /** Present if the goldens that are missing or outdated are to be written. */
  readonly ledger?: GoldenLedger;
}

async function* runFile(
  { file, program, script }: RunnableTest,
  programs: ProgramCache,
  options: SuiteOptions,
): AsyncGenerator<TestResult> {
  try {
    const { pipeline, warnings: programWarnings } = programs.take(program);
    const { tests, warnings } = resolveScript(script ?? readScript(file), pipeline);
    for (const test of tests) {
      const result = await runWithGoldens(test, { ...options, file, pipeline }, options.ledger);
      yield { ...result, diagnostics: [...programWarnings, ...warnings, ...result.diagnostics] };
    }
  } catch (error) {
    yield resultOf(file, "error", diagnosticsOf(error, file));
  }
}

/** Gives one result for each test, in order, as soon as it is known. */
export async function* runSuite(
  tests: readonly PlannedTest[],
  options: SuiteOptions,
): AsyncGenerator<TestResult> {
  const uses = tests.flatMap((test) => ("program" in test ? [test.program] : []));
  const programs = new ProgramCache(uses, options);
  for (const test of tests) {
    if ("errors" in test) yield resultOf(test.file, "error", test.errors);
    else yield* runFile(test, programs, options);
  }
}
