import path from "node:path";
import { InputError } from "../base/diagnostics.js";
import { readScript, type Script } from "../script/read-script.js";
import { declaresNetwork } from "../script/statements/network-declarations.js";
import { someStatement } from "../script/syntax.js";
import { ProgramFinder } from "./choose-program.js";
import { isLucid, type FoundFile } from "./discover.js";
import { surveyTest } from "./survey.js";

/** A file of tests, and its place in the suite. Plain data. */
export interface PlannedFile {
  readonly file: string;
  readonly position: number;
  /** The absolute path of the program that it seems to run on. */
  readonly program?: string;
  /** The position of the last file that seems to run on that program. */
  readonly lastUse: number;
  /** Its size, with what it includes, sends and expects. */
  readonly bytes: number;
}

function sendsOrChecks(script: Script): boolean {
  return someStatement(script.statements, (one) => "port" in one || /^(?:check|ping)/.test(one.kind));
}

function unlessRefused<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function standsAlone(file: string, finder: ProgramFinder): boolean {
  if (isLucid(file)) return true;
  const verdict = unlessRefused(() => {
    const script = readScript(file);
    if (!declaresNetwork(script)) finder.choose(file, script.program);
    return sendsOrChecks(script);
  });
  return verdict === true;
}

/**
 * Puts the files in their places. A file that was only found in a folder is left out if it is a part of another
 * test and no test itself: it neither sends nor checks, or cannot be run alone.
 */
export function planFiles(found: readonly FoundFile[], programOption: string | undefined): PlannedFile[] {
  const finder = new ProgramFinder(programOption);
  const surveyed = found.map((entry) => ({ ...entry, ...surveyTest(entry.file) }));
  const included = new Set(surveyed.flatMap(({ includes }) => includes));
  const tests = surveyed
    .filter(({ file, named }) => named || !included.has(path.resolve(file)) || standsAlone(file, finder))
    .map(({ file, program, bytes }) => {
      const named = program === undefined ? undefined : { path: program };
      const choice = isLucid(file) ? undefined : unlessRefused(() => finder.choose(file, named));
      return { file, bytes, program: choice && path.resolve(choice.path) };
    });
  const lastUses = new Map(tests.map(({ program }, position) => [program, position]));
  return tests.map((test, position) => ({
    ...test,
    position,
    lastUse: lastUses.get(test.program) ?? position,
  }));
}
