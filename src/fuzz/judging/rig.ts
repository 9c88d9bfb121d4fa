import type { ControlOperation } from "../../control/operations.js";
import { PacketFault } from "../../engine/datapath.js";
import type { Probe } from "../../engine/runtime/probe.js";
import type { Witness } from "../../engine/runtime/witness.js";
import { trialOf, type Fills, type Trial } from "../../run/undefined-values.js";
import { ProbedSwitch } from "../../target/embedded/probed-switch.js";
import { operationsOf, type Scenario, type ScenarioStep, type Setting } from "../scenarios/scenario.js";
import type { Side } from "../subject.js";

/** Findings must fail under a plain `stf run`, so the switch draws what it draws there. */
const SWITCH_SEED = 0;

/** Whether packets change what the operation sets. */
function wearsOff({ kind }: ControlOperation): boolean {
  return kind === "writeRegister" || kind === "writeCounter" || kind === "setMeter";
}

/** One program's switch, which takes one scenario after another. */
export class Rig {
  readonly device: ProbedSwitch;
  /** The fault at which the latest scenario stopped. */
  fault: PacketFault | undefined;
  private installed: readonly Setting[] | undefined;
  private toRenew: readonly ControlOperation[] = [];

  constructor(
    private readonly side: Side,
    { probe, witness }: { readonly probe: Probe; readonly witness?: Witness },
    private readonly translate: (settings: readonly Setting[]) => readonly Setting[] = (same) => same,
  ) {
    this.device = new ProbedSwitch(side.pipeline, SWITCH_SEED, probe, witness);
  }

  /** Gets ready for a scenario's steps. Throws a `Refusal` if the switch does not take the settings. */
  prepare(settings: readonly Setting[]): void {
    const { device, side } = this;
    const isInstalled =
      settings === this.installed || (settings.length === 0 && this.installed?.length === 0);
    if (!isInstalled) {
      this.installed = undefined;
      device.state.reset();
      const operations = [...side.setup, ...operationsOf(this.translate(settings), side.pipeline)];
      for (const operation of operations) device.apply(operation);
      this.toRenew = operations.filter(wearsOff);
      this.installed = settings;
    }
    device.rewind();
    for (const operation of this.toRenew) device.apply(operation);
    this.fault = undefined;
  }

  take(step: ScenarioStep): void {
    if (step.kind === "pause") return this.device.advance(step.microseconds);
    try {
      this.device.send(step.port, step.bytes);
    } catch (error) {
      if (!(error instanceof PacketFault)) throw error;
      this.fault = error;
    }
  }

  /** Runs a scenario on this switch alone, with other values for its undefined reads. */
  trial({ settings, steps }: Scenario, fills: Fills): Trial {
    const { probe } = this.device;
    this.prepare(settings);
    probe.beginRun();
    probe.patience = Infinity;
    probe.events = [];
    probe.fills = fills;
    for (const step of steps) {
      if (this.fault === undefined) this.take(step);
    }
    const trial = trialOf(this.device, this.fault);
    probe.events = probe.fills = undefined;
    return trial;
  }
}
