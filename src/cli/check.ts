import type { Command } from "commander";
import { checkProgram } from "../run/programs.js";
import type { TestResult } from "../run/result.js";
import { addCommonFlags, programOptionsOf, type CommonFlags } from "./options.js";
import { reportResults } from "./report-results.js";

const EXAMPLES = `
Examples:
  stf check router.p4
  stf check -I include -D PORTS=64 *.p4`;

function* checkEach(files: readonly string[], flags: CommonFlags): Generator<TestResult> {
  for (const file of files) yield checkProgram(file, programOptionsOf(flags));
}

export function addCheckCommand(stf: Command): void {
  const command = stf
    .command("check")
    .description("check that P4 programs are valid")
    .argument("<program...>", "a P4 program, or a fragment without main");
  addCommonFlags(command)
    .addHelpText("after", EXAMPLES)
    .action((files: string[], flags: CommonFlags) =>
      reportResults(checkEach(files, flags), flags.reporter, "program"),
    );
}
