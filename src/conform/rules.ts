import { diagnosticsOf, resultOf, type TestResult } from "../run/result.js";
import type { LoadableProgram } from "../target/external/device.js";
import type { P4RuntimeSettings } from "../target/external/p4runtime-settings.js";
import { checkP4RuntimeRules } from "./p4runtime-rules/check.js";

/** The result of each rule of P4Runtime. A device that is lost on the way ends them with an error. */
export async function* ruleResults(
  settings: P4RuntimeSettings,
  program: LoadableProgram,
  signal: AbortSignal,
): AsyncGenerator<TestResult> {
  const { path } = program.file;
  try {
    yield* checkP4RuntimeRules(settings, program, signal);
  } catch (error) {
    yield { ...resultOf(path, "error", diagnosticsOf(error, path)), name: "P4Runtime" };
  }
}
