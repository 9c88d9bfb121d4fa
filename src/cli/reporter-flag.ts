import { InvalidArgumentError, Option, type Command } from "commander";
import { realPathOf } from "../base/write-file.js";
import { checkOutputFile } from "./output-files.js";

const NAMES = ["terminal", "json", "junit", "tap", "github", "html"] as const;

export type ReporterName = (typeof NAMES)[number];

/** One `--reporter`. Without a file, it writes to standard output. */
export interface ReporterChoice {
  readonly name: ReporterName;
  readonly file?: string;
}

function parseChoice(text: string): ReporterChoice {
  const equals = text.indexOf("=");
  const written = equals === -1 ? text : text.slice(0, equals);
  const name = NAMES.find((known) => known === written);
  if (name === undefined) throw new InvalidArgumentError(`The reporters are ${NAMES.join(", ")}.`);
  if (equals === -1) return { name };
  const file = text.slice(equals + 1);
  if (file === "" || file === "-") {
    throw new InvalidArgumentError(`Name a file after '=', or give just '${name}' for standard output.`);
  }
  return { name, file: checkOutputFile(file, name === "json" ? ["tests"] : []) };
}

function addChoice(text: string, earlier: readonly ReporterChoice[]): ReporterChoice[] {
  const choice = parseChoice(text);
  const placeOf = ({ file }: ReporterChoice) => file && realPathOf(file);
  const rival = earlier.find((other) => placeOf(other) === placeOf(choice));
  if (rival === undefined) return [...earlier, choice];
  throw new InvalidArgumentError(
    choice.file === undefined
      ? `'${rival.name}' already writes to standard output. Give one of them a file, as in ${choice.name}=FILE.`
      : `'${rival.name}' already writes to that file.`,
  );
}

export function addReporterFlag(command: Command): Command {
  const description = `report as ${NAMES.join(", ")}; to a file or standard output (repeatable)`;
  const option = new Option("--reporter <name[=file]>", description);
  return command.addOption(option.argParser(addChoice).default([], "terminal"));
}

/** Whether any of these reporters shows `TestResult.packets`, which take time to make. */
export function wantsTraces(reporters: readonly ReporterChoice[]): boolean {
  return reporters.some(({ name }) => name === "html");
}
