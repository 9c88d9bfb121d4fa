import { toHex } from "../base/bits.js";
import { addTo } from "../base/collections.js";
import { Refusal } from "../base/diagnostics.js";

import { Catalog } from "../control/catalog.js";
import { describeValue } from "../control/describe.js";
import type { TraceStep } from "../engine/trace.js";
import { abridge, comparePacket } from "../packet/compare.js";
import { matches, type HexPattern } from "../packet/pattern.js";
import { NO_COLOURS } from "../report/colours.js";
import { formatDifferences, formatPath } from "../report/failure.js";
import { flatten, layoutAtEnd, wayTo } from "../run/explain/journey.js";
import { describePath } from "../run/explain/path.js";
import { firstDifference, showDifference, sideOf } from "../run/traces/first-difference.js";
import { goldenLines } from "../run/traces/golden-format.js";
import { publicError } from "./boundary.js";
import { backgroundOf, type Background } from "./outcome.js";
import { oneLine, packetStatement, stepsOf } from "./snippets.js";
import type { Outcome, Packet } from "./types.js";

type Subject = Outcome & Background;
type Lookup = Extract<TraceStep, { kind: "table" }>;

/** The lines that say what is wrong. There are none if all is as expected. */
type Check<Args extends unknown[]> = (subject: Subject, ...args: Args) => string[];

/** Paths in a failure are given from the working directory, in which this file would stand. */
const NOWHERE = "<text>";

function patternsByPort({ input, sent, pipeline }: Subject, expectations: readonly string[]) {
  const lines = [packetStatement(input.port, sent), ...expectations.map((text) => `expect ${oneLine(text)}`)];
  const byPort = new Map<number, HexPattern[]>();
  for (const step of stepsOf(lines.join("\n"), pipeline).slice(1)) {
    if (step.kind !== "expect" || step.anyOf !== undefined)
      throw new Refusal("an expectation is one port and one packet");
    addTo(byPort, step.port, step.pattern);
  }
  return byPort;
}

function comparePair(
  title: string,
  pattern: HexPattern | undefined,
  packet: Packet | undefined,
  subject: Subject,
) {
  if (packet === undefined) return [`${title}: missing`];
  if (pattern === undefined) return [`${title}: unexpected`, `  got ${abridge(toHex(packet.bytes))}`];
  if (matches(pattern, packet.bytes)) return [];
  const layout = layoutAtEnd(wayTo(subject.journey, packet.port, packet.bytes) ?? []);
  return [
    title,
    ...formatDifferences(comparePacket(pattern, packet.bytes, layout, describeValue), NO_COLOURS),
  ];
}

function checkOutputs(subject: Subject, ...expectations: string[]): string[] {
  const expected = patternsByPort(subject, expectations);
  const ports = new Set([...expected.keys(), ...subject.outputs.map(({ port }) => port)]);
  return [...ports].flatMap((port) => {
    const patterns = expected.get(port) ?? [];
    const packets = subject.outputs.filter((packet) => packet.port === port);
    return Array.from({ length: Math.max(patterns.length, packets.length) }, (_, index) =>
      comparePair(`port ${port}, packet ${index + 1}`, patterns[index], packets[index], subject),
    ).flat();
  });
}

function lookupsOf({ journey }: Subject): Lookup[] {
  return flatten(journey).flatMap(({ step }) => (step.kind === "table" ? [step] : []));
}

/** With `action`, some lookup has to both end as `wanted` says and run that action. */
function checkLookup(wanted: "hit" | "miss"): Check<[table: string, action?: string]> {
  return (subject, tableName, actionName) => {
    const table = new Catalog(subject.pipeline).tables.find(tableName);
    const action = actionName === undefined ? undefined : table.actions.find(actionName).name;
    const lookups = lookupsOf(subject).filter(({ name }) => name === table.name);
    const outcomeOf = ({ hit }: Lookup) => (hit === undefined ? "miss" : "hit");
    const fits = (lookup: Lookup) =>
      outcomeOf(lookup) === wanted && (!action || lookup.action?.name === action);
    if (lookups.some(fits)) return [];
    const got = lookups.map((lookup) => `${outcomeOf(lookup)} -> ${lookup.action?.name ?? "no action"}`);
    const expected = action === undefined ? wanted : `${wanted} -> ${action}`;
    return [`table ${table.name}: expected ${expected}, got ${got.join(", ") || "no lookup"}`];
  };
}

function checkTrace({ input, journey }: Subject, expected: string): string[] {
  const wanted = sideOf(expected.split(/\r?\n/).filter((line) => line.trim() !== ""));
  const got = sideOf(goldenLines({ ...input, journey }).map(({ text }) => text));
  const index = firstDifference(wanted, got);
  if (index === undefined) return [];
  return ["the trace differs", "- expected   + this run", ...showDifference(wanted, got, index)];
}

function matcherOf<Args extends unknown[]>(check: Check<Args>) {
  return (received: unknown, ...args: Args) => {
    const background = backgroundOf(received);
    if (background === undefined) throw new TypeError("expected what 'await switch.send(...)' gives");
    const subject: Subject = Object.assign(Object.create(received as Outcome) as Outcome, background);
    try {
      const problems = check(subject, ...args);
      return { pass: problems.length === 0, message: () => explain(subject, problems) };
    } catch (error) {
      throw publicError(error);
    }
  };
}

function explain({ input, journey, pipeline }: Subject, problems: readonly string[]): string {
  const path = describePath(flatten(journey), pipeline.program, NOWHERE);
  return [
    ...(problems.length > 0 ? problems : ["expected this not to hold, but it does"]),
    `  from the packet into port ${input.port}:`,
    ...formatPath(path, NOWHERE, NO_COLOURS),
  ].join("\n");
}

/** For `expect.extend`. */
export const MATCHERS = {
  toEmit: matcherOf((subject, first: string, ...others: string[]) => {
    if (first === undefined) throw new TypeError("toEmit needs an expectation; for none, use toBeDropped");
    return checkOutputs(subject, first, ...others);
  }),
  toBeDropped: matcherOf((subject) => checkOutputs(subject)),
  toHitTable: matcherOf(checkLookup("hit")),
  toMissTable: matcherOf(checkLookup("miss")),
  toMatchTrace: matcherOf(checkTrace),
};
