import { hexNumber, toHex } from "../base/bits.js";
import type { Diagnostic } from "../base/diagnostics.js";
import { locationOf, type Location } from "../base/source.js";
import type { Hop, NamedValue, TraceStep } from "../engine/trace.js";
import { endpointName } from "../network/topology.js";
import type { TracedInput } from "../run/traces/trace-test.js";
import { showMatches } from "../run/traces/tree.js";
import { walkJourney } from "../run/traces/walk.js";
import { diagnosticEntry, toJson } from "./json.js";
import type { Sink } from "./reporter.js";
import type { TraceReporter } from "./trace-reporter.js";

// Every field here is promised to users for ever, and is described in docs/traces.md. Steps are a flat list with
// depths, because many JSON readers give up on deep nesting.

const VERSION = 1;

function place(at: Location | undefined) {
  return { file: at?.file, line: at?.line };
}

function values(fields: readonly NamedValue[]) {
  return fields.map(({ name, width, value }) => ({ name, width, value: hexNumber(value) }));
}

function lookup({ name, key, hit, nearest, origin, action }: Extract<TraceStep, { kind: "table" }>) {
  return {
    name,
    key: values(key),
    hit: hit && { match: showMatches(hit, key), ...place(origin) },
    nearest: nearest && {
      match: showMatches(nearest, key),
      differing: nearest.differing.map((index) => key[index]?.name),
      ...place(nearest.origin),
    },
    action: action && { name: action.name, args: values(action.args) },
  };
}

function link({ from, to, time, bytes }: Hop) {
  return { from: endpointName(from), to: endpointName(to), microseconds: time, bytes: toHex(bytes) };
}

function portOrPlace(end: Pick<TracedInput, "port" | "place">) {
  return end.place === undefined ? { port: end.port } : { place: end.place };
}

function particulars(step: TraceStep): object {
  switch (step.kind) {
    case "stage":
    case "state":
    case "call":
      return { name: step.name };
    case "reject":
      return { name: step.error };
    case "extract":
    case "emit":
      return { name: step.header, fields: values(step.fields) };
    case "branch":
      return { subject: step.subject, outcome: step.outcome };
    case "set":
      return { name: step.field.name, old: hexNumber(step.before.value), new: hexNumber(step.field.value) };
    case "validity":
      return { name: step.header, valid: step.valid };
    case "extern":
      return { name: step.name, args: values(step.args) };
    case "exit":
    case "cut":
      return {};
    case "hazard":
      return { name: step.hazard, message: step.message };
    case "table":
      return lookup(step);
    case "fork":
      return { name: step.reason, port: step.port, ...(step.hop && link(step.hop)) };
    case "output":
      return { ...portOrPlace(step), bytes: toHex(step.bytes) };
    case "drop":
      return { message: step.reason };
  }
}

function packetEntry(input: TracedInput) {
  const { ping, bytes, sentAt, capture, journey, fault } = input;
  const steps: object[] = Array.from(walkJourney(journey), ({ item: step, depth }) => ({
    kind: step.kind,
    depth,
    ...particulars(step),
    ...place("at" in step ? step.at : undefined),
  }));
  if (fault !== undefined) {
    steps.push({ kind: "fault", depth: 0, message: fault.message, ...place(locationOf(fault.span)) });
  }
  return {
    ...place(sentAt),
    packet: capture?.packet,
    ...portOrPlace(input),
    ping,
    bytes: toHex(bytes),
    steps,
  };
}

/** One JSON object, written as the packets come, with a line for each. */
export class JsonTraceReporter implements TraceReporter {
  private testSeparator = "";
  private packetSeparator = "";

  constructor(private readonly sink: Sink) {
    sink.write(`{"version":${VERSION},"tests":[`);
  }

  begin(file: string, name: string | undefined): void {
    const naming = name === undefined ? "" : `"name":${toJson(name)},`;
    this.sink.write(`${this.testSeparator}\n{"file":${toJson(file)},${naming}"packets":[`);
    this.testSeparator = ",";
    this.packetSeparator = "";
  }

  add(input: TracedInput): void {
    this.sink.write(`${this.packetSeparator}\n${toJson(packetEntry(input))}`);
    this.packetSeparator = ",";
  }

  end(errors: readonly Diagnostic[]): void {
    this.sink.write(`\n],"diagnostics":${toJson(errors.map(diagnosticEntry))}}`);
  }

  finish(): void {
    this.sink.write("\n]}\n");
  }
}
