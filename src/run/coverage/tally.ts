import path from "node:path";
import type { Location } from "../../base/source.js";
import type { Coverage, CoveragePoint } from "../../engine/coverage.js";
import type { Program } from "../../ir/program.js";
import type { Step } from "../../script/test-case.js";

export const COVERAGE_KINDS = ["statement", "branch", "transition", "action", "entry"] as const;

export type CoverageKind = (typeof COVERAGE_KINDS)[number];

/** Something that packets can reach, and how often they did. Plain data. */
export interface CoverageItem {
  /** From the working directory, with forward slashes. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly kind: CoverageKind;
  /** Tells the items of one position apart. For an entry, it is the table's name. */
  readonly label: string;
  readonly count: number;
}

function compareItems(a: CoverageItem, b: CoverageItem): number {
  if (a.file !== b.file) return a.file < b.file ? -1 : 1;
  const byPosition = a.line - b.line || a.column - b.column;
  return (
    byPosition ||
    COVERAGE_KINDS.indexOf(a.kind) - COVERAGE_KINDS.indexOf(b.kind) ||
    (a.label < b.label ? -1 : 1)
  );
}

/** Sums coverage over tests. Points that stand at one position of the source are one item. */
export class CoverageTally {
  private readonly byKey = new Map<string, CoverageItem>();
  private readonly knownPoints = new WeakSet<readonly CoveragePoint[]>();
  private readonly fileNames = new Map<string, string>();
  /** Tests of one program mostly come in a row, so their counts are added up as numbers first. */
  private pending: { readonly points: readonly CoveragePoint[]; readonly counts: Float64Array } | undefined;

  add(item: CoverageItem): void {
    const key = [item.file, item.line, item.column, item.kind, item.label].join("\0");
    this.byKey.set(key, { ...item, count: item.count + (this.byKey.get(key)?.count ?? 0) });
  }

  /** Adds what one test reached. A switch may have counted in several datapaths. */
  addTest(program: Program, steps: readonly Step[], parts: readonly Coverage[]): void {
    const hits = new Map<string, number>();
    for (const part of parts) {
      this.addCounts(part);
      for (const [{ file, line }, count] of part.entryHits) {
        hits.set(`${file}:${line}`, (hits.get(`${file}:${line}`) ?? 0) + count);
      }
    }
    const addEntry = (table: string, { file, line }: Location) => {
      const count = hits.get(`${file}:${line}`) ?? 0;
      hits.delete(`${file}:${line}`);
      this.add({ file: this.nameOf(file), line, column: 1, kind: "entry", label: table, count });
    };
    for (const table of program.tables) {
      for (const { span } of table.entries) addEntry(table.name, { file: span.source.path, line: span.line });
    }
    for (const step of steps) {
      if (step.kind !== "control") continue;
      const { operation } = step;
      if (operation.kind !== "insertEntry" && operation.kind !== "modifyEntry") continue;
      if (operation.origin !== undefined) addEntry(operation.table, operation.origin);
    }
  }

  /** In the order of the source. */
  items(): CoverageItem[] {
    this.flush();
    return [...this.byKey.values()].sort(compareItems);
  }

  /** What has been added since the last call. Of a program that was given before, only what was reached. */
  drain(): CoverageItem[] {
    this.flush();
    const items = [...this.byKey.values()];
    this.byKey.clear();
    return items;
  }

  private addCounts({ points, counts }: Coverage): void {
    if (this.pending?.points !== points) this.flush();
    const sums = (this.pending ??= { points, counts: new Float64Array(points.length) }).counts;
    counts.forEach((count, index) => (sums[index] = (sums[index] ?? 0) + count));
  }

  private flush(): void {
    const { points = [], counts } = this.pending ?? {};
    this.pending = undefined;
    const isKnown = this.knownPoints.has(points);
    this.knownPoints.add(points);
    points.forEach(({ kind, span, label }, index) => {
      const count = counts?.[index] ?? 0;
      if (isKnown && count === 0) return;
      const { line, column } = span;
      this.add({
        file: this.nameOf(span.source.path),
        line,
        column,
        kind,
        label,
        count,
      });
    });
  }

  private nameOf(file: string): string {
    let name = this.fileNames.get(file);
    if (name === undefined) {
      name = path.relative(".", file).split(path.sep).join("/");
      this.fileNames.set(file, name);
    }
    return name;
  }
}
