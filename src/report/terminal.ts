import type { Diagnostic } from "../base/diagnostics.js";
import { placeFrom } from "../run/places.js";
import type { Status, TestResult } from "../run/result.js";
import { formatCoverageTable } from "./coverage-table.js";
import { formatDiagnostic } from "./diagnostic.js";
import { formatFailure, titleOf } from "./failure.js";
import { printable } from "./printable.js";
import type { Reporter, Sink, Summary } from "./reporter.js";

const LABELS = {
  passed: { word: "PASS", colour: "green" },
  failed: { word: "FAIL", colour: "red" },
  error: { word: "ERROR", colour: "red" },
  skipped: { word: "SKIP", colour: "yellow" },
} as const;

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Results for people to read. Warnings are left to `WarningReporter`. */
export class TerminalReporter implements Reporter {
  private readonly counts: Record<Status, number> = { passed: 0, failed: 0, error: 0, skipped: 0 };
  /** Many tests can share a broken program, whose errors are shown in full only once. */
  private readonly shownErrors = new Set<string>();

  /** `noun` is what one result is about. */
  constructor(
    private readonly sink: Sink,
    private readonly noun: "test" | "program",
  ) {}

  add(result: TestResult): void {
    this.counts[result.status]++;
    const errors = result.diagnostics.filter(({ severity }) => severity === "error");
    const lines = [
      ...this.verdict(result),
      ...this.errors(errors),
      ...this.output(result),
      ...this.notes(result),
    ];
    this.sink.write(`${lines.join("\n")}\n${lines.length > 1 ? "\n" : ""}`);
  }

  finish({ coverage }: Summary): void {
    if (coverage !== undefined) {
      this.sink.write(`\n${formatCoverageTable(coverage, this.sink.colours).join("\n")}\n\n`);
    }
    const statuses = (Object.keys(this.counts) as Status[]).filter((status) => this.counts[status] > 0);
    const total = statuses.reduce((sum, status) => sum + this.counts[status], 0);
    if (total === 0) return;
    const parts = statuses.map((status) => {
      const count = this.counts[status];
      const text = status === "error" ? counted(count, "error") : `${count} ${status}`;
      return this.sink.colours[LABELS[status].colour](text);
    });
    this.sink.write(`${counted(total, this.noun)}: ${parts.join(", ")}\n`);
  }

  private verdict(result: TestResult): string[] {
    const { status, failures, omittedFailures } = result;
    const { colours } = this.sink;
    const { word, colour } = LABELS[status];
    if (failures.length === 0) return [`${colours[colour](word)} ${titleOf(result)}`];
    const lines = failures.flatMap((failure) => ["", ...formatFailure(failure, result, colours)]).slice(1);
    if (omittedFailures === 0) return lines;
    return [...lines, "", `and ${counted(omittedFailures, "more failure")} in ${titleOf(result)}`];
  }

  private notes({ status, seed, written = [] }: TestResult): string[] {
    const lines = written.map((file) => `  wrote ${printable(file)}`);
    if (status !== "failed" || seed === undefined) return lines;
    return [...lines, `  the test drew on chance: repeat it with --seed ${seed}`];
  }

  private errors(errors: readonly Diagnostic[]): string[] {
    const lines = errors.flatMap((error) => formatDiagnostic(error, this.sink.colours));
    const text = lines.join("\n");
    if (this.shownErrors.has(text)) return lines.slice(0, 1);
    this.shownErrors.add(text);
    return lines;
  }

  private output({ file, output, omittedOutput }: TestResult): string[] {
    const { dim } = this.sink.colours;
    const lines = output.flatMap(({ at, text }) => {
      const place = dim(`${printable(placeFrom(file, at))}:`);
      const rows = text.trimEnd().split("\n").map(printable);
      return rows.length === 1
        ? [`  ${place} ${rows[0]}`]
        : [`  ${place}`, ...rows.map((row) => `    ${row}`)];
    });
    return omittedOutput > 0 ? [...lines, `  and ${counted(omittedOutput, "more message")}`] : lines;
  }
}
