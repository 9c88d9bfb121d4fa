import { InvalidArgumentError, type Command } from "commander";
import type { Shard } from "../run/shard.js";

function parseSeed(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) >= 2 ** 32) {
    throw new InvalidArgumentError("Give a whole number from 0 to 4294967295.");
  }
  return Number(text);
}

function parsePattern(text: string): RegExp {
  try {
    return new RegExp(text);
  } catch (error) {
    throw new InvalidArgumentError(`${(error as Error).message}.`);
  }
}

const MOST_JOBS = 256;

function parseJobs(text: string): number {
  if (!/^[1-9]\d*$/.test(text) || Number(text) > MOST_JOBS) {
    throw new InvalidArgumentError(`Give a whole number from 1 to ${MOST_JOBS}.`);
  }
  return Number(text);
}

function parseShard(text: string): Shard {
  const [, index = 0, count = 0] = /^(\d{1,6})\/(\d{1,6})$/.exec(text)?.map(Number) ?? [];
  if (index < 1 || index > count) throw new InvalidArgumentError("Give I/N with I from 1 to N, such as 2/4.");
  return { index, count };
}

export function addJobsFlag(command: Command): Command {
  return command.option("--jobs <number>", "use at most this many threads (default: one a core)", parseJobs);
}

export function addShardFlag(command: Command): Command {
  return command.option("--shard <i/n>", "do only the i-th of n parts of the work", parseShard);
}

export function addSeedFlag(command: Command): Command {
  return command.option("--seed <number>", "fix every random choice", parseSeed, 0);
}

export function addGrepFlag(command: Command): Command {
  return command.option(
    "--grep <pattern>",
    "only the tests whose name matches this regular expression",
    parsePattern,
  );
}
