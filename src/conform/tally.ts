import type { Status } from "../run/result.js";
import type { Group, GroupedResult } from "./conform.js";

const COLUMNS: readonly (readonly [Status, string])[] = [
  ["passed", "passed"],
  ["failed", "failed"],
  ["skipped", "unsupported"],
  ["error", "errors"],
];
const ROWS: readonly Group[] = ["given", "generated", "fuzzed", "p4runtime"];
const GROUP_COLUMNS = 10;

/** Counts the results of each group. */
export class Tally {
  private readonly counts = new Map<Group, Record<Status, number>>();

  add({ group, result }: GroupedResult): void {
    const counts = this.counts.get(group) ?? { passed: 0, failed: 0, skipped: 0, error: 0 };
    counts[result.status]++;
    this.counts.set(group, counts);
  }

  table(): string[] {
    const row = (label: string, cell: (status: Status, heading: string) => string | number) =>
      [
        label.padEnd(GROUP_COLUMNS),
        ...COLUMNS.map(([status, heading]) => String(cell(status, heading)).padStart(heading.length)),
      ].join("  ");
    const rows = ROWS.flatMap((group) => {
      const counts = this.counts.get(group);
      return counts === undefined ? [] : [row(group, (status) => counts[status])];
    });
    return [row("", (_, heading) => heading), ...rows];
  }
}
