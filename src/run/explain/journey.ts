import type { Journey, TraceStep } from "../../engine/trace.js";
import { layOut, type FieldPosition } from "../../packet/layout.js";

/** A step, and how many forks deep it stands. */
export interface PlacedStep {
  readonly step: TraceStep;
  readonly depth: number;
}

/** Every step of a packet and its copies. A packet that only goes round again stays at its depth. */
export function flatten(journey: Journey): PlacedStep[] {
  const placed: PlacedStep[] = [];
  // No recursion, since a packet that loops for ever nests very deep.
  const pending = journey.map((step) => ({ step, depth: 0 })).reverse();
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    placed.push(next);
    const { step, depth } = next;
    if (step.kind !== "fork") continue;
    const inner = step.reason === "replica" || step.reason === "clone" ? depth + 1 : depth;
    for (const child of step.journey.toReversed()) pending.push({ step: child, depth: inner });
  }
  return placed;
}

/** A packet that loops in a network would say the same again and again. */
export function untilLinkRepeats(steps: readonly PlacedStep[]): readonly PlacedStep[] {
  const crossed = new Set<string>();
  const repeat = steps.findIndex(({ step }) => {
    if (step.kind !== "fork" || step.hop === undefined) return false;
    const { node, port } = step.hop.from;
    return crossed.size === crossed.add(`${node}:${port}`).size;
  });
  return repeat === -1 ? steps : steps.slice(0, repeat + 1);
}

/** The steps that led to one output, without those of the packet's other copies. */
export function wayTo(journey: Journey, port: number, bytes: Uint8Array): TraceStep[] | undefined {
  const way: TraceStep[] = [];
  const pending = journey.map((step) => ({ step, wayLength: -1 })).reverse();
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const { step, wayLength } = next;
    // A fork is met a second time when nothing was found inside it, and is then taken back.
    if (wayLength >= 0) {
      way.length = wayLength;
    } else if (step.kind === "output") {
      if (step.port === port && Buffer.compare(step.bytes, bytes) === 0) return [...way, step];
    } else if (step.kind === "fork") {
      pending.push({ step, wayLength: way.length });
      way.push(step);
      for (const child of step.journey.toReversed()) pending.push({ step: child, wayLength: -1 });
    } else if (step.kind !== "drop") {
      way.push(step);
    }
  }
  return undefined;
}

/** For a packet that another switch has given: the way to just that one, or else to the first on its port. */
export function wayOnPort(journey: Journey, port: number, bytes: Uint8Array): TraceStep[] {
  const outputs = flatten(journey).flatMap(({ step }) => (step.kind === "output" ? [step] : []));
  const nearest = outputs.find((output) => output.port === port) ?? outputs[0];
  return wayTo(journey, port, bytes) ?? (nearest && wayTo(journey, nearest.port, nearest.bytes)) ?? [];
}

/** The fields of the packet at the end of a way: those of the headers that its last stage emitted. */
export function layoutAtEnd(way: readonly TraceStep[]): FieldPosition[] {
  const start = way.findLastIndex((step) => step.kind === "stage") + 1;
  return layOut(way.slice(start).filter((step) => step.kind === "emit"));
}
