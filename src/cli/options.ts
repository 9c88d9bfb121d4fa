import { InvalidArgumentError, type Command } from "commander";
import type { Language } from "../frontend/load.js";
import type { ProgramOptions } from "../run/programs.js";
import { addReporterFlag, type ReporterChoice } from "./reporter-flag.js";

/** The flags of every command that loads programs. */
export interface ProgramFlags {
  readonly I?: readonly string[];
  readonly D?: readonly string[];
  readonly std?: Language;
}

/** The flags of every command that loads programs and reports on them. */
export interface CommonFlags extends ProgramFlags {
  readonly reporter: readonly ReporterChoice[];
}

function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

function parseLanguage(written: string): Language {
  if (written === "p4-14" || written === "14") return "p4-14";
  if (written === "p4-16" || written === "16") return "p4-16";
  throw new InvalidArgumentError("Give p4-14 or p4-16.");
}

export function addProgramFlags(command: Command): Command {
  return command
    .option("-I <folder>", "search this folder for #include files (repeatable)", collect)
    .option("-D <name[=value]>", "define a preprocessor macro (repeatable)", collect)
    .option("--std <version>", "read programs as p4-14 or p4-16 (default: detected)", parseLanguage);
}

export function addCommonFlags(command: Command): Command {
  return addReporterFlag(addProgramFlags(command));
}

export function programOptionsOf(flags: ProgramFlags): ProgramOptions {
  return { language: flags.std, includePaths: flags.I ?? [], defines: flags.D ?? [] };
}
