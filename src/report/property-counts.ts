// What every format says of a property. The HTML page runs this too, so it needs nothing of Node.
import { pluralWithCommas } from "../base/plural.js";
import type { PropertyCount } from "../run/result.js";

/** A property of a set-up need not apply in each test, but must in the run. */
export type Extent = "test" | "run";

const UNAPPLIED = { test: "did not apply in this test", run: "never applied, so not passed" } as const;

function packets(count: number): string {
  return pluralWithCommas(count, "packet");
}

export function standingOf({ applied, violated }: PropertyCount): "unapplied" | "held" | "violated" {
  if (applied === 0) return "unapplied";
  return violated === 0 ? "held" : "violated";
}

export function describeVerdict({ applied, violated }: PropertyCount, extent: Extent): string {
  if (applied === 0) return UNAPPLIED[extent];
  if (violated === 0) return `held for ${packets(applied)}`;
  return `violated by ${violated.toLocaleString("en-US")} of ${packets(applied)}`;
}

/** What follows the verdict, if anything. */
export function describeVacuous({ vacuous }: PropertyCount): string {
  return vacuous === 0 ? "" : `; ${packets(vacuous)} left no output to judge`;
}

/** Adds up each property's counts over the tests in which it was judged. */
export class PropertyTotals {
  private readonly totals = new Map<string, PropertyCount>();

  get counts(): PropertyCount[] {
    return [...this.totals.values()];
  }

  add(counts: readonly PropertyCount[] = []): void {
    for (const count of counts) {
      const key = `${count.file}:${count.line}`;
      const { applied = 0, violated = 0, vacuous = 0 } = this.totals.get(key) ?? {};
      this.totals.set(key, {
        ...count,
        applied: applied + count.applied,
        violated: violated + count.violated,
        vacuous: vacuous + count.vacuous,
      });
    }
  }
}
