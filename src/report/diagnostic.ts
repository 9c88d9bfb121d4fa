import type { Diagnostic } from "../base/diagnostics.js";
import type { Colours } from "./colours.js";
import { printable } from "./printable.js";

/** Of a longer source line, only the part around the column is shown. */
const MOST_COLUMNS = 120;
const DOUBLE_WIDTH = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60]/g;

function columnsOf(text: string): number {
  return text.length + (text.match(DOUBLE_WIDTH)?.length ?? 0);
}

/** The source line, and under it the carets. */
export function formatExcerpt(diagnostic: Diagnostic, colours: Colours): string[] {
  const { excerpt, line, column = 1, length = 1, severity } = diagnostic;
  if (excerpt === undefined || line === undefined) return [];
  const at = Math.max(0, column - 1);
  const start = excerpt.length > MOST_COLUMNS ? Math.max(0, at - MOST_COLUMNS / 2) : 0;
  const end = start + MOST_COLUMNS;
  const before = (start > 0 ? "..." : "") + printable(excerpt.slice(start, at));
  const marked = printable(excerpt.slice(at, Math.min(end, at + length)));
  const rest = printable(excerpt.slice(at, end)) + (end < excerpt.length ? "..." : "");
  const paint = severity === "error" ? colours.red : colours.yellow;
  const carets = paint("^".repeat(Math.max(1, columnsOf(marked))));
  const margin = " ".repeat(String(line).length);
  return [
    `  ${colours.dim(`${line} |`)} ${before}${rest}`,
    `  ${colours.dim(`${margin} |`)} ${" ".repeat(columnsOf(before))}${carets}`,
  ];
}

/** "file:line:column", or as much of it as is known. */
export function formatPosition({ file, line, column }: Diagnostic): string {
  return printable([file ?? "stf", line, column].filter((part) => part !== undefined).join(":"));
}

export function formatHint(hint: string | undefined, colours: Colours): string[] {
  return hint === undefined ? [] : [`  ${colours.cyan("hint:")} ${printable(hint)}`];
}

/** The lines of a diagnostic, in the form that editors and CI services recognise. */
export function formatDiagnostic(diagnostic: Diagnostic, colours: Colours): string[] {
  const { severity, message, hint } = diagnostic;
  const label = severity === "error" ? colours.red("error:") : colours.yellow("warning:");
  return [
    `${colours.bold(`${formatPosition(diagnostic)}:`)} ${label} ${printable(message)}`,
    ...formatExcerpt(diagnostic, colours),
    ...formatHint(hint, colours),
  ];
}
