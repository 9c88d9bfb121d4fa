import { formatLocation } from "../base/source.js";
import type { PropertyCount } from "../run/result.js";
import type { Colours } from "./colours.js";
import { printable } from "./printable.js";
import { describeVacuous, describeVerdict, standingOf, type Extent } from "./property-counts.js";

const COLOURS = { unapplied: "yellow", held: "green", violated: "red" } as const;

/** A line for each property, under a heading. */
export function formatProperties(
  counts: readonly PropertyCount[],
  colours: Colours,
  extent: Extent = "run",
): string[] {
  if (counts.length === 0) return [];
  const titles = counts.map((count) => printable(`${formatLocation(count)} "${count.name}"`));
  const columns = titles.reduce((most, { length }) => Math.max(most, length), 0);
  const lines = counts.map((count, index) => {
    const verdict = colours[COLOURS[standingOf(count)]](describeVerdict(count, extent));
    return `  ${titles[index]?.padEnd(columns)}  ${verdict}${describeVacuous(count)}`;
  });
  return ["Properties", ...lines];
}
