import type { Command } from "commander";
import { InputError, type Diagnostic } from "../base/diagnostics.js";
import type { LoadedProgram } from "../lucid/load.js";
import { printable } from "../report/printable.js";
import { EXIT, raiseExitStatus } from "./exit-status.js";
import { complain, standardOutput } from "./streams.js";
import { addSeedFlag } from "./test-flags.js";

const EXAMPLES = `
Examples:
  stf lucid monitor.dpt                       simulate with monitor.json beside it
  stf lucid monitor.dpt --spec lossy.json --seed 7

A "random seed" in the specification counts unless --seed is given.`;

interface LucidFlags {
  readonly spec?: string;
  readonly seed: number;
}

/** Output is written in pieces of about this many characters. */
const PIECE = 2 ** 16;

async function load(file: string, { spec }: LucidFlags): Promise<LoadedProgram> {
  const { loadLucid } = await import("../lucid/load.js");
  const warnings: Diagnostic[] = [];
  try {
    return loadLucid(file, spec, warnings);
  } finally {
    complain(warnings);
  }
}

async function lucid(file: string, flags: LucidFlags, command: Command): Promise<void> {
  const { program, specification } = await load(file, flags);
  if (specification === undefined) {
    standardOutput.write(
      "dpt: The program is valid. It has no specification file, so nothing is simulated.\n",
    );
    return;
  }
  const { simulate } = await import("../lucid/simulate.js");
  const chosen = command.getOptionValueSource("seed") === "default" ? specification.seed : undefined;
  let pending = "";
  const flush = () => {
    standardOutput.write(pending.split("\n").map(printable).join("\n"));
    pending = "";
  };
  const print = (text: string) => {
    pending += `${text}\n`;
    if (pending.length > PIECE) flush();
  };
  try {
    simulate(program, specification, chosen ?? BigInt(flags.seed), { result: print, remark: print });
    flush();
  } catch (error) {
    flush();
    if (!(error instanceof InputError)) throw error;
    complain(error.diagnostics);
    raiseExitStatus(EXIT.failed);
  }
}

export function addLucidCommand(stf: Command): void {
  const command = stf
    .command("lucid")
    .description("check a Lucid program, and simulate it")
    .argument("<program>", "a .dpt file")
    .option("--spec <file>", "the specification (default: the .json beside the program)");
  addSeedFlag(command).addHelpText("after", EXAMPLES).action(lucid);
}
