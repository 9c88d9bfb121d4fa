import type { Pipeline } from "../arch/architecture.js";
import { BUILT_IN_INCLUDES, loadPipeline } from "../arch/architectures.js";
import { InputError, refuse, type Diagnostic } from "../base/diagnostics.js";
import { readBytes } from "../base/files.js";
import { readProgram, type Language } from "../frontend/load.js";
import type { ProgramFile } from "../target/target.js";
import type { ProgramChoice } from "./choose-program.js";
import type { PlannedFile } from "./plan.js";
import { diagnosticsOf, resultOf, type TestResult } from "./result.js";

export interface ProgramOptions {
  /** Detected if absent. */
  readonly language?: Language;
  readonly includePaths: readonly string[];
  readonly defines: readonly string[];
}

export interface LoadedProgram {
  readonly pipeline: Pipeline;
  readonly warnings: readonly Diagnostic[];
  /** The user's files that it was read from. */
  readonly files: readonly string[];
  /** What an external target needs to load it too. */
  readonly origin: ProgramFile;
}

function read({ path: file, span }: ProgramChoice, { language, includePaths, defines }: ProgramOptions) {
  return readProgram(file, { language, includePaths, defines, builtInIncludes: BUILT_IN_INCLUDES }, span);
}

/** Whether a program, or a fragment of one, is valid. */
export function checkProgram(file: string, options: ProgramOptions): TestResult {
  let readable = false;
  try {
    readBytes(file);
    readable = true;
    return resultOf(file, "passed", read({ path: file }, options).warnings);
  } catch (error) {
    const status = readable && error instanceof InputError ? "failed" : "error";
    return resultOf(file, status, diagnosticsOf(error, file));
  }
}

export function loadProgram(choice: ProgramChoice, options: ProgramOptions): LoadedProgram {
  const { program, warnings, files, language } = read(choice, options);
  if (program === undefined) {
    refuse(
      choice.span ?? choice.path,
      `the program '${choice.path}' has no 'main', so there is nothing to run`,
      "instantiate a package, as in: V1Switch(...) main;",
    );
  }
  const origin = {
    path: choice.path,
    language,
    includePaths: options.includePaths,
    defines: options.defines,
  };
  return { pipeline: loadPipeline(program), warnings, files, origin };
}

/** Loads each program once, and lets go of it when the suite has passed its last test. */
export class ProgramCache {
  private readonly kept = new Map<string, { outcome: LoadedProgram | InputError; lastUse: number }>();

  constructor(private readonly options: ProgramOptions) {}

  take(choice: ProgramChoice, user: Pick<PlannedFile, "position" | "lastUse">): LoadedProgram {
    for (const [file, { lastUse }] of this.kept) {
      if (lastUse < user.position) this.kept.delete(file);
    }
    // Messages spell the path as the test does, so another spelling is another program.
    const outcome = this.kept.get(choice.path)?.outcome ?? this.attempt(choice);
    // An error at a test's own `program` line is no answer for another test.
    const isShared = !(outcome instanceof InputError && pointsAt(outcome, choice));
    if (isShared) this.kept.set(choice.path, { outcome, lastUse: user.lastUse });
    if (outcome instanceof InputError) throw outcome;
    return outcome;
  }

  private attempt(choice: ProgramChoice): LoadedProgram | InputError {
    try {
      return loadProgram(choice, this.options);
    } catch (error) {
      return new InputError(diagnosticsOf(error, choice.path));
    }
  }
}

function pointsAt(error: InputError, { span }: ProgramChoice): boolean {
  return span !== undefined && error.diagnostics.some(({ file }) => file === span.source.path);
}
