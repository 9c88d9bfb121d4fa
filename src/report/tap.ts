import type { TestResult } from "../run/result.js";
import { StatusCounts, STOP_REASONS } from "./counts.js";
import { titleOf } from "./failure.js";
import { formatProperties } from "./properties.js";
import { PropertyTotals } from "./property-counts.js";
import type { Noun, Reporter, Sink, Summary } from "./reporter.js";
import { formatNotes, formatOutput, formatProblems, reasonOf } from "./result-text.js";
import { NO_COLOURS } from "./colours.js";

/** A bare `#` would begin a directive, and a failure marked TODO or SKIP counts as none. */
function escapeTap(text: string): string {
  return text.replace(/[\\#]/g, "\\$&");
}

/** A YAML literal. Its first line sets the indentation, and so must have none of its own. */
function literal(key: string, lines: readonly string[]): string[] {
  if (lines.length === 0) return [];
  return [`${key}: |`, ...lines.map((line, index) => `  ${index === 0 ? line.trimStart() : line}`)];
}

function yamlOf(result: TestResult): string[] {
  const properties = formatProperties(result.properties ?? [], NO_COLOURS, "test");
  const output = literal("output", [
    ...formatOutput(result, NO_COLOURS),
    ...formatNotes(result),
    ...properties,
  ]);
  if (result.status === "passed" || result.status === "skipped") return output;
  return [
    `message: ${JSON.stringify(reasonOf(result))}`,
    `severity: ${result.status === "failed" ? "fail" : "error"}`,
    ...literal("details", formatProblems(result)),
    ...output,
  ];
}

/** The Test Anything Protocol, in version 13, which readers of 14 take too. */
export class TapReporter implements Reporter {
  private readonly counts = new StatusCounts();
  private readonly properties = new PropertyTotals();

  constructor(
    private readonly sink: Sink,
    private readonly noun: Noun,
  ) {
    sink.write("TAP version 13\n");
  }

  add(result: TestResult): void {
    const { status } = result;
    this.counts.add(status);
    this.properties.add(result.properties);
    const verdict = status === "passed" || status === "skipped" ? "ok" : "not ok";
    const directive = status === "skipped" ? ` # SKIP ${escapeTap(reasonOf(result))}` : "";
    this.sink.write(`${verdict} ${this.counts.total} - ${escapeTap(titleOf(result))}${directive}\n`);
    const yaml = yamlOf(result);
    if (yaml.length > 0) this.sink.write(["---", ...yaml, "..."].map((line) => `  ${line}\n`).join(""));
  }

  finish({ stopped }: Summary): void {
    for (const line of formatProperties(this.properties.counts, NO_COLOURS)) this.sink.write(`# ${line}\n`);
    const end = stopped === undefined ? `1..${this.counts.total}` : `Bail out! ${STOP_REASONS[stopped]}`;
    this.sink.write(`# ${this.counts.describe(this.noun)}\n${end}\n`);
  }
}
