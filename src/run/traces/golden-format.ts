import { refuse } from "../../base/diagnostics.js";
import { hexNumber, toHex } from "../../base/bits.js";
import { present } from "../../base/invariant.js";
import type { Hop, NamedValue, TraceStep } from "../../engine/trace.js";
import type { FieldMatch } from "../../ir/match.js";
import type { Location } from "../../base/source.js";
import type { TracedInput } from "./trace-test.js";
import { walkJourney } from "./walk.js";

// Version 1 of the trace format, which docs/traces.md describes. Users store this text, so nothing here may change,
// and nothing here may lean on the way that reports show values.

export const TRACE_MARK = "stf-trace";
export const TRACE_VERSION = 1;

/** Deeper copies are indented no further. The braces say where each ends. */
const MOST_INDENTS = 8;
const NARROWEST_IN_HEX = 16;
const PLAIN_NAME = /^[\w$.[\]]+$/;

/** A line of a trace, with the place in the program that it comes from. The place is not stored. */
export interface GoldenLine {
  readonly text: string;
  readonly at?: Location;
}

/** Plain ASCII survives every editor and encoding. */
function ascii(text: string): string {
  return text.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

function name(text: string): string {
  return PLAIN_NAME.test(text) ? text : JSON.stringify(text);
}

function number({ value, width }: Omit<NamedValue, "name">): string {
  return width < NARROWEST_IN_HEX ? value.toString() : hexNumber(value, width);
}

function binding(field: NamedValue): string {
  return `${name(field.name)}=${number(field)}`;
}

/** With the widths, a reader can find a field in the packet without the program. */
function sizedBinding(field: NamedValue): string {
  return `${name(field.name)}:${field.width}=${number(field)}`;
}

function match(entry: FieldMatch, { width }: NamedValue): string {
  switch (entry.kind) {
    case "exact":
      return number({ value: entry.value, width });
    case "lpm":
      return `${hexNumber(entry.value, width)}/${entry.prefixLength}`;
    case "ternary":
      return `${hexNumber(entry.value, width)}&&&${hexNumber(entry.mask, width)}`;
    case "range":
      return `${number({ value: entry.low, width })}..${number({ value: entry.high, width })}`;
  }
}

function lookupLines({ name: table, key, hit, action }: Extract<TraceStep, { kind: "table" }>): string[][] {
  const matches = hit?.match.map((field, index) => match(field, present(key[index])));
  const lines = [["table", name(table), ...key.map(binding)], matches ? ["hit", ...matches] : ["miss"]];
  return action ? [...lines, ["action", name(action.name), ...action.args.map(binding)]] : lines;
}

function linkLine({ from, to, bytes }: Hop): string[] {
  const ends = [from, to].map(({ node, port }) => (port === undefined ? node : `${node}:${port}`));
  return ["link", ...ends, toHex(bytes), "{"];
}

/** The words of each line. Hazards and nearest entries are advice that may get better, so they are left out. */
function linesOf(step: TraceStep): string[][] {
  switch (step.kind) {
    case "stage":
    case "state":
      return [[step.kind, name(step.name)]];
    case "reject":
      return [["reject", name(step.error)]];
    case "extract":
    case "emit":
      return [[step.kind, name(step.header), ...step.fields.map(sizedBinding)]];
    case "branch":
      return [["branch", step.subject, "->", step.outcome]];
    case "set":
      return [["set", name(step.field.name), number(step.before), "->", number(step.field)]];
    case "validity":
      return [[step.valid ? "valid" : "invalid", name(step.header)]];
    case "call":
      return [[step.callee, name(step.name)]];
    case "extern":
      return [["extern", name(step.name), ...step.args.map(binding)]];
    case "exit":
      return [["exit"]];
    case "table":
      return lookupLines(step);
    case "fork":
      if (step.hop !== undefined) return [linkLine(step.hop)];
      return [step.port === undefined ? [step.reason, "{"] : [step.reason, `${step.port}`, "{"]];
    case "output":
      return [["output", step.place ?? `${step.port}`, toHex(step.bytes)]];
    case "drop":
      return [["drop", `(${step.reason})`]];
    case "cut":
      return refuse(undefined, `a packet takes more than ${step.after} steps, too many to compare its trace`);
    case "hazard":
      return [];
  }
}

/** The lines of one packet. The first is the `packet` line. */
export function goldenLines({
  port,
  place,
  ping,
  bytes,
  journey,
  fault,
}: Omit<TracedInput, "number" | "sentAt">): GoldenLine[] {
  const data = ping === undefined ? toHex(bytes) : `ping ${ping}`;
  const lines: GoldenLine[] = [{ text: `packet ${place ?? port} ${data}`.trimEnd() }];
  let openForks = 0;

  function add(words: readonly string[], at?: Location): void {
    const indent = "  ".repeat(1 + Math.min(openForks, MOST_INDENTS));
    lines.push({ text: indent + ascii(words.join(" ")).trimEnd(), at });
  }

  function closeForks(depth: number): void {
    while (openForks > depth) {
      openForks--;
      add(["}"]);
    }
  }

  for (const { item: step, depth } of walkJourney(journey)) {
    closeForks(depth);
    for (const words of linesOf(step)) add(words, "at" in step ? step.at : undefined);
    if (step.kind === "fork") openForks++;
  }
  closeForks(0);
  if (fault !== undefined) add(["fault", fault.kind]);
  return lines;
}

export const FIRST_LINE = `${TRACE_MARK} ${TRACE_VERSION}\n`;

/** What one packet adds to a file. */
export function packetText(lines: readonly GoldenLine[]): string {
  return `\n${lines.map(({ text }) => text).join("\n")}\n`;
}
