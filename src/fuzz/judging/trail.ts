import type { ProbeEvent } from "../../engine/runtime/probe.js";
import { Dissection } from "../scenarios/headers.js";
import type { Scenario } from "../scenarios/scenario.js";
import type { Fault } from "./fault.js";

/**
 * How a run ended: with its last step, at a packet that the program failed on, at a false `assume`, at a packet
 * that took too long to wait for, or before it began because the switch refused a setting.
 */
export type Ending = "completed" | "failed" | "discarded" | "overrun" | "refused";

export interface Run {
  readonly ending: Ending;
  readonly faults: readonly Fault[];
  /** Whether undefined values were read, which only `Runner.examine` can judge. */
  readonly isDoubtful: boolean;
}

/** A run with all its events. */
export interface Trail extends Run {
  readonly scenario: Scenario;
  readonly events: readonly ProbeEvent[];
  /** For each step that was taken, how many events there had been by its end. */
  readonly ends: readonly number[];
  /** For each property whose condition a packet met, the first of its copy of the program's features. */
  readonly copies: readonly number[];
}

export function eventsOfStep({ events, ends }: Trail, index: number): readonly ProbeEvent[] {
  return events.slice(ends[index - 1] ?? 0, ends[index] ?? 0);
}

export function dissectStep(trail: Trail, index: number): Dissection | undefined {
  const { scenario, ends } = trail;
  const step = scenario.steps[index];
  if (step?.kind !== "packet" || index >= ends.length) return undefined;
  return new Dissection(step.bytes, eventsOfStep(trail, index));
}

/** For each event of `base`, the same event in the run of an edited scenario, if that got there. */
export function align(base: Trail, edited: Trail): (ProbeEvent | undefined)[] {
  const twins: (ProbeEvent | undefined)[] = [];
  base.ends.forEach((end, step) => {
    let cursor = edited.ends[step - 1] ?? 0;
    const limit = edited.ends[step] ?? 0;
    while (twins.length < end) {
      const { kind, site } = base.events[twins.length] as ProbeEvent;
      let found = cursor;
      while (found < limit && (edited.events[found]?.site !== site || edited.events[found]?.kind !== kind))
        found++;
      twins.push(found < limit ? edited.events[found] : undefined);
      if (found < limit) cursor = found + 1;
    }
  });
  return twins;
}

/** The values that decided an event. */
export function operandsOf(event: ProbeEvent): readonly bigint[] {
  if (event.kind === "compare") return [event.left, event.right];
  if (event.kind === "hash") return [event.value];
  if (event.kind === "cell") return [BigInt(event.index)];
  return "key" in event ? event.key : [];
}
