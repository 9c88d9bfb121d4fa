// Runs a case on the embedded switch many times, with other answers wherever P4 leaves a switch the choice.
import { isDeepStrictEqual } from "node:util";
import type { Pipeline } from "../arch/architecture.js";
import { Refusal } from "../base/diagnostics.js";
import { present } from "../base/invariant.js";
import { PacketFault } from "../engine/datapath.js";
import { Dice } from "../fuzz/scenarios/dice.js";
import { answer, trialOf, undefinedOutputs, type Fills, type Trial } from "../run/undefined-values.js";
import { ProbedSwitch } from "../target/embedded/probed-switch.js";
import { Allowance, FEW_VARIANTS } from "./allowance.js";
import { packetsIn, type Frame, type Stimulus } from "./case.js";
import { chooseReadings, valuesOf, type Reading, type Values } from "./readings.js";

/** Where the embedded switch cannot go on, or P4 no longer says what happens. */
export interface Obstacle {
  readonly stimulus: Stimulus;
  readonly cause: Refusal | PacketFault | "outOfRange";
}

/** What a correct switch may do in one case. */
export interface Prediction {
  /** For each packet that is sent. */
  readonly allowances: readonly Allowance[];
  /** Only those whose result is fixed. */
  readonly readings: readonly (Reading & { readonly values: Values })[];
  /**
   * Whether any run met an undefined value, a random number, a group or a meter with rates. If none did, only
   * time can matter.
   */
  readonly hasChoices: boolean;
}

const TIMESTAMP_BITS = 48;
const MOST_GAP_BITS = 32;
const GAP_STEPS = 1024;
const MOST_READS_ALONE = 40;

/** Its outputs for each input. */
function groupOutputs({ outputs }: Trial, inputCount: number): Frame[][] {
  const groups = Array.from({ length: inputCount }, (): Frame[] => []);
  for (const output of outputs) groups[output.input]?.push(output);
  return groups;
}

/**
 * For each rate that is set, the microseconds in which its bucket fills. Colours change at gaps of about that
 * length.
 */
function refillTimes(stimuli: readonly Stimulus[]): number[] {
  const rates = stimuli.flatMap((one) =>
    one.kind === "control" && one.operation.kind === "setMeter" ? one.operation.rates : [],
  );
  return rates
    .map(({ burst, unitsPerMicrosecond }) => Math.max(burst, 1) / unitsPerMicrosecond)
    .filter((time) => time < 2 ** MOST_GAP_BITS);
}

export class Reference {
  private readonly device: ProbedSwitch;
  /** Makes the choices of a variant. The usual run has none. */
  private dice: Dice | undefined;
  private obstacle: Obstacle | undefined;
  private hasChosenMember = false;
  /** Set in a variant whose packets come at about a meter's pace. */
  private longestGap: number | undefined;

  constructor(
    readonly pipeline: Pipeline,
    private readonly readsByteCounts = true,
  ) {
    this.device = new ProbedSwitch(pipeline, 0);
    for (const { name } of pipeline.resources.profiles) {
      const profile = this.device.state.profile(name);
      const choose = profile.choose.bind(profile);
      profile.choose = (target, input, length) => {
        if (this.dice === undefined || target.kind === "member") return choose(target, input, length);
        this.hasChosenMember = true;
        return this.dice.pick(target.members);
      };
    }
  }

  /** One plain run. */
  rehearse(stimuli: readonly Stimulus[]): { obstacle: Obstacle | undefined; outputs: Frame[][] } {
    const trial = this.run(stimuli, new Map());
    return { obstacle: this.obstacle, outputs: groupOutputs(trial, packetsIn(stimuli).length) };
  }

  /** The stimuli must meet no refusal. */
  predict(stimuli: readonly Stimulus[], variants: number): Prediction {
    const inputCount = packetsIn(stimuli).length;
    const usual = this.run(stimuli, new Map());
    const allowances = groupOutputs(usual, inputCount).map((outputs) => new Allowance(outputs));
    let readings = chooseReadings(this.device, stimuli, this.readsByteCounts).map((reading) => ({
      ...reading,
      values: this.read(reading),
    }));
    const reads = new Set(usual.reads);
    let hasChoices = refillTimes(stimuli).length > 0;

    const learn = (trial: Trial): Trial => {
      const stimulus = this.obstacle?.stimulus;
      const known =
        stimulus === undefined ? inputCount : packetsIn(stimuli.slice(0, stimuli.indexOf(stimulus))).length;
      groupOutputs(trial, inputCount).forEach((outputs, input) => {
        const allowance = present(allowances[input]);
        if (input >= known) allowance.giveUp();
        else if (this.dice === undefined) allowance.addUndefined(outputs);
        else allowance.add(outputs);
      });
      // A choice may also decide which cell is written, so one free cell frees its whole array.
      const free = readings.filter((one) => stimulus || !isDeepStrictEqual(one.values, this.read(one)));
      readings = readings.filter(({ subject }) => !free.some((one) => one.subject === subject));
      for (const read of trial.reads) reads.add(read);
      hasChoices ||= reads.size > 0 || this.hasChosenMember || this.device.state.random.used;
      return trial;
    };

    answer(undefinedOutputs(), (fills) => learn(this.run(stimuli, fills)));
    // Some paths are taken only while all the other undefined values stay as they usually are.
    const bits = new Dice(0);
    for (const read of variants > FEW_VARIANTS ? usual.reads.slice(0, MOST_READS_ALONE) : []) {
      for (let round = 0; round < FEW_VARIANTS; round++)
        learn(this.run(stimuli, new Map([[read, bits.bits(read.width ?? 1)]])));
    }
    for (let variant = 1; variant <= variants; variant++) {
      const dice = new Dice(variant);
      const fills = new Map([...reads].map((read) => [read, dice.value(read.width ?? 1)]));
      learn(this.run(stimuli, fills, dice));
    }
    return { allowances, readings, hasChoices };
  }

  private read(reading: Reading): Values {
    return valuesOf(this.pipeline, reading, this.device.apply(reading.operation));
  }

  private run(stimuli: readonly Stimulus[], fills: Fills, dice?: Dice): Trial {
    const { device } = this;
    const { probe } = device;
    this.dice = dice;
    this.obstacle = undefined;
    device.restart();
    probe.beginRun();
    probe.events = [];
    probe.fills = fills;
    device.state.clock.transit = 0;
    if (dice !== undefined) this.shuffle(dice);
    const refill = dice?.pick(refillTimes(stimuli));
    this.longestGap = refill !== undefined && dice?.oneIn(2) ? (4 * refill) / 2 ** dice.below(6) : undefined;
    this.hasChosenMember = device.state.random.used = false;
    for (const stimulus of stimuli) {
      if (this.take(stimulus) === "stopped") break;
    }
    return trialOf(device, undefined);
  }

  /** Starts the clock and the random numbers somewhere else. */
  private shuffle(dice: Dice): void {
    const { clock, random } = this.device.state;
    clock.now = Number(dice.bits(dice.oneIn(4) ? 1 + dice.below(TIMESTAMP_BITS) : TIMESTAMP_BITS));
    for (let count = dice.below(4096); count > 0; count--) random.nextUint32();
  }

  private take(stimulus: Stimulus): "stopped" | undefined {
    const { device, dice } = this;
    try {
      if (stimulus.kind === "control") return void device.apply(stimulus.operation);
      if (dice !== undefined && this.longestGap !== undefined) {
        device.advance(Math.floor((this.longestGap * dice.below(GAP_STEPS)) / GAP_STEPS));
      } else if (dice !== undefined) {
        const delay = () => Number(dice.bits(dice.oneIn(2) ? MOST_GAP_BITS : 1 + dice.below(MOST_GAP_BITS)));
        device.advance(delay());
        device.state.clock.transit = delay();
      }
      device.send(stimulus.port, stimulus.bytes);
      const isOutOfRange = [...device.hazards.keys()].some(({ kind }) => kind === "outOfRange");
      if (isOutOfRange) this.obstacle ??= { stimulus, cause: "outOfRange" };
      return undefined;
    } catch (cause) {
      if (!(cause instanceof Refusal || cause instanceof PacketFault)) throw cause;
      this.obstacle = { stimulus, cause };
      return "stopped";
    }
  }
}
