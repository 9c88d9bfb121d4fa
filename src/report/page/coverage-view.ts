import { groupBy } from "../../base/collections.js";
import { lineCounts, percentOf, shareOf } from "../../run/coverage/summary.js";
import type { CoverageItem } from "../../run/coverage/tally.js";
import { describeItems } from "../coverage-item.js";
import { Chooser } from "./chooser.js";
import { readSources } from "./data.js";
import { bar, element, note, type Content } from "./dom.js";

interface CoveredFile {
  readonly file: string;
  readonly items: readonly CoverageItem[];
  readonly text: string | undefined;
}

function row({ file, items }: CoveredFile): Content {
  const { reached, total } = shareOf(items);
  return [
    element("span", "percent", `${percentOf({ reached, total })}%`),
    element("span", "title", file),
    bar({ passed: reached, failed: total - reached }),
  ];
}

function sourceLine(line: number, text: string, items: readonly CoverageItem[], count: number | undefined) {
  const missed = items.filter((item) => item.count === 0);
  let state = "";
  if (items.length > 0) state = missed.length === 0 ? "reached" : "partly";
  if (items.length > 0 && missed.length === items.length) state = "missed";
  return element(
    "div",
    `line ${state}`,
    element("span", "number", String(line)),
    element("span", "count", count === undefined ? "" : `${count}×`),
    element("span", "text", text.replaceAll("\t", "    ")),
    state === "partly" && element("span", "gap", `not reached: ${describeItems(missed)}`),
  );
}

function detail({ file, items, text }: CoveredFile): Content {
  const byLine = groupBy(items, ({ line }) => line);
  const counts = lineCounts(items);
  const source = text?.replace(/\n$/, "").split("\n");
  const numbers = source?.map((_, index) => index + 1) ?? [...byLine.keys()];
  const lines = numbers.map((line) => {
    const onLine = byLine.get(line) ?? [];
    return sourceLine(line, source?.[line - 1] ?? describeItems(onLine), onLine, counts.get(line));
  });
  const shares = [...groupBy(items, ({ kind }) => kind)].map(([kind, ofKind]) => {
    const { reached, total } = shareOf(ofKind);
    return element("span", `chip ${reached === total ? "passed" : "skipped"}`, `${kind} ${reached}/${total}`);
  });
  return [
    element("h2", "", file),
    element("div", "shares", shares),
    source === undefined && note("The text of this file is not in the report."),
    element("div", "card source", lines),
  ];
}

/** Each file, coloured by what the tests reached. Programs come before the tests that add entries. */
export function coverageView(coverage: readonly CoverageItem[]): HTMLElement {
  const sources = readSources();
  const files = [...groupBy(coverage, ({ file }) => file)].map(([file, items]) => ({
    file,
    items,
    text: sources.get(file),
  }));
  const isProgram = ({ items }: CoveredFile) => items.some(({ kind }) => kind !== "entry");
  const chooser = new Chooser({ row, detail, nothing: "The tests had nothing to reach." });
  chooser.show([...files.filter(isProgram), ...files.filter((file) => !isProgram(file))]);
  return element("main", "", element("aside", "", chooser.list), chooser.detail);
}
