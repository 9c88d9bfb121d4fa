import { readScript } from "../script/read-script.js";
import { resolveScript } from "../script/resolve-script.js";
import type { Target } from "../target/target.js";
import type { PlannedTest, RunnableTest } from "./plan.js";
import { ProgramCache, type ProgramOptions } from "./programs.js";
import { diagnosticsOf, resultOf, type TestResult } from "./result.js";
import { runTest } from "./run-test.js";

export interface SuiteOptions extends ProgramOptions {
  readonly target: Target;
  readonly namedPortsOnly: boolean;
}

async function runFile(
  { file, program, script }: RunnableTest,
  programs: ProgramCache,
  { target, namedPortsOnly }: SuiteOptions,
): Promise<TestResult> {
  try {
    const { pipeline, warnings: programWarnings } = programs.take(program);
    const { test, warnings } = resolveScript(script ?? readScript(file), pipeline);
    const result = await runTest(test, { file, pipeline, target, namedPortsOnly });
    return { ...result, diagnostics: [...programWarnings, ...warnings, ...result.diagnostics] };
  } catch (error) {
    return resultOf(file, "error", diagnosticsOf(error, file));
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
    else yield await runFile(test, programs, options);
  }
}
