import { formatPosition } from "../diagnostic.js";
import type { PageDiagnostic } from "../page-data.js";
import { element, type Content } from "./dom.js";

const MOST_COLUMNS_AROUND = 120;

export function hintView(hint: string | undefined): Content {
  return hint !== undefined && element("p", "hint", element("b", "", "hint: "), hint);
}

export function excerptView({ excerpt, line, column = 1, length = 1 }: PageDiagnostic): Content {
  if (excerpt === undefined) return undefined;
  const start = Math.max(0, column - 1);
  const end = start + length;
  return element(
    "pre",
    "excerpt",
    element("span", "number", `${line}  `),
    excerpt.slice(0, start).slice(-MOST_COLUMNS_AROUND),
    element("mark", "", excerpt.slice(start, end) || " "),
    excerpt.slice(end, end + MOST_COLUMNS_AROUND),
  );
}

export function diagnosticView(diagnostic: PageDiagnostic): Content {
  const { severity, message, hint } = diagnostic;
  return [
    element("h4", "", `${severity}: ${message}`, element("span", "place", formatPosition(diagnostic))),
    excerptView(diagnostic),
    hintView(hint),
  ];
}
