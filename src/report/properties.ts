import { formatLocation } from "../base/source.js";
import type { PropertyCount } from "../run/result.js";
import { printable } from "./printable.js";
import type { Colours } from "./reporter.js";

function packets(count: number): string {
  return `${count.toLocaleString("en-US")} ${count === 1 ? "packet" : "packets"}`;
}

function formatVerdict({ applied, violated, vacuous }: PropertyCount, colours: Colours): string {
  const dropped = vacuous === 0 ? "" : `; ${packets(vacuous)} left no output to judge`;
  if (applied === 0) return colours.yellow("never applied, so not passed") + dropped;
  if (violated === 0) return colours.green(`held for ${packets(applied)}`) + dropped;
  return colours.red(`violated by ${violated.toLocaleString("en-US")} of ${packets(applied)}`) + dropped;
}

/** A line for each property, under a heading. */
export function formatProperties(counts: readonly PropertyCount[], colours: Colours): string[] {
  if (counts.length === 0) return [];
  const titles = counts.map((count) => printable(`${formatLocation(count)} "${count.name}"`));
  const columns = titles.reduce((most, { length }) => Math.max(most, length), 0);
  const lines = counts.map(
    (count, index) => `  ${titles[index]?.padEnd(columns)}  ${formatVerdict(count, colours)}`,
  );
  return ["Properties", ...lines];
}

/** Adds up each property's counts over the tests in which it was judged. */
export class PropertyTotals {
  private readonly totals = new Map<string, PropertyCount>();

  get counts(): PropertyCount[] {
    return [...this.totals.values()];
  }

  add(counts: readonly PropertyCount[] = []): void {
    for (const count of counts) {
      const key = formatLocation(count);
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
