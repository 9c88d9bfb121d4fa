import type { Command } from "commander";
import type { ProgramOptions } from "../run/programs.js";
import { addReporterFlag, type ReporterChoice } from "./reporter-flag.js";

/** The flags of every command that loads programs. */
export interface ProgramFlags {
  readonly I?: readonly string[];
  readonly D?: readonly string[];
}

/** The flags of every command that loads programs and reports on them. */
export interface CommonFlags extends ProgramFlags {
  readonly reporter: readonly ReporterChoice[];
}

function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

export function addProgramFlags(command: Command): Command {
  return command
    .option("-I <folder>", "search this folder for #include files (repeatable)", collect)
    .option("-D <name[=value]>", "define a preprocessor macro (repeatable)", collect);
}

export function addCommonFlags(command: Command): Command {
  return addReporterFlag(addProgramFlags(command));
}

export function programOptionsOf(flags: ProgramFlags): ProgramOptions {
  return { includePaths: flags.I ?? [], defines: flags.D ?? [] };
}
