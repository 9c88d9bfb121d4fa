import type { Command } from "commander";
import { addSearchFlags, type SearchFlags } from "./fuzz.js";

export interface GenerateFlags extends SearchFlags {
  readonly out: string;
  readonly portable?: boolean;
}

const EXAMPLES = `
Examples:
  stf generate router.p4 --out tests             search for 10 seconds
  stf generate router.p4 --out tests --setup routes.stf --runs 50000
  stf generate router.p4 --out p4c-tests --portable

Exit status: 0 a suite was written, and passes; 1 the program fails on every
packet that was tried; 2 wrong usage, or an input that could not be loaded.`;

export function addGenerateCommand(stf: Command): void {
  const command = stf
    .command("generate")
    .description("write a small regression suite that covers a program")
    .argument("<program>", "a P4 program, or its BMv2 JSON")
    .requiredOption("--out <folder>", "write the tests here")
    .option("--portable", "keep to what p4c's STF runner reads");
  addSearchFlags(command)
    .addHelpText("after", EXAMPLES)
    .action(async (program: string, flags: GenerateFlags) =>
      (await import("./fuzzing/generate.js")).generate(program, flags),
    );
}
