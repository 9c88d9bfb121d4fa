import type { Pipeline } from "../arch/architecture.js";
import type { Hazard, PacketFault } from "../engine/datapath.js";
import type { HazardKind } from "../engine/trace.js";
import { ProbedSwitch } from "../target/embedded/probed-switch.js";
import type { Switch } from "../target/target.js";
import type { MetHazard } from "./strict.js";
import { readThatMatters, trialOf, type Fills, type Trial } from "./undefined-values.js";

export interface ForbiddingTest {
  readonly pipeline: Pipeline;
  /** The kinds that the test forbids. */
  readonly kinds: readonly HazardKind[];
  readonly seed: number;
}

/** Takes a switch through the test's steps. It gives the fault at which they stopped, if there was one. */
export type Play = (device: Switch) => Promise<PacketFault | undefined>;

/** The hazards that a test meets and forbids, found by running it again on a switch of their own. */
export async function forbiddenHazards(
  { pipeline, kinds, seed }: ForbiddingTest,
  play: Play,
): Promise<MetHazard[]> {
  const device = new ProbedSwitch(pipeline, seed);
  const { probe } = device;
  const firstInputs = new Map<Hazard, number>();

  async function run(fills: Fills): Promise<Trial> {
    device.restart();
    probe.beginRun();
    probe.fills = fills;
    probe.events = [];
    const fault = await play(device);
    if (fills.size === 0) device.hazards.forEach((input, hazard) => firstInputs.set(hazard, input));
    return trialOf(device, fault);
  }

  async function findRead(suspects: (read: Hazard) => boolean): Promise<Hazard | undefined> {
    const inquiry = readThatMatters(suspects);
    let step = inquiry.next();
    while (!step.done) step = inquiry.next(await run(step.value));
    return step.value;
  }

  await run(new Map());
  const met = [...firstInputs].map(([hazard, input]) => ({ hazard, input }));
  const forbidden = new Map<Hazard["span"], MetHazard>();
  for (const one of met) {
    const { kind, span } = one.hazard;
    if (!kinds.includes(kind) || forbidden.has(span)) continue;
    if (kind !== "undefined" || (await findRead((read) => read.span === span))) forbidden.set(span, one);
  }
  // Some reads matter only together.
  const hasRead = [...forbidden.values()].some(({ hazard }) => hazard.kind === "undefined");
  const together = kinds.includes("undefined") && !hasRead ? await findRead(() => true) : undefined;
  return [...forbidden.values(), ...met.filter(({ hazard }) => hazard === together)];
}
