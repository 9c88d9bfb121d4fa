import type { Location, Span } from "../base/source.js";

/** Something in a program that a packet can reach. */
export interface CoveragePoint {
  readonly kind: "statement" | "branch" | "transition" | "action";
  /** For a branch, its `if` or `switch`; for an action, its table. */
  readonly span: Span;
  /** Tells the points of one span apart: "true", a case's label, the next state, or the action's name. */
  readonly label: string;
}

/** What the packets of one switch have reached so far. */
export class Coverage {
  /** For each point, how often. */
  readonly counts: Float64Array;
  /** How often entries have hit, by the object that says where each was written. */
  readonly entryHits = new Map<Location, number>();

  /** A control that has several instances has its points several times. */
  constructor(readonly points: readonly CoveragePoint[]) {
    this.counts = new Float64Array(points.length);
  }

  countEntry(origin: Location | undefined): void {
    if (origin !== undefined) this.entryHits.set(origin, (this.entryHits.get(origin) ?? 0) + 1);
  }
}
