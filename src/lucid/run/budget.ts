import { refuse } from "../../base/diagnostics.js";
import type { Span } from "../../base/source.js";

const MOST_EVENTS = 1_000_000;
const EVENTS_PER_INPUT = 100;
/** Lucid has no recursion, but nested loops and calls can still multiply beyond all use. */
const TURNS_PER_EVENT = 20;

/** Ends a run that would not end by itself. A run with more inputs may do more. */
export class Budget {
  private readonly mostEvents: number;
  private events = 0;
  private turns = 0;

  constructor(inputs: number) {
    this.mostEvents = MOST_EVENTS + EVENTS_PER_INPUT * inputs;
  }

  spendEvent(at: Span): void {
    if (++this.events > this.mostEvents) this.stop(at, `generated ${this.mostEvents} events`);
  }

  /** For a call, or one turn of a loop. */
  spendTurn(at: Span): void {
    const most = this.mostEvents * TURNS_PER_EVENT;
    if (++this.turns > most) this.stop(at, `made ${most} calls and turns of loops`);
  }

  private stop(at: Span, done: string): never {
    return refuse(
      at,
      `the run does not end: it has ${done}`,
      `lower "max time" in the specification, or do less for each event`,
    );
  }
}
