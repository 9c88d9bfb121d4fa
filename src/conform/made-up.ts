// The cases that no one has written: those that cover the program, and random variations of them.
import { present } from "../base/invariant.js";
import { sampleScenarios } from "../fuzz/arbitraries.js";
import type { Runner } from "../fuzz/judging/runner.js";
import { Dice, mixSeeds } from "../fuzz/scenarios/dice.js";
import { drawPacket } from "../fuzz/scenarios/draw.js";
import type { Packet, Scenario } from "../fuzz/scenarios/scenario.js";
import { genesOfSettings, genesOfStep } from "../fuzz/search/genes.js";
import { Search } from "../fuzz/search/search.js";
import { subjectOf } from "../fuzz/subject.js";
import { packetsIn, stimuliOf } from "./case.js";
import type { Reference } from "./reference.js";

const SEARCH_RUNS = 20_000;
const MOST_COVERING = 200;
/** Starting a switch costs far more than a packet does. */
const VARIATIONS = 24;
/** An interface carries nothing shorter than an Ethernet header. */
const SHORTEST_FRAME = 14;

export interface MakerOptions {
  readonly seed: number;
  /** The target's ports, if not all can be used. */
  readonly ports: ReadonlySet<number> | undefined;
  readonly signal: AbortSignal;
}

export class ScenarioMaker {
  private readonly search: Search;
  private readonly dice: Dice;
  private bases: Scenario[] = [];

  constructor(
    private readonly reference: Reference,
    private readonly options: MakerOptions,
  ) {
    const { seed, signal } = options;
    this.search = new Search(subjectOf(reference.pipeline), { seed, runs: SEARCH_RUNS, signal });
    this.dice = new Dice(mixSeeds(seed));
  }

  get runner(): Runner {
    return this.search.runner;
  }

  /** Each reaches something in the program that the ones before it do not. */
  async covering(): Promise<Scenario[]> {
    // The program's own faults are for `stf fuzz` to report.
    const sightings = this.search.sightings();
    while ((await sightings.next()).done !== true);
    const specimens = this.search.corpus.filter(({ isOnlyNearer }) => !isOnlyNearer);
    this.bases = specimens.flatMap(({ scenario }) => this.fit(scenario) ?? []);
    return this.bases.length <= MOST_COVERING ? this.bases : this.dice.sample(this.bases, MOST_COVERING);
  }

  /** Gives fewer if the target can take hardly any packet. */
  *fuzzed(count: number): Generator<Scenario> {
    const { dice } = this;
    const drawn = sampleScenarios(this.runner, this.options.seed, Math.min(count, MOST_COVERING));
    for (let made = 0, tries = 0; made < count && tries < 10 * count; tries++) {
      const base = (dice.oneIn(3) ? undefined : dice.pick(this.bases)) ?? present(dice.pick(drawn));
      const scenario = this.fit(this.vary(base));
      if (scenario === undefined) continue;
      made++;
      yield scenario;
    }
  }

  private vary(base: Scenario): Scenario {
    const { dice, runner } = this;
    const { pipeline, vocabulary } = runner.subject;
    const setting = dice.pick(genesOfSettings(base, pipeline));
    const scenario =
      setting && dice.oneIn(2) ? setting.set(base, vocabulary.value(dice, setting.width)) : base;
    const trail = runner.record(scenario);
    if (trail.ending === "refused") return base;

    const variations = Array.from({ length: VARIATIONS }, () => {
      const index = dice.below(scenario.steps.length);
      const gene = dice.pick(genesOfStep(trail, index, pipeline));
      if (gene === undefined || dice.oneIn(8)) return drawPacket(dice, vocabulary);
      const nudged = BigInt.asUintN(gene.width, gene.get(scenario) + BigInt(dice.below(5) - 2));
      const value = dice.oneIn(3) ? nudged : vocabulary.value(dice, gene.width);
      return present(gene.set(scenario, value).steps[index]);
    });
    return { settings: scenario.settings, steps: [...scenario.steps, ...variations] };
  }

  /** Without the packets that the target cannot be given, or for which P4 does not say what happens. */
  private fit({ settings, steps }: Scenario): Scenario | undefined {
    let packets = steps.flatMap((step) => (step.kind === "packet" ? this.toAttached(step) : []));
    while (packets.length > 0) {
      const scenario = { settings, steps: packets };
      const stimuli = stimuliOf(scenario, this.reference.pipeline);
      const { obstacle, outputs } = this.reference.rehearse(stimuli);
      if (obstacle?.stimulus.kind === "control") return undefined;
      const unseen = outputs.findIndex((frames) =>
        frames.some(({ port }) => this.options.ports?.has(port) === false),
      );
      const unfit = obstacle ? packetsIn(stimuli).findIndex((sent) => sent === obstacle.stimulus) : unseen;
      if (unfit === -1) return scenario;
      packets = packets.toSpliced(unfit, 1);
    }
    return undefined;
  }

  private toAttached(packet: Packet): Packet[] {
    const { ports } = this.options;
    if (ports === undefined) return [packet];
    const port = ports.has(packet.port) ? packet.port : [...ports][packet.port % ports.size];
    return port === undefined || packet.bytes.length < SHORTEST_FRAME ? [] : [{ ...packet, port }];
  }
}
