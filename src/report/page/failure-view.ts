import { formatPosition } from "../diagnostic.js";
import type { PageFailure, PageTest } from "../page-data.js";
import { excerptView, hintView } from "./diagnostic-view.js";
import { element, note, place, type Content } from "./dom.js";
import { HexView } from "./hex-view.js";
import { networkView } from "./network-view.js";
import { stepRow } from "./trace-view.js";

function differencesTable({ differences }: PageFailure, hex: HexView | undefined): Content {
  if (differences.length === 0) return undefined;
  const headings = ["field", "expected", "got"].map((word) => element("th", "", word));
  const rows = differences.map(({ field, expected, actual }) => {
    const cells = [
      element("td", "", field),
      element("td", "expected", expected),
      element("td", "got", actual),
    ];
    const row = element("tr", "", cells);
    row.addEventListener("mouseenter", () => hex?.pointAt(field));
    row.addEventListener("mouseleave", () => hex?.pointAt(undefined));
    return row;
  });
  return element("table", "differences", element("tr", "", headings), rows);
}

function causeView({ input }: PageFailure, test: PageTest): Content {
  if (input === undefined) return undefined;
  const packet = input.packet === undefined ? "the packet" : `packet ${input.packet} of ${input.capture}`;
  const steps = input.path.map((step) => {
    const row = stepRow("div", step);
    row.style.marginLeft = `${2 * step.depth}ch`;
    return row;
  });
  const heading = element(
    "p",
    "note",
    `${input.certain ? "From" : "Most likely from"} ${packet} at `,
    place(input),
  );
  return element("div", "cause", heading, input.path.length > 0 && networkView(test, input.path), steps);
}

export function failureView(failure: PageFailure, test: PageTest): HTMLElement {
  const { message, details, diagnostic, differences, bytes, hint } = failure;
  const hex =
    bytes &&
    new HexView(
      bytes,
      differences.map(({ field }) => field),
    );
  return element(
    "article",
    "card failed",
    element("h4", "", message, place(failure)),
    element("div", "beside", differencesTable(failure, hex), hex?.root),
    details.length > 0 && element("pre", "details", details.join("\n")),
    diagnostic && [note(`at ${formatPosition(diagnostic)}`), excerptView(diagnostic)],
    causeView(failure, test),
    hintView(hint),
  );
}
