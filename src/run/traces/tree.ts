import { toHex } from "../../base/bits.js";
import { present } from "../../base/invariant.js";
import { plural } from "../../base/plural.js";
import { locationOf, type Location } from "../../base/source.js";
import { describeMatch, describeValue } from "../../control/describe.js";
import type { NamedValue, TracedEntry, TraceStep } from "../../engine/trace.js";
import { endpointName } from "../../network/topology.js";
import { printDuration } from "../../script/duration.js";
import type { TracedPacket } from "../../target/target.js";
import { describeValues } from "../recording.js";
import { walkJourney } from "./walk.js";

const MOST_BYTES_SHOWN = 256;

/** A step of a packet's way, worded for people. Plain data. It may nest thousands deep, so use `walk`. */
export interface TraceNode {
  /** One word, such as "ingress", "table", "clone" or "hazard". */
  readonly label: string;
  readonly text: string;
  /** In the program, or for an entry, where it was added. */
  readonly at?: Location;
  readonly children: readonly TraceNode[];
}

type TableStep = Extract<TraceStep, { kind: "table" }>;

function node(label: string, text: string, at?: Location, children: readonly TraceNode[] = []): TraceNode {
  return { label, text, at, children };
}

function show(field: NamedValue): string {
  return describeValue(field.value, field);
}

export function countBytes({ length }: Uint8Array): string {
  return plural(length, "byte");
}

/** Hex in groups of four bytes. */
export function showBytes(bytes: Uint8Array): string {
  const digits = toHex(bytes.subarray(0, MOST_BYTES_SHOWN)).replace(/.{8}(?!$)/g, "$& ");
  return bytes.length > MOST_BYTES_SHOWN ? `${digits} ...` : digits;
}

/** What an entry asks of each key field. */
export function showMatches({ match }: TracedEntry, key: readonly NamedValue[]): string[] {
  return match.map((field, index) => describeMatch(field, present(key[index])));
}

/** An entry of a wide table asks nothing of most fields, so there only the others are given, by name. */
function showEntry(entry: TracedEntry, key: readonly NamedValue[]): string {
  const matches = showMatches(entry, key);
  if (matches.length === 1) return matches.join("");
  const asked = matches.flatMap((text, index) => (text === "*" ? [] : [`${key[index]?.name}: ${text}`]));
  return asked.join(", ") || "*";
}

function nearestNodes({ nearest, key }: TableStep): TraceNode[] {
  if (nearest === undefined) return [];
  const matches = showMatches(nearest, key);
  const reasons = nearest.differing.map((index) => {
    const field = present(key[index]);
    return node("but", `${field.name} is ${show(field)}, not ${matches[index]}`);
  });
  return [node("nearest", showEntry(nearest, key), nearest.origin), ...reasons];
}

function lookupNode(step: TableStep): TraceNode {
  const { name, key, hit, origin, action, at } = step;
  const children = key.length > 0 ? [node("key", describeValues(key))] : [];
  children.push(...(hit ? [node("entry", showEntry(hit, key), origin)] : nearestNodes(step)));
  if (action !== undefined) {
    const call = `${action.name}(${describeValues(action.args)})`;
    children.push(hit ? node("action", call) : node("default", call, origin));
  }
  const outcome = hit ? " -> hit" : " -> miss";
  return node("table", key.length > 0 ? name + outcome : name, at, children);
}

function stepNode(step: Exclude<TraceStep, { kind: "stage" | "fork" }>): TraceNode {
  switch (step.kind) {
    case "state":
      return node("state", step.name, step.at);
    case "reject":
      return node("reject", step.error, step.at);
    case "extract":
      return node("extract", `${step.header}(${describeValues(step.fields)})`, step.at);
    case "emit":
      return node("emit", step.header, step.at);
    case "branch":
      return node("branch", `${step.subject} -> ${step.outcome}`, step.at);
    case "set":
      return node("set", `${step.field.name}: ${show(step.before)} -> ${show(step.field)}`, step.at);
    case "validity":
      return node("set", `${step.header}: ${step.valid ? "invalid -> valid" : "valid -> invalid"}`, step.at);
    case "call":
      return node(step.callee, step.name, step.at);
    case "extern":
      return node("extern", `${step.name}(${describeValues(step.args)})`, step.at);
    case "exit":
      return node("exit", "", step.at);
    case "cut":
      return node("cut", `the steps after the first ${step.after} are left out`);
    case "hazard":
      return node("hazard", step.message, step.at);
    case "table":
      return lookupNode(step);
    case "output":
      return node("output", `${step.place ?? `port ${step.port}`}, ${countBytes(step.bytes)}`, undefined, [
        node("bytes", showBytes(step.bytes)),
      ]);
    case "drop":
      return node("drop", step.reason, step.at);
  }
}

/** Such as "to port 2", or for a link "s1:2 > s2:1 at 5ms". The HTML report draws a path from these ends. */
export function describeFork({ port, hop }: Extract<TraceStep, { kind: "fork" }>): string {
  if (hop === undefined) return port === undefined ? "" : `to port ${port}`;
  const link = `${endpointName(hop.from)} > ${endpointName(hop.to)}`;
  return hop.time === 0 ? link : `${link} at ${printDuration(hop.time)}`;
}

/** The nodes of one copy of the packet, and those of the stage that it is in. */
interface Branch {
  readonly nodes: TraceNode[];
  stage?: TraceNode[];
}

/** A packet's way: stages with their steps inside, copies with their stages inside, and how each ended. */
export function traceTree({ journey, fault }: TracedPacket): TraceNode[] {
  const root: Branch = { nodes: [] };
  const branches = [root];
  for (const { item: step, depth } of walkJourney(journey)) {
    const branch = present(branches[depth]);
    if (step.kind === "fork" || step.kind === "output" || step.kind === "drop") branch.stage = undefined;
    if (step.kind === "stage") {
      branch.stage = [];
      branch.nodes.push(node(step.name, "", undefined, branch.stage));
    } else if (step.kind === "fork" && step.hop !== undefined) {
      // It is still the same packet, so a long way does not drift to the right.
      branch.nodes.push(node(step.reason, describeFork(step)));
      branches[depth + 1] = { nodes: branch.nodes };
    } else if (step.kind === "fork") {
      const copy = (branches[depth + 1] = { nodes: [] });
      branch.nodes.push(node(step.reason, describeFork(step), undefined, copy.nodes));
    } else {
      (branch.stage ?? branch.nodes).push(stepNode(step));
    }
  }
  if (fault !== undefined) root.nodes.push(node("fault", fault.message, locationOf(fault.span)));
  return root.nodes;
}
