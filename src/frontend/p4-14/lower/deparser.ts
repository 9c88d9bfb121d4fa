import { refuse } from "../../../base/diagnostics.js";
import type { Block } from "../../../ir/statements.js";
import type { Annotation } from "../../../ir/types.js";
import type { Scope } from "./scope.js";
import type { Instance } from "./storage.js";

// P4-14 has no deparser: headers leave in an order that the parser could have read them in.

type Extracted = ReadonlyMap<string, readonly Instance[]>;

/** What can come right after each header. A parser function that extracts nothing stands for itself. */
type Successors = Map<string, string[]>;

function nodesOf(extracted: Extracted, parserFunction: string): string[] {
  const headers = extracted.get(parserFunction) ?? [];
  return headers.length > 0 ? headers.map(({ name }) => name) : [`${parserFunction}()`];
}

/** Where the graph leaves the order open, the order of its edges decides, so they are added as p4c adds them. */
function successorsOf({ names }: Scope, extracted: Extracted): Successors {
  const callees = new Map<string, string[]>();
  const alphabetical = [...names.all("parser function")].sort((a, b) => (a.name.text < b.name.text ? -1 : 1));
  for (const { name, cases } of alphabetical) {
    const next = cases
      .filter(({ destination }) => destination.kind === "next")
      .map(({ destination }) => destination.name.text);
    callees.set(name.text, next);
    for (const callee of next) callees.set(callee, callees.get(callee) ?? []);
  }
  const successors: Successors = new Map();
  for (const [caller, next] of callees) {
    const nodes = nodesOf(extracted, caller);
    const following = next.flatMap((callee) => nodesOf(extracted, callee).slice(0, 1));
    for (const [index, node] of nodes.entries()) {
      const added = index + 1 < nodes.length ? nodes.slice(index + 1, index + 2) : following;
      successors.set(node, [...(successors.get(node) ?? []), ...added]);
    }
  }
  return successors;
}

/** A topological order, by Tarjan's algorithm. The nodes of a loop stay together, in the order they were found. */
function sortFrom(start: string, successors: Successors): string[] {
  const seen = new Set<string>();
  const open: string[] = [];
  const loops: string[][] = [];
  const visit = (node: string): number => {
    const depth = open.push(node) - 1;
    seen.add(node);
    let lowest = depth;
    for (const next of successors.get(node) ?? []) {
      const reached = seen.has(next) ? open.indexOf(next) : visit(next);
      if (reached !== -1) lowest = Math.min(lowest, reached);
    }
    if (lowest === depth) loops.push(open.splice(depth));
    return lowest;
  };
  visit(start);
  return loops.reverse().flat();
}

function stackOrHeaderName({ name }: Instance): string {
  return name.replace(/\[.*/, "");
}

/** A header that the pragma leaves out stays behind the one that it follows in the parse graph. */
function reorder(
  { storage, names }: Scope,
  derived: readonly Instance[],
  { values, span }: Annotation,
): Instance[] {
  const order = [...new Set(values.map(String))].map((name) => {
    const instance = storage.find(name, span);
    if (instance && instance.kind !== "metadata") return instance;
    return refuse(span, `there is no header '${name}'`, names.hintFor(name, ["header"]));
  });
  let position = 0;
  for (const header of derived) {
    const listed = order.findIndex(({ name }) => name === stackOrHeaderName(header));
    if (listed === -1) order.splice(position++, 0, header);
    else position = listed + 1;
  }
  return order;
}

export function lowerDeparser(scope: Scope, extracted: Extracted, pragmas: readonly Annotation[]): Block {
  const headers = new Map([...extracted.values()].flat().map((header) => [header.name, header]));
  const sorted = nodesOf(extracted, "start")
    .slice(0, 1)
    .flatMap((start) => sortFrom(start, successorsOf(scope, extracted)));
  const derived = sorted.flatMap((name) => headers.get(name) ?? []);
  const pragma = pragmas.find(({ name }) => name === "header_ordering");
  const order = pragma ? reorder(scope, derived, pragma) : derived;
  for (const header of order) {
    const stack = stackOrHeaderName(header);
    if (stack === header.name || !order.some(({ name }) => name === stack)) continue;
    const hint = "extract with 'next' everywhere, or add @pragma header_ordering";
    scope.problems.warn(
      header.place.span,
      `'${header.name}' is emitted twice: on its own, and with its stack`,
      hint,
    );
  }
  return order.map(({ place }) => ({ kind: "emit", value: place, span: place.span }));
}
