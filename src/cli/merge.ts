import type { Command } from "commander";
import { errorAt, refuse } from "../base/diagnostics.js";
import { addCoverageFlags, applyCoverageFlags, wantsCoverage, type CoverageFlags } from "./coverage.js";
import { EXIT, raiseExitStatus } from "./exit-status.js";
import { reportResults } from "./report-results.js";
import { addReporterFlag, type ReporterChoice } from "./reporter-flag.js";
import { complain } from "./streams.js";

interface MergeFlags extends CoverageFlags {
  readonly reporter: readonly ReporterChoice[];
}

const EXAMPLES = `
Examples:
  stf merge shard-*.json --reporter junit=junit.xml --reporter html=report.html
  stf merge shard-*.json --min-coverage 90`;

async function merge(files: readonly string[], flags: MergeFlags): Promise<void> {
  const { mergeReports } = await import("../report/merge/merge-reports.js");
  const { results, noun, summary, errors } = mergeReports(files);
  if (wantsCoverage(flags) && summary.coverage === undefined) {
    refuse(files[0], "this report has no coverage", "run the tests with --coverage");
  }
  await reportResults(results, flags.reporter, noun, () => summary);
  if (summary.coverage !== undefined) applyCoverageFlags(summary.coverage, flags);
  if (results.length === 0) complain([errorAt(undefined, "no test found: the reports hold none")]);
  complain(errors);
  if (errors.length > 0) raiseExitStatus(EXIT.error);
}

export function addMergeCommand(stf: Command): void {
  const command = stf
    .command("merge")
    .description("join the JSON reports of a run's shards")
    .argument("<report...>", "the report of every shard, or that of one whole run");
  addCoverageFlags(addReporterFlag(command)).addHelpText("after", EXAMPLES).action(merge);
}
