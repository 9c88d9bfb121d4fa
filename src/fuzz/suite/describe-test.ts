// What a test is for, in words.
import path from "node:path";
import { lastWord } from "../../ir/print.js";
import type { CoveragePoint } from "../../engine/coverage.js";
import type { SuiteTest } from "./choose.js";
import type { Fate } from "./outlook.js";

const MOST_NAMES = 3;
const WIDTH = 100;

function topicOf({ points, hits }: SuiteTest): string {
  const labels = (kind: CoveragePoint["kind"]) => [
    ...new Set(points.filter((point) => point.kind === kind).map(({ label }) => lastWord(label))),
  ];
  const actions = labels("action").filter((name) => name !== "NoAction");
  const states = labels("transition")
    .map((label) => label.replace(/.*: /, ""))
    .filter((name) => name !== "accept");
  const names = actions.length > 0 ? actions : states;
  if (names.length > 0) return names.slice(-MOST_NAMES).join(", ");
  const [first] = points;
  return hits.at(-1) ?? `line ${first?.span.line}`;
}

function describeFate({ outputs }: Fate): string {
  const ports = [...new Set(outputs.map(({ port }) => port))];
  return ports.length === 0 ? "dropped" : `to port${ports.length > 1 ? "s" : ""} ${ports.join(", ")}`;
}

/** Such as "forward, count: to port 2". */
export function titleOf(test: SuiteTest): string {
  const last = test.outlook.fates.at(-1);
  return `${topicOf(test)}${last ? `: ${describeFate(last)}` : ""}`.replace(/["\p{Cc}]/gu, " ");
}

/** Such as "4-6" and "9". */
function rangesOf(numbers: readonly number[]): string[] {
  const all = new Set(numbers);
  const starts = [...all].filter((number) => !all.has(number - 1)).sort((one, other) => one - other);
  return starts.map((start) => {
    let end = start;
    while (all.has(end + 1)) end++;
    return end === start ? `${start}` : `${start}-${end}`;
  });
}

/** Sentences that name the lines for which the test is there. */
export function purposeOf({ points, hits }: SuiteTest): string[] {
  if (points.length === 0) return [`Covers ${hits.join(", ")}`];
  const files = [...new Set(points.map(({ span }) => span.source.path))];
  return files.flatMap((file) => {
    const lines = points.filter(({ span }) => span.source.path === file).map(({ span }) => span.line);
    const sentence = `Covers ${path.basename(file)}: ${rangesOf(lines).join(", ")}`;
    return (sentence.match(new RegExp(`\\S.{0,${WIDTH}}(?= |$)`, "g")) ?? []).map(String);
  });
}
