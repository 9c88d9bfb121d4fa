import type { Pipeline } from "../../arch/architecture.js";
import type { Diagnostic } from "../../base/diagnostics.js";
import { readScript } from "../../script/read-script.js";
import { resolveScript } from "../../script/resolve-script.js";
import { declaresNetwork } from "../../script/statements/network-declarations.js";
import type { Script } from "../../script/syntax.js";
import type { TestCase } from "../../script/test-case.js";
import { EmbeddedTarget } from "../../target/embedded/embedded-target.js";
import type { Target } from "../../target/target.js";
import { ProgramFinder, type ProgramChoice } from "../choose-program.js";
import { loadProgram, type ProgramOptions } from "../programs.js";

interface Tests {
  readonly tests: readonly TestCase[];
  readonly pipeline: Pipeline;
  readonly target: Target;
  readonly warnings: readonly Diagnostic[];
}

export interface TestFile extends Tests {
  /** The tests of a new text of the file, which names the same programs. */
  readonly reread: (script: Script) => Tests;
}

/** The tests of one file, on the programs that `stf run` would choose. Throws an `InputError`. */
export async function loadTestFile(
  file: string,
  { program, seed }: { readonly program?: string; readonly seed: number },
  options: ProgramOptions,
): Promise<TestFile> {
  const script = readScript(file);
  const embedded = new EmbeddedTarget({ seed });
  const load = (own?: ProgramChoice) =>
    loadProgram(own ?? new ProgramFinder(program).choose(file, script.program), options);
  if (declaresNetwork(script)) {
    const { loadNetwork } = await import("../network/load-network.js");
    const reread = (text: Script) => loadNetwork(text, { file, load, option: program, embedded });
    return { ...reread(script), reread };
  }
  const { pipeline, warnings: programWarnings } = load();
  const reread = (text: Script) => {
    const { tests, warnings } = resolveScript(text, pipeline);
    return { tests, pipeline, target: embedded, warnings: [...programWarnings, ...warnings] };
  };
  return { ...reread(script), reread };
}
