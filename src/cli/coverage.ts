import { InvalidArgumentError, type Command } from "commander";
import { errorAt, refuse } from "../base/diagnostics.js";
import { realPathOf, writeFile } from "../base/write-file.js";
import { formatLcov } from "../report/coverage-lcov.js";
import { percentOf, shareOf } from "../run/coverage/summary.js";
import type { CoverageItem } from "../run/coverage/tally.js";
import { EXIT, raiseExitStatus } from "./exit-status.js";
import { checkOutputFile } from "./output-files.js";
import type { ReporterChoice } from "./reporter-flag.js";
import { complain } from "./streams.js";

export interface CoverageFlags {
  readonly coverage?: boolean;
  readonly lcov?: string;
  readonly minCoverage?: number;
}

function parsePercent(text: string): number {
  const percent = /^\d+(\.\d+)?%?$/.test(text) ? Number.parseFloat(text) : NaN;
  if (!(percent <= 100)) throw new InvalidArgumentError("Give a number from 0 to 100.");
  return percent;
}

function refuseSharedFile(command: Command): void {
  const { lcov, reporter = [] } = command.opts<CoverageFlags & { reporter?: readonly ReporterChoice[] }>();
  if (lcov === undefined) return;
  const rival = reporter.find(({ file }) => file !== undefined && realPathOf(file) === realPathOf(lcov));
  if (rival !== undefined)
    refuse(undefined, `--lcov and the reporter '${rival.name}' both write to '${lcov}'`);
}

export function addCoverageFlags(command: Command): Command {
  return command
    .option("--coverage", "report what the tests reach in the program")
    .option("--lcov <file>", "write the coverage to this file, as lcov", (file) => checkOutputFile(file))
    .option("--min-coverage <percent>", "fail if less than this is reached", parsePercent)
    .hook("preAction", refuseSharedFile);
}

export function wantsCoverage({ coverage, lcov, minCoverage }: CoverageFlags): boolean {
  return coverage === true || lcov !== undefined || minCoverage !== undefined;
}

/** Does what `--lcov` and `--min-coverage` ask for. */
export function applyCoverageFlags(
  items: readonly CoverageItem[],
  { lcov, minCoverage }: CoverageFlags,
): void {
  if (lcov !== undefined) writeFile(lcov, formatLcov(items));
  const share = shareOf(items);
  if (minCoverage === undefined || 100 * share.reached >= minCoverage * share.total) return;
  complain([errorAt(undefined, `coverage is ${percentOf(share)}%, below the minimum of ${minCoverage}%`)]);
  raiseExitStatus(EXIT.failed);
}
