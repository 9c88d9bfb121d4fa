// What a test of a scenario can expect: all that stays the same when the switch chooses otherwise.
import { isDeepStrictEqual } from "node:util";
import { present } from "../../base/invariant.js";
import { answer, trialOf, undefinedOutputs, type Trial } from "../../run/undefined-values.js";
import type { Cell, Digest, Output } from "../../target/embedded/probed-switch.js";
import type { Rig } from "../judging/rig.js";
import { Dice } from "../scenarios/dice.js";
import type { Scenario } from "../scenarios/scenario.js";

export type Freedom = "an undefined value" | "an index out of range" | "chance" | "the clock";

export interface LooseOutput extends Output {
  /** The bits that can be otherwise. */
  readonly free: Uint8Array;
}

/** What comes of one packet. */
export interface Fate {
  readonly outputs: readonly LooseOutput[];
  /** Only those that are always sent. */
  digests: readonly Digest[];
  /** What can change even the number, ports or lengths of the outputs. */
  restsOn?: Freedom;
}

export interface Outlook {
  readonly fates: readonly Fate[];
  /** The cells that the scenario uses and that always end with the same values. */
  readonly cells: readonly Cell[];
}

const FEW_VARIANTS = 6;
/** Enough to see every free bit change. */
const MANY_VARIANTS = 32;
const TIMESTAMP_BITS = 48;
const DELAY_BITS = 32;
const MOST_SKIPPED_DRAWS = 512;

export function isSettled({ fates }: Outlook): boolean {
  return fates.every(({ restsOn }) => restsOn === undefined);
}

function outputsFor({ outputs }: Trial, input: number): Output[] {
  return outputs.filter((output) => output.input === input);
}

/** Makes each selector take any member, until the function that it gives is called. */
function loosenSelectors({ device }: Rig, dice: Dice): () => void {
  const profiles = device.pipeline.resources.profiles.map(({ name }) => device.state.profile(name));
  for (const profile of profiles) {
    profile.choose = (target) => (target.kind === "member" ? target : dice.pick(target.members));
  }
  return () => profiles.forEach((profile) => Reflect.deleteProperty(profile, "choose"));
}

function trialWithOther(freedom: "chance" | "the clock", rig: Rig, scenario: Scenario, dice: Dice): Trial {
  const { device } = rig;
  const { clock, random } = device.state;
  const span = (bits: number) => Number(dice.bits(dice.oneIn(4) ? 1 + dice.below(bits) : bits));
  rig.prepare(scenario.settings);
  device.probe.beginRun();
  device.probe.patience = Infinity;
  const restore = freedom === "chance" ? loosenSelectors(rig, dice) : undefined;
  if (freedom === "the clock") clock.now = span(TIMESTAMP_BITS);
  else for (let count = 1 + dice.below(MOST_SKIPPED_DRAWS); count > 0; count--) random.nextUint32();
  for (const step of scenario.steps) {
    if (freedom === "the clock") {
      clock.advance(span(DELAY_BITS));
      clock.transit = span(DELAY_BITS);
    }
    if (rig.fault === undefined) rig.take(step);
  }
  clock.transit = 0;
  restore?.();
  return trialOf(device, rig.fault);
}

/** Starts from the usual run, and gives up whatever another run contradicts. */
class Forecast implements Outlook {
  readonly fates: Fate[];
  cells: readonly Cell[];

  constructor(
    private readonly rig: Rig,
    private readonly usual: Trial,
  ) {
    const { input: last, hazards } = rig.device;
    this.fates = Array.from({ length: last + 1 }, (_, input) => ({
      outputs: outputsFor(usual, input).map((one) => ({ ...one, free: new Uint8Array(one.bytes.length) })),
      digests: usual.digests.filter((digest) => digest.input === input),
    }));
    this.cells = [...new Map(usual.cells.map((cell) => [`${cell.name} ${cell.index}`, cell])).values()];
    for (const [{ kind }, input] of hazards) {
      if (kind === "outOfRange") present(this.fates[input]).restsOn = "an index out of range";
    }
  }

  /** Takes the trial that the switch has just made. Gives whether any packet came out otherwise. */
  learn(trial: Trial, freedom: Freedom): boolean {
    const { device } = this.rig;
    // What the program assumes does not happen.
    if (trial.fault?.kind === "assume") return false;
    this.fates.forEach((fate, input) => {
      const others = outputsFor(trial, input);
      const shapeOf = (outputs: readonly Output[]) => outputs.map(({ port, bytes }) => [port, bytes.length]);
      const isCutShort = trial.fault !== undefined && input >= device.input;
      fate.digests = fate.digests.filter((own) => trial.digests.some((one) => isDeepStrictEqual(own, one)));
      if (isCutShort || !isDeepStrictEqual(shapeOf(fate.outputs), shapeOf(others))) {
        fate.restsOn ??= freedom;
        return;
      }
      fate.outputs.forEach(({ bytes, free }, index) => {
        const other = present(others[index]).bytes;
        bytes.forEach((byte, at) => (free[at] = (free[at] ?? 0) | (byte ^ (other[at] ?? 0))));
      });
    });
    this.cells = this.cells.filter((cell) => isDeepStrictEqual(cell, device.cell(cell, cell.index)));
    return !isDeepStrictEqual([trial.outputs, trial.cells], [this.usual.outputs, this.usual.cells]);
  }
}

/** The scenario must be one that completes. */
export function outlookOf(rig: Rig, scenario: Scenario): Outlook {
  const forecast = new Forecast(rig, rig.trial(scenario, new Map()));
  answer(undefinedOutputs(), (fills) => {
    const trial = rig.trial(scenario, fills);
    forecast.learn(trial, "an undefined value");
    return trial;
  });
  const dice = new Dice(0);
  for (const freedom of ["chance", "the clock"] as const) {
    for (let count = 0, wanted = FEW_VARIANTS; count < wanted; count++) {
      if (forecast.learn(trialWithOther(freedom, rig, scenario, dice), freedom)) wanted = MANY_VARIANTS;
    }
  }
  return { fates: forecast.fates, cells: forecast.cells };
}
