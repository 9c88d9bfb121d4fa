import type { PropertyCount } from "../../run/result.js";
import { describeVacuous, describeVerdict, standingOf, type Extent } from "../property-counts.js";
import { element, place, type Content } from "./dom.js";

const TONES = { unapplied: "skipped", held: "passed", violated: "failed" } as const;

function row(count: PropertyCount, extent: Extent): HTMLElement {
  return element(
    "div",
    "step property",
    element("span", `mark ${TONES[standingOf(count)]}`),
    element("span", "text", count.name),
    element("span", "text", describeVerdict(count, extent) + describeVacuous(count)),
    place(count),
  );
}

/** Each property, with the packets that it was judged on. */
export function propertiesView(counts: readonly PropertyCount[], extent: Extent): Content {
  if (counts.length === 0) return undefined;
  const rows = counts.map((count) => row(count, extent));
  return [element("h3", "", "Properties"), element("div", "card", rows)];
}
