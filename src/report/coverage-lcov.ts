import { groupBy } from "../base/collections.js";
import { lineCounts, shareOf } from "../run/coverage/summary.js";
import type { CoverageItem } from "../run/coverage/tally.js";
import { printable } from "./printable.js";

/** The ways out of a branch, a state's transitions and a table's actions are all branches to lcov. */
function branchLines(items: readonly CoverageItem[]): string[] {
  const branches = items.filter(({ kind }) => kind !== "statement" && kind !== "entry");
  const lines = [...groupBy(branches, ({ line }) => line)].flatMap(([line, onLine]) =>
    onLine.map(({ count }, index) => `BRDA:${line},0,${index},${count}`),
  );
  const { reached, total } = shareOf(branches);
  return [...lines, `BRF:${total}`, `BRH:${reached}`];
}

function statementLines(items: readonly CoverageItem[]): string[] {
  const counts = [...lineCounts(items)];
  const reached = counts.filter(([, count]) => count > 0).length;
  return [...counts.map(([line, count]) => `DA:${line},${count}`), `LF:${counts.length}`, `LH:${reached}`];
}

export function formatLcov(items: readonly CoverageItem[]): string {
  const records = [...groupBy(items, ({ file }) => file)].map(([file, inFile]) =>
    [
      "TN:",
      `SF:${printable(file)}`,
      ...branchLines(inFile),
      ...statementLines(inFile),
      "end_of_record\n",
    ].join("\n"),
  );
  return records.join("");
}
