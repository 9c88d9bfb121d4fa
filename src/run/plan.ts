import path from "node:path";
import { InputError } from "../base/diagnostics.js";
import { readScript } from "../script/read-script.js";
import { declaresNetwork } from "../script/statements/network-declarations.js";
import { someStatement, type Script } from "../script/syntax.js";
import { ProgramFinder } from "./choose-program.js";
import { isLucid, type FoundFile } from "./discover.js";
import { surveyTest, type Survey } from "./survey.js";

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

type SurveyedFile = FoundFile & Survey;

function includedBy(files: readonly SurveyedFile[]): (file: FoundFile) => boolean {
  const included = new Set(files.flatMap(({ includes }) => includes));
  return ({ file }) => included.has(path.resolve(file));
}

/**
 * The files that were only found in a folder, are a part of a test that runs, and are no test themselves: they
 * neither send nor check, or cannot be run alone.
 */
function partsAmong(files: readonly SurveyedFile[], finder: ProgramFinder): Set<SurveyedFile> {
  const dependent = new Set(
    files.filter(includedBy(files)).filter(({ file, named }) => !named && !standsAlone(file, finder)),
  );
  // Files that only include each other are a part of nothing, and have to run for their error to show.
  const running = files.filter((file) => !dependent.has(file));
  return new Set([...dependent].filter(includedBy(running)));
}

/** Puts the files in their places, but for those that are only a part of another test. */
export function planFiles(found: readonly FoundFile[], programOption: string | undefined): PlannedFile[] {
  const finder = new ProgramFinder(programOption);
  const surveyed = found.map((entry) => ({ ...entry, ...surveyTest(entry.file) }));
  const parts = partsAmong(surveyed, finder);
  const tests = surveyed
    .filter((entry) => !parts.has(entry))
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
