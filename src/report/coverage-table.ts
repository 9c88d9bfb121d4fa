import { groupBy } from "../base/collections.js";
import { percentOf, shareOf } from "../run/coverage/summary.js";
import { COVERAGE_KINDS, type CoverageItem } from "../run/coverage/tally.js";
import type { Colours } from "./colours.js";
import { describeItems } from "./coverage-item.js";
import { printable } from "./printable.js";

const HEADINGS = ["coverage", "statements", "branches", "transitions", "actions", "entries", "all"];
const MOST_LINES = 40;

function rowOf(name: string, items: readonly CoverageItem[]): string[] {
  const cells = COVERAGE_KINDS.map((kind) => {
    const { reached, total } = shareOf(items.filter((item) => item.kind === kind));
    return total === 0 ? "-" : `${reached}/${total}`;
  });
  return [printable(name), ...cells, `${percentOf(shareOf(items))}%`];
}

function alignColumns(rows: readonly string[][]): string[] {
  const widths = HEADINGS.map((_, column) =>
    rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0),
  );
  const pad = (cell: string, column: number) =>
    column === 0 ? cell.padEnd(widths[column] ?? 0) : cell.padStart(widths[column] ?? 0);
  return rows.map((row) => row.map(pad).join("  "));
}

/** One line for each line of source that has something which no packet reached. */
export function formatUnreached(items: readonly CoverageItem[], most = MOST_LINES): string[] {
  const unreached = items.filter(({ count }) => count === 0);
  const byLine = [...groupBy(unreached, ({ file, line }) => `${file}:${line}`)];
  const lines = byLine.slice(0, most).map(([place, onLine]) => {
    return printable(`  ${place}  ${describeItems(onLine)}`);
  });
  if (byLine.length > most) lines.push(`  and ${byLine.length - most} more lines`);
  return lines.length === 0 ? [] : ["not reached:", ...lines];
}

export function formatCoverageTable(items: readonly CoverageItem[], colours: Colours): string[] {
  const files = [...groupBy(items, ({ file }) => file)].map(([file, inFile]) => rowOf(file, inFile));
  const [heading = "", ...rows] = alignColumns([HEADINGS, ...files, rowOf("total", items)]);
  const unreached = formatUnreached(items);
  return [colours.bold(heading), ...rows, ...(unreached.length > 0 ? ["", ...unreached] : [])];
}
