import type { Command } from "commander";
import { addProgramFlags, type ProgramFlags } from "./options.js";
import { addGrepFlag, addSeedFlag } from "./test-flags.js";
import { addTextOrJsonFlag, type TextOrJsonFlag } from "./text-or-json.js";

export interface TraceFlags extends ProgramFlags, TextOrJsonFlag {
  readonly program?: string;
  readonly seed: number;
  readonly grep?: RegExp;
}

const EXAMPLES = `
Examples:
  stf trace router.stf
  stf trace router.stf --grep "unknown host" --reporter json`;

async function trace(file: string, flags: TraceFlags): Promise<void> {
  const { showTraces } = await import("./show-traces.js");
  await showTraces(file, flags);
}

export function addTraceCommand(stf: Command): void {
  const command = stf
    .command("trace")
    .description("show the way of each packet of a test")
    .argument("<test>", "an STF file")
    .option("--program <file>", "run the test on this program");
  addGrepFlag(command);
  addSeedFlag(command);
  addTextOrJsonFlag(addProgramFlags(command)).addHelpText("after", EXAMPLES).action(trace);
}
