import type { Diagnostic } from "../base/diagnostics.js";
import { plural } from "../base/plural.js";
import { placeFrom } from "../run/places.js";
import type { TestResult } from "../run/result.js";
import { formatDiagnostic } from "./diagnostic.js";
import { formatFailure, titleOf } from "./failure.js";
import { printable } from "./printable.js";
import { NO_COLOURS, type Colours } from "./colours.js";

// The parts of a result as lines of printable text, which all the text formats share.

export function diagnosticsWith(severity: Diagnostic["severity"], result: TestResult): Diagnostic[] {
  return result.diagnostics.filter((diagnostic) => diagnostic.severity === severity);
}

export function formatFailures(result: TestResult, colours: Colours): string[] {
  const { failures, omittedFailures } = result;
  const lines = failures.flatMap((failure) => ["", ...formatFailure(failure, result, colours)]).slice(1);
  if (omittedFailures === 0) return lines;
  return [...lines, "", `and ${plural(omittedFailures, "more failure")} in ${titleOf(result)}`];
}

export function formatOutput({ file, output, omittedOutput }: TestResult, { dim }: Colours): string[] {
  const lines = output.flatMap(({ at, text }) => {
    const place = dim(`${printable(placeFrom(file, at))}:`);
    const rows = text.trimEnd().split("\n").map(printable);
    return rows.length === 1 ? [`${place} ${rows[0]}`] : [place, ...rows.map((row) => `  ${row}`)];
  });
  return omittedOutput > 0 ? [...lines, `and ${plural(omittedOutput, "more message")}`] : lines;
}

export function formatNotes({ status, seed, written = [] }: TestResult): string[] {
  const lines = written.map((file) => `wrote ${printable(file)}`);
  if (status !== "failed" || seed === undefined) return lines;
  return [...lines, `the test drew on chance: repeat it with --seed ${seed}`];
}

/** All that went wrong, without colour. */
export function formatProblems(result: TestResult): string[] {
  const errors = diagnosticsWith("error", result).flatMap((error) => formatDiagnostic(error, NO_COLOURS));
  return [...formatFailures(result, NO_COLOURS), ...errors];
}

/** In one line, why a result is not `passed`. */
export function reasonOf(result: TestResult): string {
  const [failure] = result.failures;
  if (failure !== undefined) {
    const [first] = failure.differences;
    const difference = first && `: ${first.field} expected ${first.expected}, got ${first.actual}`;
    return printable(failure.message + (difference ?? ""));
  }
  // A skipped test's own warning comes after those of its program.
  const diagnostic = diagnosticsWith("error", result)[0] ?? result.diagnostics.at(-1);
  return printable(diagnostic?.message ?? result.status);
}
