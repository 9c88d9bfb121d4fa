import { InvalidArgumentError, type Command } from "commander";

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
