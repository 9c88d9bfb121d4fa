import path from "node:path";
import type { Diagnostic } from "../base/diagnostics.js";
import type { TestResult } from "../run/result.js";
import { StatusCounts, STOP_REASONS } from "./counts.js";
import { formatDiagnostic } from "./diagnostic.js";
import { formatFailure, titleOf } from "./failure.js";
import { printable } from "./printable.js";
import type { Noun, Reporter, Sink, Summary } from "./reporter.js";
import { formatNotes } from "./result-text.js";
import { NO_COLOURS } from "./colours.js";

type Place = Pick<Diagnostic, "file" | "line" | "column">;

function escapeMessage(text: string): string {
  return text.replace(/[%\p{Cc}]/gu, encodeURIComponent);
}

function escapeProperty(text: string): string {
  return escapeMessage(text).replace(/[:,]/g, encodeURIComponent);
}

/** GitHub takes paths from the root of the repository, whatever folder the step runs in. */
function inRepository(file: string): string {
  const root = process.env["GITHUB_WORKSPACE"] || ".";
  return printable(path.relative(root, file).split(path.sep).join("/"));
}

function annotation(
  severity: Diagnostic["severity"],
  place: Place,
  title: string,
  lines: readonly string[],
): string {
  const { file, line, column } = place;
  const properties = Object.entries({ file: file && inRepository(file), line, col: column, title })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}=${escapeProperty(String(value))}`);
  return `::${severity} ${properties.join(",")}::${escapeMessage(lines.join("\n"))}\n`;
}

/** Workflow commands, which GitHub Actions shows in the log and beside the lines that they are about. */
export class GithubReporter implements Reporter {
  private readonly counts = new StatusCounts();
  /** Many tests can share a program, and its diagnostics. */
  private readonly shown = new Set<string>();

  constructor(
    private readonly sink: Sink,
    private readonly noun: Noun,
  ) {}

  add(result: TestResult): void {
    this.counts.add(result.status);
    const title = titleOf(result);
    for (const failure of result.failures) {
      const lines = [...formatFailure(failure, result, NO_COLOURS), ...formatNotes(result)];
      this.sink.write(annotation("error", failure.at, title, lines));
    }
    for (const diagnostic of result.diagnostics) {
      const lines = formatDiagnostic(diagnostic, NO_COLOURS);
      const text = lines.join("\n");
      if (!this.shown.has(text)) this.sink.write(annotation(diagnostic.severity, diagnostic, title, lines));
      this.shown.add(text);
    }
  }

  finish({ stopped }: Summary): void {
    if (stopped !== undefined) this.sink.write(annotation("error", {}, "stf", [STOP_REASONS[stopped]]));
    this.sink.write(`${this.counts.describe(this.noun)}\n`);
  }
}
