// One case on the external switch, held against what the embedded one allows.
import { Refusal } from "../base/diagnostics.js";
import { present } from "../base/invariant.js";
import { PacketFault } from "../engine/datapath.js";
import { DEAF } from "../target/deaf.js";
import { Unsupported, type Switch, type Target } from "../target/target.js";
import { FEW_VARIANTS, type Allowance } from "./allowance.js";
import { packetsIn, type Frame, type Sent, type Stimulus } from "./case.js";
import { valuesOf, type Reading, type Values } from "./readings.js";
import type { Prediction, Reference } from "./reference.js";

export type Divergence = Readonly<
  | { kind: "packets"; stimulus: Sent; allowance: Allowance; got: readonly Frame[] }
  /** The external switch refused a command, or failed on a packet. */
  | { kind: "refusal"; stimulus: Stimulus; message: string }
  | { kind: "state"; reading: Reading; wanted: Values; got: Values }
>;

export interface Verdict {
  /** The first. Later ones often only follow from it. */
  readonly divergence: Divergence | undefined;
  readonly prediction: Prediction;
  /** Why some state could not be read, by its subject. */
  readonly unread: ReadonlyMap<string, string>;
}

/** The target cannot do this. */
export class UnsupportedStimulus extends Unsupported {
  constructor(
    message: string,
    readonly stimulus: Stimulus,
  ) {
    super(message);
  }
}

interface Observation {
  /** For each input that was sent. */
  readonly outputs: Frame[][];
  readonly state: Map<string, Values>;
  readonly unread: Map<string, string>;
  refusal?: Divergence;
}

/** Before a difference is believed, the rarer choices get their chance. */
const MOST_VARIANTS = 1000;
const MOST_VARIANTS_OF_TIME = 100;
const MOST_VARIANT_PACKETS = 100_000;

function keyOf({ operation }: Reading): string {
  return JSON.stringify(operation);
}

export class Judge {
  constructor(
    readonly reference: Reference,
    private readonly target: Target,
  ) {}

  async try(stimuli: readonly Stimulus[]): Promise<Verdict> {
    let prediction = this.reference.predict(stimuli, FEW_VARIANTS);
    const seen = await this.observe(stimuli, prediction);
    let divergence = firstDivergence(stimuli, prediction, seen);
    // With few variants, one of a few fixed choices can look like one of countless.
    const isDoubtful = prediction.allowances.some(({ isUndecided }) => isUndecided);
    if (isDoubtful || (divergence !== undefined && divergence.kind !== "refusal")) {
      const most = prediction.hasChoices ? MOST_VARIANTS : MOST_VARIANTS_OF_TIME;
      const variants = Math.min(most, MOST_VARIANT_PACKETS / prediction.allowances.length);
      prediction = this.reference.predict(stimuli, Math.max(variants, 2 * FEW_VARIANTS));
      divergence = firstDivergence(stimuli, prediction, seen);
    }
    return { divergence, prediction, unread: seen.unread };
  }

  private async observe(stimuli: readonly Stimulus[], prediction: Prediction): Promise<Observation> {
    const seen: Observation = { outputs: [], state: new Map(), unread: new Map() };
    const early: Frame[] = [];
    const device = await this.target.open(this.reference.pipeline, {
      ...DEAF,
      transmit(port, buffer, length) {
        (seen.outputs.at(-1) ?? early).push({ port, bytes: Uint8Array.from(buffer.subarray(0, length)) });
      },
    });
    try {
      await play(device, stimuli, prediction, seen);
      if (seen.refusal === undefined) await this.readState(device, prediction, seen);
    } finally {
      await device.close();
    }
    // What left before anything was sent is no less wrong for that.
    seen.outputs[0]?.push(...early);
    return seen;
  }

  private async readState(
    device: Switch,
    { readings }: Prediction,
    { state, unread }: Observation,
  ): Promise<void> {
    for (const reading of readings) {
      if (unread.has(reading.subject)) continue;
      try {
        state.set(
          keyOf(reading),
          valuesOf(this.reference.pipeline, reading, await device.apply(reading.operation)),
        );
      } catch (error) {
        if (error instanceof Unsupported) unread.set(reading.subject, error.message);
        else if (error instanceof Refusal) state.set(keyOf(reading), new Map([["refusal", error.message]]));
        else throw error;
      }
    }
    await device.settle();
  }
}

async function play(
  device: Switch,
  stimuli: readonly Stimulus[],
  { allowances }: Prediction,
  seen: Observation,
): Promise<void> {
  let current: Stimulus | undefined;
  try {
    for (current of stimuli) {
      if (current.kind === "control") {
        await device.apply(current.operation);
        continue;
      }
      const { shapes } = present(allowances[seen.outputs.push([]) - 1]);
      await device.send(current.port, current.bytes);
      // If the number of outputs is a choice, only silence tells which of them belong to this input.
      if (new Set(shapes.map(({ frames }) => frames.length)).size > 1) await device.settle();
    }
    await device.settle();
  } catch (error) {
    if (current === undefined) throw error;
    if (error instanceof Unsupported) throw new UnsupportedStimulus(error.message, current);
    if (!(error instanceof Refusal || error instanceof PacketFault)) throw error;
    if (error instanceof PacketFault) seen.outputs.pop();
    seen.refusal = { kind: "refusal", stimulus: current, message: error.message };
  }
}

function sameValues(wanted: Values, got: Values): boolean {
  return wanted.size === got.size && [...wanted].every(([name, value]) => got.get(name) === value);
}

function firstDivergence(
  stimuli: readonly Stimulus[],
  prediction: Prediction,
  seen: Observation,
): Divergence | undefined {
  const packets = packetsIn(stimuli);
  for (const [input, got] of seen.outputs.entries()) {
    const allowance = present(prediction.allowances[input]);
    if (!allowance.allows(got)) return { kind: "packets", stimulus: present(packets[input]), allowance, got };
  }
  for (const reading of prediction.readings) {
    const got = seen.state.get(keyOf(reading));
    if (got !== undefined && !sameValues(reading.values, got))
      return { kind: "state", reading, wanted: reading.values, got };
  }
  return seen.refusal;
}
