import { errorAt } from "../base/diagnostics.js";
import { resultOf, type TestResult } from "../run/result.js";
import { StatusCounts, STOP_REASONS } from "./counts.js";
import { formatDiagnostic } from "./diagnostic.js";
import { printable } from "./printable.js";
import { formatProperties } from "./properties.js";
import type { Reporter, Sink, Summary } from "./reporter.js";
import { diagnosticsWith, formatNotes, formatOutput, formatProblems, reasonOf } from "./result-text.js";
import { Spool } from "./spool.js";
import { NO_COLOURS } from "./colours.js";

type Attributes = Readonly<Record<string, string | number | undefined>>;

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** One line. Jenkins and GitLab would take `[[ATTACHMENT|file]]` as an order to publish the file. */
function escapeXml(text: string): string {
  return printable(text)
    .replaceAll("[[ATTACHMENT|", "[[ATTACHMENT\\x7c")
    .replace(/[&<>"]/g, (character) => ENTITIES[character] ?? character);
}

function openTag(name: string, attributes: Attributes): string {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined);
  return `<${name}${given.map(([key, value]) => ` ${key}="${escapeXml(String(value))}"`).join("")}>`;
}

function textElement(name: string, attributes: Attributes, lines: readonly string[]): string {
  return `      ${openTag(name, attributes)}${lines.map(escapeXml).join("\n")}</${name}>\n`;
}

function verdictElement(result: TestResult): string {
  if (result.status === "passed") return "";
  const message = reasonOf(result);
  if (result.status === "skipped") return textElement("skipped", { message }, []);
  const name = result.status === "failed" ? "failure" : "error";
  return textElement(name, { message, type: result.failures[0]?.kind ?? "error" }, formatProblems(result));
}

function testCase(result: TestResult): string {
  const { file, name, failures } = result;
  const line = failures.find(({ at }) => at.file === file)?.at.line;
  const properties = formatProperties(result.properties ?? [], NO_COLOURS, "test");
  const output = [...formatOutput(result, NO_COLOURS), ...formatNotes(result), ...properties];
  const warnings = diagnosticsWith("warning", result).flatMap((one) => formatDiagnostic(one, NO_COLOURS));
  const content = [
    verdictElement(result),
    output.length > 0 ? textElement("system-out", {}, output) : "",
    warnings.length > 0 ? textElement("system-err", {}, warnings) : "",
  ].join("");
  const start = openTag("testcase", { classname: file, name: name ?? file, file, line });
  return `    ${start}${content === "" ? "" : `\n${content}    `}</testcase>\n`;
}

function totals({ total, of }: StatusCounts): Attributes {
  return { tests: total, failures: of.failed, errors: of.error, skipped: of.skipped };
}

/** JUnit XML, with a suite for each file. An element's counts come before its content, which waits in a spool. */
export class JunitReporter implements Reporter {
  private readonly counts = new StatusCounts();
  private readonly suites = new Spool();
  private suite: { readonly file: string; readonly counts: StatusCounts; readonly cases: Spool } | undefined;

  constructor(private readonly sink: Sink) {}

  add(result: TestResult): void {
    if (this.suite?.file !== result.file) this.endSuite();
    this.suite ??= { file: result.file, counts: new StatusCounts(), cases: new Spool() };
    this.suite.cases.write(testCase(result));
    this.suite.counts.add(result.status);
    this.counts.add(result.status);
  }

  finish({ stopped }: Summary): void {
    if (stopped !== undefined) {
      // JUnit has no word for this, and without an error the run would look complete.
      const reason = errorAt(undefined, STOP_REASONS[stopped]);
      this.add({ ...resultOf("stf", "error", [reason]), name: "the whole run" });
    }
    this.endSuite();
    this.sink.write('<?xml version="1.0" encoding="UTF-8"?>\n');
    this.sink.write(`${openTag("testsuites", { name: "stf", ...totals(this.counts) })}\n`);
    for (const text of this.suites.drain()) this.sink.write(text);
    this.sink.write("</testsuites>\n");
  }

  private endSuite(): void {
    if (this.suite === undefined) return;
    const { file, counts, cases } = this.suite;
    this.suite = undefined;
    this.suites.write(`  ${openTag("testsuite", { name: file, ...totals(counts) })}\n`);
    for (const text of cases.drain()) this.suites.write(text);
    this.suites.write("  </testsuite>\n");
  }
}
