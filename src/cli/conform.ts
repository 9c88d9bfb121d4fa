import { InvalidArgumentError, type Command } from "commander";
import { addCommonFlags, type CommonFlags } from "./options.js";
import { targetOption } from "./target-flag.js";
import { addSeedFlag } from "./test-flags.js";

export interface ConformFlags extends CommonFlags {
  readonly target: string;
  readonly seed: number;
  readonly runs: number;
  readonly out: string;
}

const DEFAULT_RUNS = 50;

const EXAMPLES = `
Examples:
  stf conform router.json --target simple_switch
  stf conform router.p4 tests --target lab.json --runs 500 --reporter junit=conform.xml

Exit status: 0 no difference; 1 a difference; 2 wrong usage, an input that could
not be loaded, or a target that was lost.`;

function parseRuns(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError("Give a whole number from 0 up.");
  return Number(text);
}

export function addConformCommand(stf: Command): void {
  const command = stf
    .command("conform")
    .description("hold an external switch against the embedded one")
    .argument("<program>", "a P4 program, or its BMv2 JSON")
    .argument("[test...]", "a test, or a folder of tests, whose commands and packets are tried too")
    .addOption(targetOption().makeOptionMandatory())
    .option("--runs <number>", "try this many fuzzed tests", parseRuns, DEFAULT_RUNS)
    .option("--out <folder>", "write each difference here, as a test", "findings");
  addCommonFlags(addSeedFlag(command))
    .addHelpText("after", EXAMPLES)
    .action(async (program: string, tests: string[], flags: ConformFlags) =>
      (await import("./run-conform.js")).runConform(program, tests, flags),
    );
}
