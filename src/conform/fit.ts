// Made-up cases use any port and any length, but a real switch has a few cables.
import { present } from "../base/invariant.js";
import type { Runner } from "../fuzz/judging/runner.js";
import type { Packet, Scenario, Setting } from "../fuzz/scenarios/scenario.js";
import { genesOfSettings, genesOfStep } from "../fuzz/search/genes.js";
import { obstacleAt, type Attachment } from "../target/external/attachment.js";
import { packetsIn, stimuliOf, type Frame } from "./case.js";
import type { Reference } from "./reference.js";

interface Rehearsal {
  readonly scenario: Scenario;
  /** What leaves for each packet. */
  readonly outputs: readonly (readonly Frame[])[];
  /** The packet from which on P4 does not say what happens, or else -1. */
  readonly obstructed: number;
}

export class Fitter {
  constructor(
    private readonly reference: Reference,
    private readonly runner: Runner,
    private readonly attachment: Attachment,
  ) {}

  /**
   * The scenario itself if the target can take it, and P4 says what happens. Otherwise its packets are moved to
   * attached ports or, failing that, left out.
   */
  fit(given: Scenario): Scenario | undefined {
    const settings = given.settings.map((setting) => this.withAttachedReplicas(setting));
    const steps = given.steps.flatMap((step) => (step.kind === "packet" ? this.toAttached(step) : []));
    const isSame = areSame(settings, given.settings) && areSame(steps, given.steps);
    let scenario = isSame ? given : { settings, steps };
    while (scenario.steps.length > 0) {
      const rehearsal = this.rehearse(scenario);
      if (rehearsal === undefined) return undefined;
      const { outputs, obstructed } = rehearsal;
      const unseen = outputs.findIndex((frames) => frames.some((frame) => !this.isSeen(frame)));
      if (obstructed === -1 && unseen === -1) return scenario;
      const steered = obstructed === -1 ? this.steer(rehearsal, unseen) : undefined;
      const unfit = obstructed === -1 ? unseen : obstructed;
      scenario = steered ?? { ...scenario, steps: scenario.steps.toSpliced(unfit, 1) };
    }
    return undefined;
  }

  /** Nothing if a command is refused. */
  private rehearse(scenario: Scenario): Rehearsal | undefined {
    const stimuli = stimuliOf(scenario, this.reference.pipeline);
    const { obstacle, outputs } = this.reference.rehearse(stimuli);
    if (obstacle?.stimulus.kind === "control") return undefined;
    const obstructed = packetsIn(stimuli).findIndex((sent) => sent === obstacle?.stimulus);
    return { scenario, outputs, obstructed };
  }

  /** Seeks the action's argument or the packet's field that chose the port, and gives it an attached one. */
  private steer(before: Rehearsal, input: number): Scenario | undefined {
    const { scenario } = before;
    const { pipeline } = this.reference;
    const { port } = present(before.outputs[input]?.find((frame) => !this.isSeen(frame)));
    const wanted = this.attached(port);
    if (wanted === port) return undefined;
    const genes = [
      ...genesOfSettings(scenario, pipeline),
      ...genesOfStep(this.runner.record(scenario), input, pipeline),
    ];
    for (const gene of genes) {
      if (gene.get(scenario) !== BigInt(port) || wanted >= 2 ** gene.width) continue;
      const after = this.rehearse(gene.set(scenario, BigInt(wanted)));
      if (after?.obstructed === -1 && this.isBetter(after, before)) return after.scenario;
    }
    return undefined;
  }

  /** As many packets leave, and more of them are seen. */
  private isBetter(after: Rehearsal, before: Rehearsal): boolean {
    const [now, then] = [after.outputs.flat(), before.outputs.flat()];
    const seen = (frames: readonly Frame[]) => frames.filter((frame) => this.isSeen(frame)).length;
    return now.length === then.length && seen(now) > seen(then);
  }

  private isSeen({ port, bytes }: Frame): boolean {
    return obstacleAt(this.attachment, port, bytes.length) === undefined;
  }

  /** The port itself if it is attached, and else one that is. */
  private attached(port: number): number {
    const { ports } = this.attachment;
    if (ports === undefined || ports.has(port)) return port;
    return [...ports][port % ports.size] ?? port;
  }

  private withAttachedReplicas(setting: Setting): Setting {
    if (setting.kind === "session") {
      const port = this.attached(setting.port);
      return port === setting.port ? setting : { ...setting, port };
    }
    if (setting.kind !== "group") return setting;
    const ports = [...new Set(setting.ports.map((port) => this.attached(port)))];
    return areSame(ports, setting.ports) ? setting : { ...setting, ports };
  }

  private toAttached(packet: Packet): Packet[] {
    const port = this.attached(packet.port);
    const longest = this.attachment.lengthsAt?.(port).longest ?? Infinity;
    // Half leaves the program room to add headers.
    const bytes = packet.bytes.length > longest ? packet.bytes.slice(0, longest >> 1) : packet.bytes;
    if (!this.isSeen({ port, bytes })) return [];
    return [port === packet.port && bytes === packet.bytes ? packet : { ...packet, port, bytes }];
  }
}

function areSame<Item>(first: readonly Item[], second: readonly Item[]): boolean {
  return first.length === second.length && first.every((item, index) => item === second[index]);
}
