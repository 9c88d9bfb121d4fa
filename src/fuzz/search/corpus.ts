import { Comparison, type Probe } from "../../engine/runtime/probe.js";
import type { Dice } from "../scenarios/dice.js";
import { isLong, type Scenario } from "../scenarios/scenario.js";

/** A scenario that did something that none before it had. Plain data. */
export interface Specimen {
  readonly scenario: Scenario;
  /** What it was the first to do. */
  readonly features: readonly number[];
  /** False if it ends early: at a fault, or at a false `assume`. */
  readonly completes: boolean;
  /** Whether all that is new is how near some operands came. */
  readonly isOnlyNearer: boolean;
}

/** One that only came nearer can wait, unless it took a few packets: those may be the steps of a protocol. */
export function deservesStudy({ isOnlyNearer, scenario }: Specimen): boolean {
  return !isOnlyNearer || (scenario.steps.length > 1 && !isLong(scenario));
}

/** The specimens of one search. It keeps the probe's known features in step with them. */
export class Corpus {
  readonly specimens: Specimen[] = [];
  private readonly finders = new Map<number, Specimen>();
  private readonly isDistance: Uint8Array;

  constructor(private readonly probe: Probe) {
    this.isDistance = new Uint8Array(probe.known.length);
    for (const { first, firstDistance } of probe.comparisons) {
      this.isDistance.fill(1, firstDistance, first + Comparison.FEATURES);
    }
  }

  areDistances(features: readonly number[]): boolean {
    return features.every((feature) => this.isDistance[feature] === 1);
  }

  /** Gives the specimen as it is kept, or nothing if it has nothing new. */
  add(specimen: Specimen): Specimen | undefined {
    const { known } = this.probe;
    const features = specimen.features.filter((feature) => known[feature] === 0);
    if (features.length === 0) return undefined;
    const kept = { ...specimen, features, isOnlyNearer: this.areDistances(features) };
    this.specimens.push(kept);
    for (const feature of features) {
      known[feature] = 1;
      this.finders.set(feature, kept);
    }
    return kept;
  }

  /** Takes out all but the first `count`, and gives them. */
  takeBack(count: number): Specimen[] {
    const taken = this.specimens.splice(count);
    for (const feature of taken.flatMap(({ features }) => features)) {
      this.probe.known[feature] = 0;
      this.finders.delete(feature);
    }
    return taken;
  }

  /** Half of the time, one that has reached a comparison whose operands have never met. */
  choose(dice: Dice): Specimen | undefined {
    const near = dice.oneIn(2) ? this.nearUnmetComparison(dice) : undefined;
    if (near !== undefined) return near;
    const first = dice.pick(this.specimens);
    return first?.isOnlyNearer ? dice.pick(this.specimens) : first;
  }

  /** The first to have stored a value with one of the writes to registers. */
  chooseWriter(dice: Dice): Specimen | undefined {
    return dice.pick(this.probe.stores.flatMap((feature) => this.finders.get(feature) ?? []));
  }

  private nearUnmetComparison(dice: Dice): Specimen | undefined {
    const { known, comparisons } = this.probe;
    const isReached = ({ first }: Comparison) => known[first + 1] === 1 || known[first + 2] === 1;
    const site = dice.pick(
      comparisons.filter((candidate) => known[candidate.first] === 0 && isReached(candidate)),
    );
    if (site === undefined) return undefined;
    const nearestFirst: Specimen[] = [];
    for (let feature = site.firstDistance; feature < site.first + Comparison.FEATURES; feature++) {
      const finder = this.finders.get(feature);
      if (finder !== undefined) nearestFirst.push(finder);
    }
    return dice.oneIn(2) ? nearestFirst[0] : dice.pick(nearestFirst);
  }
}
