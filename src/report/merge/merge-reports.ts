import { errorAt, InputError, type Diagnostic } from "../../base/diagnostics.js";
import { CoverageTally, type CoverageItem } from "../../run/coverage/tally.js";
import type { TestResult } from "../../run/result.js";
import { STOP_REASONS } from "../counts.js";
import type { Noun, Summary } from "../reporter.js";
import { checkShards } from "./check-shards.js";
import { readReport, type ReportFile } from "./read-report.js";
import { restoreResult } from "./restore.js";

export interface MergedRun {
  readonly results: readonly TestResult[];
  readonly noun: Noun;
  readonly summary: Summary;
  /** One for each report of a run that was stopped. */
  readonly errors: readonly Diagnostic[];
}

function inSuiteOrder(reports: readonly ReportFile[]): TestResult[] {
  const placed = reports.flatMap(({ tests, shard }) =>
    tests.map((test, index) => ({ test, position: shard?.positions[index] ?? index })),
  );
  // The sort is stable, so the tests of one file keep their order.
  return placed.sort((one, other) => one.position - other.position).map(({ test }) => restoreResult(test));
}

function sumCoverage(reports: readonly ReportFile[]): CoverageItem[] | undefined {
  if (reports.every(({ coverage }) => coverage === undefined)) return undefined;
  const tally = new CoverageTally();
  for (const item of reports.flatMap(({ coverage = [] }) => coverage)) tally.add(item);
  return tally.items();
}

function joinSources(reports: readonly ReportFile[]): Map<string, string> {
  const sources = new Map<string, string>();
  for (const report of reports) {
    for (const { file, text } of report.sources) {
      if ((sources.get(file) ?? text) !== text) {
        const message = `this shard ran another version of '${file}' than the shards before it`;
        throw new InputError([errorAt(report.file, message, "run every shard on the same files")]);
      }
      sources.set(file, text);
    }
  }
  return sources;
}

/** Reads the reports of all the shards of a run, or the one report of a whole run. */
export function mergeReports(files: readonly string[]): MergedRun {
  const reports = files.map(readReport);
  const faults = checkShards(reports);
  if (faults.length > 0) throw new InputError(faults);
  reports.sort((one, other) => (one.shard?.index ?? 0) - (other.shard?.index ?? 0));
  return {
    results: inSuiteOrder(reports),
    noun: reports[0]?.subject ?? "test",
    summary: {
      coverage: sumCoverage(reports),
      sources: joinSources(reports),
      stopped: reports.find(({ stopped }) => stopped !== undefined)?.stopped,
    },
    errors: reports.flatMap(({ file, stopped }) => (stopped ? [errorAt(file, STOP_REASONS[stopped])] : [])),
  };
}
