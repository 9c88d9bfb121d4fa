import type { Status, TestResult } from "../run/result.js";
import { StatusCounts, STOP_REASONS } from "./counts.js";
import { formatCoverageTable } from "./coverage-table.js";
import { formatDiagnostic } from "./diagnostic.js";
import { titleOf } from "./failure.js";
import { formatProperties } from "./properties.js";
import { PropertyTotals } from "./property-counts.js";
import type { Noun, Reporter, Sink, Summary } from "./reporter.js";
import { diagnosticsWith, formatFailures, formatNotes, formatOutput } from "./result-text.js";

const LABELS = {
  passed: { word: "PASS", colour: "green" },
  failed: { word: "FAIL", colour: "red" },
  error: { word: "ERROR", colour: "red" },
  skipped: { word: "SKIP", colour: "yellow" },
} as const;

/** Results for people to read. Warnings are left to `WarningReporter`. */
export class TerminalReporter implements Reporter {
  private readonly counts = new StatusCounts();
  private readonly properties = new PropertyTotals();
  /** Many tests can share a broken program, whose errors are shown in full only once. */
  private readonly shownErrors = new Set<string>();

  constructor(
    private readonly sink: Sink,
    private readonly noun: Noun,
  ) {}

  add(result: TestResult): void {
    this.counts.add(result.status);
    this.properties.add(result.properties);
    const remarks = [...formatOutput(result, this.sink.colours), ...formatNotes(result)];
    const lines = [...this.verdict(result), ...this.errors(result), ...remarks.map((line) => `  ${line}`)];
    this.sink.write(`${lines.join("\n")}\n${lines.length > 1 ? "\n" : ""}`);
  }

  finish({ coverage, shard, stopped }: Summary): void {
    const { colours } = this.sink;
    const properties = formatProperties(this.properties.counts, colours);
    if (properties.length > 0) this.sink.write(`\n${properties.join("\n")}\n\n`);
    if (coverage !== undefined) this.sink.write(`\n${formatCoverageTable(coverage, colours).join("\n")}\n\n`);
    if (this.counts.total > 0 || shard !== undefined) {
      const paint = (text: string, status: Status) => colours[LABELS[status].colour](text);
      const part = shard === undefined ? "" : ` (shard ${shard.index}/${shard.count})`;
      this.sink.write(`${this.counts.describe(this.noun, paint)}${part}\n`);
    }
    if (stopped !== undefined) this.sink.write(`${colours.yellow(STOP_REASONS[stopped])}\n`);
  }

  private verdict(result: TestResult): string[] {
    const { colours } = this.sink;
    if (result.failures.length > 0) return formatFailures(result, colours);
    const { word, colour } = LABELS[result.status];
    return [`${colours[colour](word)} ${titleOf(result)}`];
  }

  private errors(result: TestResult): string[] {
    const lines = diagnosticsWith("error", result).flatMap((error) =>
      formatDiagnostic(error, this.sink.colours),
    );
    const text = lines.join("\n");
    if (this.shownErrors.has(text)) return lines.slice(0, 1);
    this.shownErrors.add(text);
    return lines;
  }
}
