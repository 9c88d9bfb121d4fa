import { formatLocation } from "../base/source.js";
import type { Difference } from "../packet/compare.js";
import { pathFrom, placeFrom } from "../run/places.js";
import type { Cause, Failure, PathStep, TestResult } from "../run/result.js";
import type { Colours } from "./colours.js";
import { formatExcerpt, formatHint, formatPosition } from "./diagnostic.js";
import { printable } from "./printable.js";

const LABEL_COLUMNS = 6;

type TestId = Pick<TestResult, "file" | "name">;

/** Such as `router.stf "drops the rest"`. */
export function titleOf({ file, name }: TestId): string {
  return printable(name === undefined ? file : `${file} "${name}"`);
}

export function formatDifferences(differences: readonly Difference[], colours: Colours): string[] {
  const fieldColumns = Math.max(0, ...differences.map(({ field }) => printable(field).length));
  const valueColumns = Math.max(0, ...differences.map(({ expected }) => expected.length));
  return differences.map(({ field, expected, actual }) => {
    const wanted = colours.green(expected.padEnd(valueColumns));
    return `  ${printable(field).padEnd(fieldColumns)}  expected ${wanted}   got ${colours.red(actual)}`;
  });
}

function formatStep({ label, text, depth, at }: PathStep, test: string, colours: Colours): string {
  const step = `    ${"  ".repeat(depth)}${label}  ${printable(text)}`.trimEnd();
  return at === undefined ? step : `${step}   ${colours.dim(printable(placeFrom(test, at)))}`;
}

export function formatPath(path: readonly PathStep[], test: string, colours: Colours): string[] {
  const labelColumns = Math.max(LABEL_COLUMNS, ...path.map(({ label }) => label.length));
  return path.map((step) => formatStep({ ...step, label: step.label.padEnd(labelColumns) }, test, colours));
}

function formatCause({ sentAt, capture, certain, path }: Cause, test: string, colours: Colours): string[] {
  const packet =
    capture === undefined ? "the packet" : `packet ${capture.packet} of ${pathFrom(test, capture.file)}`;
  const heading = `${certain ? "from" : "most likely from"} ${packet} at ${placeFrom(test, sentAt)}`;
  return [`  ${printable(heading)}${path.length > 0 ? ":" : ""}`, ...formatPath(path, test, colours)];
}

/** The lines of a failure: where, what, and why. */
export function formatFailure(failure: Failure, { file: test, name }: TestId, colours: Colours): string[] {
  const { at, message, differences, details, diagnostic, cause, hint } = failure;
  const lines = [`${colours.red("FAIL")} ${printable(`${formatLocation(at)}  ${message}`)}`];
  if (at.file !== test) lines.push(`  in the test ${titleOf({ file: test, name })}`);
  else if (name !== undefined) lines.push(`  in the test "${printable(name)}"`);
  lines.push(...formatDifferences(differences, colours));
  lines.push(...details.map((detail) => `  ${printable(detail)}`));
  if (diagnostic !== undefined) {
    lines.push(`  at ${formatPosition(diagnostic)}`, ...formatExcerpt(diagnostic, colours));
  }
  if (cause !== undefined) lines.push(...formatCause(cause, test, colours));
  return [...lines, ...formatHint(hint, colours)];
}
