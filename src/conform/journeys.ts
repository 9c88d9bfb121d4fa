import type { Pipeline } from "../arch/architecture.js";
import type { Journey } from "../engine/trace.js";
import { DEAF } from "../target/deaf.js";
import type { Target } from "../target/target.js";
import type { Stimulus } from "./case.js";

/** The way that the embedded switch takes with each packet that is `wanted`. */
export async function journeysOf(
  embedded: Target,
  pipeline: Pipeline,
  stimuli: readonly Stimulus[],
  wanted: (stimulus: Stimulus) => boolean,
): Promise<Map<Stimulus, Journey>> {
  const journeys = new Map<Stimulus, Journey>();
  const device = await embedded.open(pipeline, DEAF);
  for (const stimulus of stimuli) {
    if (stimulus.kind === "control") await device.apply(stimulus.operation);
    else if (wanted(stimulus))
      journeys.set(stimulus, device.trace?.(stimulus.port, stimulus.bytes).journey ?? []);
    else await device.send(stimulus.port, stimulus.bytes);
  }
  return journeys;
}
