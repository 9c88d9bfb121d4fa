import path from "node:path";
import type { Pipeline } from "../arch/architecture.js";
import { BUILT_IN_INCLUDES, loadPipeline } from "../arch/architectures.js";
import { InputError, refuse, type Diagnostic } from "../base/diagnostics.js";
import { readBytes } from "../base/files.js";
import { readProgram } from "../frontend/load.js";
import type { ProgramChoice } from "./choose-program.js";
import { diagnosticsOf, resultOf, type TestResult } from "./result.js";

export interface ProgramOptions {
  readonly includePaths: readonly string[];
  readonly defines: readonly string[];
}

export interface LoadedProgram {
  readonly pipeline: Pipeline;
  readonly warnings: readonly Diagnostic[];
}

function read({ path: file, span }: ProgramChoice, { includePaths, defines }: ProgramOptions) {
  return readProgram(file, { includePaths, defines, builtInIncludes: BUILT_IN_INCLUDES }, span);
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
  const { program, warnings } = read(choice, options);
  if (program === undefined) {
    refuse(
      choice.span ?? choice.path,
      `the program '${choice.path}' has no 'main', so there is nothing to run`,
      "instantiate a package, as in: V1Switch(...) main;",
    );
  }
  return { pipeline: loadPipeline(program), warnings };
}

/** Loads each program once, and lets go of it when its last test has taken it. */
export class ProgramCache {
  private readonly usesLeft = new Map<string, number>();
  private readonly outcomes = new Map<string, LoadedProgram | InputError>();

  constructor(
    uses: readonly ProgramChoice[],
    private readonly options: ProgramOptions,
  ) {
    for (const use of uses) this.count(path.resolve(use.path), 1);
  }

  take(choice: ProgramChoice): LoadedProgram {
    const identity = path.resolve(choice.path);
    const outcome = this.outcomes.get(identity) ?? this.attempt(choice);
    // An error at a test's own `program` line is no answer for another test.
    const shared = !(outcome instanceof InputError && pointsAt(outcome, choice));
    if (this.count(identity, -1) > 0 && shared) this.outcomes.set(identity, outcome);
    else this.outcomes.delete(identity);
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

  private count(identity: string, change: number): number {
    const uses = (this.usesLeft.get(identity) ?? 0) + change;
    this.usesLeft.set(identity, uses);
    return uses;
  }
}

function pointsAt(error: InputError, { span }: ProgramChoice): boolean {
  return span !== undefined && error.diagnostics.some(({ file }) => file === span.source.path);
}
