import path from "node:path";
import type { Diagnostic } from "../base/diagnostics.js";
import { readScript } from "../script/read-script.js";
import { someStatement } from "../script/syntax.js";
import { ProgramFinder, type ProgramChoice } from "./choose-program.js";
import type { FoundFile } from "./discover.js";
import { diagnosticsOf } from "./result.js";

type Script = ReturnType<typeof readScript>;

export interface RunnableTest {
  readonly file: string;
  readonly program: ProgramChoice;
  /** Absent if it has to be read again. */
  readonly script?: Script;
}

export type PlannedTest = RunnableTest | { readonly file: string; readonly errors: readonly Diagnostic[] };

/** Scripts beyond these are read again when their turn comes, so that memory stays flat. */
const KEPT_SCRIPTS = 16;

function sendsOrChecks(script: Script): boolean {
  return someStatement(script.statements, (one) => "port" in one || one.kind.startsWith("check"));
}

/**
 * Finds each test's program. A file that was only found in a folder is left out if it is a part of another
 * test and no test itself: it neither sends nor checks, or cannot be run alone.
 */
export function planTests(files: readonly FoundFile[], programOption: string | undefined): PlannedTest[] {
  const finder = new ProgramFinder();
  const included = new Set<string>();

  function chooseProgram(file: string, script: Script): ProgramChoice {
    return programOption === undefined ? (script.program ?? finder.find(file)) : { path: programOption };
  }

  const candidates = files.map(({ file, named }, index): { test: PlannedTest; standsAlone: boolean } => {
    try {
      const script = readScript(file);
      for (const part of script.files) {
        if (path.resolve(part) !== path.resolve(file)) included.add(path.resolve(part));
      }
      const program = chooseProgram(file, script);
      const test = { file, program, script: index < KEPT_SCRIPTS ? script : undefined };
      return { test, standsAlone: named || sendsOrChecks(script) };
    } catch (error) {
      return { test: { file, errors: diagnosticsOf(error, file) }, standsAlone: named };
    }
  });

  return candidates
    .filter(({ test, standsAlone }) => standsAlone || !included.has(path.resolve(test.file)))
    .map(({ test }) => test);
}
