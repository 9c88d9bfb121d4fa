import type { Journey, TraceStep } from "../../engine/trace.js";

/** An item of a tree, and how many items enclose it. */
export interface Nested<T> {
  readonly item: T;
  readonly depth: number;
}

/** Each item before those inside it. No recursion, since a packet that loops nests very deep. */
export function* walk<T>(roots: readonly T[], inside: (item: T) => readonly T[]): Generator<Nested<T>> {
  const open = [roots.values()];
  for (let level = open.at(-1); level !== undefined; level = open.at(-1)) {
    const next = level.next();
    if (next.done) {
      open.pop();
      continue;
    }
    yield { item: next.value, depth: open.length - 1 };
    const children = inside(next.value);
    if (children.length > 0) open.push(children.values());
  }
}

/** Every step of a packet and its copies, with the number of forks that it lies in. */
export function walkJourney(journey: Journey): Generator<Nested<TraceStep>> {
  return walk(journey, (step) => (step.kind === "fork" ? step.journey : []));
}
