import type { Span } from "../base/source.js";
import { PacketFault } from "../engine/datapath.js";
import type { Tracer } from "../engine/runtime/tracer.js";
import type { ForkReason, TraceStep } from "../engine/trace.js";

/** How often a packet may be cloned, resubmitted or recirculated in a row. */
const MAX_GENERATIONS = 1_000;

/** How many copies one input packet may give rise to. */
const MAX_COPIES = 100_000;

interface Waiting {
  readonly generation: number;
  readonly steps: TraceStep[];
  readonly resume: () => void;
}

/** The copies of one input packet that wait for their turn, first in, first out. */
export class Circulation {
  /** The journey of the input packet, with those of its copies inside. */
  journey: TraceStep[] = [];
  private waiting: Waiting[] = [];
  private generation = 0;

  constructor(private readonly tracer: Tracer | undefined) {}

  get isIdle(): boolean {
    return this.waiting.length === 0;
  }

  begin(): void {
    if (!this.isIdle) this.waiting = [];
    this.generation = 0;
    if (this.tracer) this.journey = this.tracer.begin();
  }

  /** Queues a copy, with a journey of its own. `cause` is the statement that asked for it. */
  fork(reason: ForkReason, port: number | undefined, cause: Span, resume: () => void): void {
    if (this.generation >= MAX_GENERATIONS || this.waiting.length >= MAX_COPIES) {
      const count = this.generation >= MAX_GENERATIONS ? `${MAX_GENERATIONS} passes` : `${MAX_COPIES} copies`;
      throw new PacketFault(
        "endless",
        `the packet loops for ever: it is still in the switch after ${count}`,
        cause,
      );
    }
    const steps: TraceStep[] = [];
    this.tracer?.add({ kind: "fork", reason, port, journey: steps });
    this.waiting.push({ generation: this.generation + 1, steps, resume });
  }

  /** Queues the packet itself behind its copies. */
  defer(resume: () => void): void {
    this.waiting.push({ generation: this.generation, steps: this.tracer?.steps ?? [], resume });
  }

  /** Runs all that waits, and all that this queues in turn. */
  drain(): void {
    for (const { generation, steps, resume } of this.waiting) {
      this.generation = generation;
      if (this.tracer) this.tracer.steps = steps;
      resume();
    }
  }
}
