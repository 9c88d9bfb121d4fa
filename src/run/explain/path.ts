import { describeMatch, describeValue } from "../../control/describe.js";
import { present } from "../../base/invariant.js";
import type { TraceStep } from "../../engine/trace.js";
import { lastWord } from "../../ir/print.js";
import type { Program } from "../../ir/program.js";
import { placeFrom } from "../places.js";
import { describeValues } from "../recording.js";
import type { PathStep } from "../result.js";
import { describeFork } from "../traces/tree.js";
import type { PlacedStep } from "./journey.js";

const MOST_STEPS = 60;
const MOST_STATES = 24;

/** The steps that only a whole trace shows. */
const DETAILS = new Set<TraceStep["kind"]>([
  "extract",
  "branch",
  "set",
  "validity",
  "call",
  "extern",
  "hazard",
]);

type TableStep = Extract<TraceStep, { kind: "table" }>;

function shortName(name: string, among: readonly string[]): string {
  const namesakes = new Set(among.filter((other) => lastWord(other) === lastWord(name)));
  return namesakes.size > 1 ? name : lastWord(name);
}

function describeLookup({ key, hit, origin }: TableStep, test: string): string {
  const setAt = origin === undefined ? "" : ` (${placeFrom(test, origin)})`;
  if (hit !== undefined) {
    const fields = hit.match.map((match, index) => describeMatch(match, present(key[index])));
    return `${["hit", ...fields].join(" ")}${setAt}`;
  }
  if (key.length === 0) return `default${setAt}`;
  const sought = key.map((field) => describeValue(field.value, field)).join(" ");
  return `miss ${sought}${origin === undefined ? "" : `, default${setAt}`}`;
}

function describeTable(step: TableStep, program: Program, test: string): string {
  const tables = program.tables.map(({ name }) => name);
  const lookup = `${shortName(step.name, tables)}  ${describeLookup(step, test)}`;
  if (step.action === undefined) return lookup;
  const table = program.tables.find(({ name }) => name === step.name);
  const actions = table?.actions.map(({ action }) => action.name) ?? [];
  return `${lookup} -> ${shortName(step.action.name, actions)}(${describeValues(step.action.args)})`;
}

function describeStep(step: TraceStep, program: Program, test: string): Omit<PathStep, "depth"> | undefined {
  switch (step.kind) {
    case "table":
      return { label: "table", text: describeTable(step, program, test), at: step.at };
    case "fork":
      return { label: step.reason, text: describeFork(step) };
    case "output":
      return { label: "output", text: step.place ?? `port ${step.port}` };
    case "drop":
      return { label: "drop", text: step.reason, at: step.at };
    default:
      return undefined;
  }
}

/** Both ends of a long list. */
function shorten<T>(items: readonly T[], most: number, gap: (count: number) => T): readonly T[] {
  if (items.length <= most) return items;
  return [...items.slice(0, most / 2), gap(items.length - most), ...items.slice(-most / 2)];
}

function describeParsing(steps: readonly TraceStep[]): Omit<PathStep, "depth"> {
  const names = steps.flatMap((step) => {
    if (step.kind === "reject") return [`reject (${step.error})`];
    return step.kind === "state" && step.name !== "reject" ? [step.name] : [];
  });
  const text = shorten(names, MOST_STATES, (count) => `(${count} more)`).join(" > ");
  return { label: "parser", text, at: steps.find((step) => step.kind === "reject")?.at };
}

/** A line for each run of a parser, each table, each copy and each end. */
export function describePath(
  steps: readonly PlacedStep[],
  program: Program,
  test: string,
): readonly PathStep[] {
  const lines: PathStep[] = [];
  let parsing: TraceStep[] = [];
  const shown = steps.filter(({ step }) => !DETAILS.has(step.kind));
  shown.forEach(({ step, depth }, index) => {
    if (isParsing(step)) {
      parsing.push(step);
      if (isParsing(shown[index + 1]?.step)) return;
      lines.push({ ...describeParsing(parsing), depth });
      parsing = [];
      return;
    }
    const line = describeStep(step, program, test);
    if (line !== undefined) lines.push({ ...line, depth });
  });
  return shorten(lines, MOST_STEPS, (count) => ({ label: "...", text: `${count} more steps`, depth: 0 }));
}

function isParsing(step: TraceStep | undefined): boolean {
  return step?.kind === "state" || step?.kind === "reject";
}
