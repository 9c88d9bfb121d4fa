import type { Status } from "../../run/result.js";
import type { StatusCounts } from "../counts.js";
import type { PageTest } from "../page-data.js";
import { Chooser } from "./chooser.js";
import { button, element, type Content } from "./dom.js";
import { testDetail } from "./test-detail.js";

const WORST_FIRST: readonly Status[] = ["failed", "error", "skipped", "passed"];

function row({ file, name, status, reason }: PageTest): Content {
  return [
    element("span", `mark ${status}`),
    element("span", "title", name ?? file),
    name !== undefined && element("span", "subtitle", file),
    reason !== undefined && element("span", "subtitle", reason),
  ];
}

function searchText({ file, name, status, failures, diagnostics, output }: PageTest): string {
  const ofFailures = failures.flatMap(({ message, details, differences }) => [
    message,
    ...details,
    ...differences.flatMap(({ field, expected, actual }) => [field, expected, actual]),
  ]);
  const others = [...diagnostics.map(({ message }) => message), ...output.map(({ text }) => text)];
  return [file, name, status, ...ofFailures, ...others].join("\n").toLowerCase();
}

/** The tests, failures first, with a search and a filter for each status. */
export function testsView(tests: readonly PageTest[], counts: StatusCounts): HTMLElement {
  const sorted = WORST_FIRST.flatMap((status) => tests.filter((test) => test.status === status));
  const entries = sorted.map((test) => ({ test, text: searchText(test) }));
  const chooser = new Chooser({ row, detail: testDetail, nothing: "Nothing matches." });
  const search = element("input", "search");
  const found = element("span", "found");
  const filters = new Map<Status, HTMLElement>();
  let only: Status | undefined;

  function update(): void {
    const words = search.value.toLowerCase().split(/\s+/);
    const shown = entries.filter(
      ({ test, text }) => test.status === (only ?? test.status) && words.every((word) => text.includes(word)),
    );
    for (const [status, filter] of filters) filter.ariaPressed = String(status === only);
    found.textContent = shown.length < tests.length ? `${shown.length} of ${tests.length}` : "";
    chooser.show(shown.map(({ test }) => test));
  }

  function toggle(status: Status): void {
    only = only === status ? undefined : status;
    update();
  }

  for (const status of WORST_FIRST.filter((one) => counts.of[one] > 0)) {
    filters.set(
      status,
      button(`chip ${status}`, () => toggle(status), `${counts.of[status]} ${status}`),
    );
  }
  search.type = "search";
  search.placeholder = search.ariaLabel = "Search names and failures";
  search.addEventListener("input", update);
  update();
  const tools = element("div", "tools", search, [...filters.values()], found);
  return element("main", "", element("aside", "", tools, chooser.list), chooser.detail);
}
