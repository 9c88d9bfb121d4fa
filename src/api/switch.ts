import type { Pipeline } from "../arch/architecture.js";
import { present } from "../base/invariant.js";
import { parseWholeNumber } from "../control/literals.js";
import { parseDuration } from "../script/duration.js";
import { EmbeddedTarget } from "../target/embedded/embedded-target.js";
import { guarded, publicError } from "./boundary.js";
import { EmbeddedDigests, ReceivingController } from "./digests.js";
import { textOf } from "./entries.js";
import { OutcomeCollector } from "./outcome.js";
import { pipelineOf } from "./program.js";
import { bytesOf } from "./snippets.js";
import type { Outcome, Program, Switch, SwitchOptions } from "./types.js";

/** It keeps each program's code, so that a further switch costs little. */
const target = new EmbeddedTarget();

class EmbeddedSwitch extends ReceivingController implements Switch {
  constructor(
    private readonly pipeline: Pipeline,
    private readonly collector: OutcomeCollector,
    seed: number,
    private readonly queue = new EmbeddedDigests(),
  ) {
    super(pipeline, target.open(pipeline, collector, seed), queue);
  }

  send(given: number, sent: Uint8Array | string): Promise<Outcome> {
    return guarded(() => {
      const port = this.catalog.parsePort(textOf(given));
      const bytes = bytesOf(sent, this.pipeline);
      const { journey, fault } = present(this.device.trace?.(port, bytes));
      const background = { pipeline: this.pipeline, journey, sent: typeof sent === "string" ? sent : bytes };
      const outcome = this.collector.take({ port, bytes }, background);
      for (const digest of outcome.digests) this.queue.add(digest);
      if (fault !== undefined) throw fault;
      return outcome;
    });
  }

  advance(duration: string): Promise<void> {
    return guarded(() => this.device.advance(parseDuration(duration)));
  }
}

/** A switch that has just loaded the program. It holds nothing but memory, and needs no closing. */
export function createSwitch(program: Program, options: SwitchOptions = {}): Switch {
  try {
    const seed = parseWholeNumber(textOf(options.seed ?? 0), "seed", 2 ** 32 - 1);
    return new EmbeddedSwitch(pipelineOf(program), new OutcomeCollector(), seed);
  } catch (error) {
    throw publicError(error);
  }
}
