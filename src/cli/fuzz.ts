import { InvalidArgumentError, Option, type Command } from "commander";
import { Refusal } from "../base/diagnostics.js";
import { BUILT_IN_FAULTS, type BuiltInFault } from "../fuzz/judging/fault.js";
import type { Shard } from "../run/shard.js";
import { parseDuration } from "../script/duration.js";
import { addProgramFlags, type ProgramFlags } from "./options.js";
import { addJobsFlag, addSeedFlag, addShardFlag } from "./test-flags.js";

/** The flags of every command that searches a program. */
export interface SearchFlags extends ProgramFlags {
  readonly seed: number;
  /** In milliseconds. */
  readonly time?: number;
  readonly runs?: number;
  readonly jobs?: number;
  readonly shard?: Shard;
  readonly setup?: string;
  readonly from?: readonly string[];
  readonly corpus?: string;
}

export interface FuzzFlags extends SearchFlags {
  readonly out: string;
  readonly against?: string;
  readonly allow?: readonly BuiltInFault[];
}

const EXAMPLES = `
Examples:
  stf fuzz router.p4                             search for 10 seconds
  stf fuzz router.p4 --setup routes.stf --time 5m
  stf fuzz new.p4 --against old.p4 --runs 100000

Exit status: 0 nothing found; 1 a fault found; 2 wrong usage, or an input that
could not be loaded.`;

const MINUTES_IN = { m: 1, h: 60 } as const;

function parseTime(text: string): number {
  const [, count, unit] = /^(\d+(?:\.\d+)?)([mh])$/.exec(text) ?? [];
  let milliseconds = 0;
  try {
    milliseconds =
      unit === "m" || unit === "h" ? Number(count) * MINUTES_IN[unit] * 60_000 : parseDuration(text) / 1000;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
  }
  if (milliseconds < 1) throw new InvalidArgumentError("Give a time such as 500ms, 10s, 5m or 1h.");
  return milliseconds;
}

function parseRuns(text: string): number {
  if (!/^[1-9]\d{0,14}$/.test(text)) throw new InvalidArgumentError("Give a whole number from 1 up.");
  return Number(text);
}

function parseFaults(text: string, earlier: readonly BuiltInFault[] = []): BuiltInFault[] {
  const named = text.split(",").map((word) => {
    const fault = BUILT_IN_FAULTS.find((kind) => kind === word.replaceAll("-", "_"));
    if (fault === undefined) throw new InvalidArgumentError(`Give some of ${BUILT_IN_FAULTS.join(", ")}.`);
    return fault;
  });
  return [...earlier, ...named];
}

export function addSearchFlags(command: Command): Command {
  const time = new Option("--time <duration>", "search for this long, such as 30s or 5m (default: 10s)");
  command
    .addOption(time.argParser(parseTime).conflicts("runs"))
    .option(
      "--runs <number>",
      "try this many scenarios, so that the result depends on the seed alone",
      parseRuns,
    )
    .option("--setup <file>", "use the entries of this file, and make up none")
    .option(
      "--from <path>",
      "start from a test, a folder of tests or a capture (repeatable)",
      (value: string, earlier: readonly string[] = []) => [...earlier, value],
    )
    .option("--corpus <folder>", "go on from the scenarios in this folder, and add to them");
  for (const addFlags of [addSeedFlag, addJobsFlag, addShardFlag, addProgramFlags]) addFlags(command);
  return command;
}

export function addFuzzCommand(stf: Command): void {
  const allow = new Option("--allow <faults>", `do not report these: ${BUILT_IN_FAULTS.join(", ")}`);
  const command = stf
    .command("fuzz")
    .description("search for the packets and entries that break a program")
    .argument("<program>", "a P4 program, or its BMv2 JSON")
    .option("--out <folder>", "write each finding here, as a test", "findings")
    .option("--against <program>", "search instead for a difference from this program")
    .addOption(allow.argParser(parseFaults).conflicts("against"));
  addSearchFlags(command)
    .addHelpText("after", EXAMPLES)
    .action(async (program: string, flags: FuzzFlags) =>
      (await import("./fuzzing/fuzz.js")).fuzz(program, flags),
    );
}
