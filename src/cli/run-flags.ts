import { InvalidArgumentError, Option, type Command } from "commander";
import { Refusal } from "../base/diagnostics.js";
import type { RunOptions } from "../run/run-file.js";
import { DEFAULT_TIMEOUT_MS } from "../run/run-suite.js";
import type { Shard } from "../run/shard.js";
import { parseDuration } from "../script/duration.js";
import { addCoverageFlags, wantsCoverage, type CoverageFlags } from "./coverage.js";
import { addCommonFlags, programOptionsOf, type CommonFlags } from "./options.js";
import { wantsTraces } from "./reporter-flag.js";
import { targetOption } from "./target-flag.js";
import { addGrepFlag, addJobsFlag, addSeedFlag, addShardFlag } from "./test-flags.js";

export interface RunFlags extends CommonFlags, CoverageFlags {
  readonly program?: string;
  readonly target?: string;
  readonly namedPortsOnly?: boolean;
  readonly strict?: boolean;
  readonly update?: boolean;
  readonly traces?: boolean;
  readonly grep?: RegExp;
  readonly seed: number;
  readonly jobs?: number;
  readonly shard?: Shard;
  /** In milliseconds. */
  readonly timeout?: number;
  readonly bail?: boolean;
  readonly list?: boolean;
  readonly watch?: boolean;
}

/** These need to see inside the switch. */
const EMBEDDED_ONLY = ["strict", "traces", "coverage", "lcov", "minCoverage"];

/** Node's timers count no further. */
const MOST_TIMER_MS = 2 ** 31 - 1;

function parseTimeout(text: string): number {
  try {
    const milliseconds = text === "0" ? 0 : parseDuration(text) / 1000;
    return milliseconds === 0 || milliseconds > MOST_TIMER_MS ? Infinity : milliseconds;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new InvalidArgumentError("Give a number and a unit, such as 30s or 500ms, or 0 for no limit.");
  }
}

export function addRunFlags(command: Command): Command {
  const timeout = `give each test this long (default: ${DEFAULT_TIMEOUT_MS / 1000}s)`;
  command
    .option("--program <file>", "run every test on this program")
    .addOption(targetOption().conflicts(EMBEDDED_ONLY))
    .option("--named-ports-only", "overlook packets that leave a port which the test never names")
    .option("--strict", "fail on reading an undefined value, and on an index out of range")
    .option("--update", "write the goldens that are missing or outdated")

    .option("--traces", "put each packet's trace into the JSON report")
    .option("--bail", "stop after the first test that fails or has an error")
    .option("--timeout <duration>", timeout, parseTimeout)
    .option("--list", "print the tests instead of running them")
    .addOption(
      new Option("--watch", "run tests again when their files change").conflicts(["list", "shard", "bail"]),
    );
  for (const addFlags of [addGrepFlag, addSeedFlag, addJobsFlag, addShardFlag, addCoverageFlags])
    addFlags(command);
  return addCommonFlags(command);
}

export function runOptionsOf(flags: RunFlags): RunOptions {
  const { program, seed, grep, strict, namedPortsOnly } = flags;
  const traces = flags.traces === true || wantsTraces(flags.reporter);
  const coverage = wantsCoverage(flags);
  return { ...programOptionsOf(flags), program, seed, grep, strict, namedPortsOnly, coverage, traces };
}
