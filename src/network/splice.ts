import { present } from "../base/invariant.js";
import type { Journey, TraceStep } from "../engine/trace.js";

/** What a switch sent, and the steps that stand for it in the network's journey. */
export interface Departure {
  readonly port: number;
  readonly frame: Buffer;
  readonly steps: readonly TraceStep[];
}

/** Adds one switch's journey to `into`, with each of its outputs replaced by what became of that frame. */
export function spliceJourney(journey: Journey, departures: Departure[], into: TraceStep[]): void {
  const pending = [{ journey, into }];
  for (const part of pending) {
    for (const step of part.journey) {
      if (step.kind === "fork") {
        const inner: TraceStep[] = [];
        part.into.push({ ...step, journey: inner });
        pending.push({ journey: step.journey, into: inner });
      } else if (step.kind === "output") {
        const index = departures.findIndex(
          ({ port, frame }) => port === step.port && frame.equals(step.bytes),
        );
        part.into.push(...present(departures[index], "the departure of an output").steps);
        departures.splice(index, 1);
      } else {
        part.into.push(step);
      }
    }
  }
}
