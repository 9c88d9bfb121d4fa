import type { Pipeline } from "../../arch/architecture.js";
import type { Diagnostic } from "../../base/diagnostics.js";
import { readScript } from "../../script/read-script.js";
import { resolveScript } from "../../script/resolve-script.js";
import type { TestCase } from "../../script/test-case.js";
import { ProgramFinder } from "../choose-program.js";
import { loadProgram, type ProgramOptions } from "../programs.js";

export interface TestFile {
  readonly tests: readonly TestCase[];
  readonly pipeline: Pipeline;
  readonly warnings: readonly Diagnostic[];
}

/** The tests of one file, on the program that `stf run` would choose. Throws an `InputError`. */
export function loadTestFile(file: string, program: string | undefined, options: ProgramOptions): TestFile {
  const script = readScript(file);
  const choice =
    program === undefined ? (script.program ?? new ProgramFinder().find(file)) : { path: program };
  const { pipeline, warnings: programWarnings } = loadProgram(choice, options);
  const { tests, warnings } = resolveScript(script, pipeline);
  return { tests, pipeline, warnings: [...programWarnings, ...warnings] };
}
