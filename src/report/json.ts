import type { Diagnostic } from "../base/diagnostics.js";
import type { CoverageItem } from "../run/coverage/tally.js";
import type { Failure, TestResult } from "../run/result.js";
import type { Reporter, Sink, Summary } from "./reporter.js";

// Every field here is promised to users for ever, and is described in docs/cli.md. Each is copied by name, so
// that a change to the results cannot leak into the report.

const VERSION = 1;

export function diagnosticEntry({ severity, message, hint, file, line, column }: Diagnostic) {
  return { severity, message, hint, file, line, column };
}

function failureEntry({ kind, message, hint, at, differences, cause }: Failure) {
  return {
    kind,
    message,
    hint,
    file: at.file,
    line: at.line,
    differences: differences.map(({ field, expected, actual }) => ({ field, expected, actual })),
    input: cause && { file: cause.sentAt.file, line: cause.sentAt.line, packet: cause.capture?.packet },
  };
}

function testEntry(result: TestResult) {
  const faults = result.failures.flatMap(({ diagnostic }) => diagnostic ?? []);
  return {
    file: result.file,
    name: result.name,
    status: result.status,
    diagnostics: [...result.diagnostics, ...faults].map(diagnosticEntry),
    failures: result.failures.map(failureEntry),
    omittedFailures: result.omittedFailures,
    output: result.output.map(({ at, text }) => ({ file: at.file, line: at.line, text })),
    omittedOutput: result.omittedOutput,
    seed: result.seed,
    written: result.written,
  };
}

function coverageEntry({ file, line, column, kind, label, count }: CoverageItem) {
  return { file, line, column, kind, label, count };
}

/** JSON.stringify leaves these control characters raw, and a terminal would obey them. */
export function escapeControls(json: string): string {
  return json.replace(/[\u007f-\u009f]/g, (character) => `\\u00${character.charCodeAt(0).toString(16)}`);
}

/** One JSON object, written as the results come, with a line for each test. */
export class JsonReporter implements Reporter {
  private separator = "";

  constructor(private readonly sink: Sink) {
    sink.write(`{"version":${VERSION},"tests":[`);
  }

  add(result: TestResult): void {
    this.sink.write(`${this.separator}\n${escapeControls(JSON.stringify(testEntry(result)))}`);
    this.separator = ",";
  }

  finish({ coverage }: Summary): void {
    this.sink.write("\n]");
    if (coverage !== undefined) {
      const entries = coverage.map((item) => `\n${escapeControls(JSON.stringify(coverageEntry(item)))}`);
      this.sink.write(`,"coverage":[${entries.join(",")}\n]`);
    }
    this.sink.write("}\n");
  }
}
