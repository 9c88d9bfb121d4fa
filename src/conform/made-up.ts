// The cases that no one has written: those that cover the program, and random variations of them.
import { present } from "../base/invariant.js";
import { sampleScenarios } from "../fuzz/arbitraries.js";
import type { Runner } from "../fuzz/judging/runner.js";
import { Dice, mixSeeds } from "../fuzz/scenarios/dice.js";
import type { Packet, Scenario } from "../fuzz/scenarios/scenario.js";
import { Search } from "../fuzz/search/search.js";
import { subjectOf } from "../fuzz/subject.js";
import { packetsIn, stimuliOf } from "./case.js";
import type { Reference } from "./reference.js";
import { Varier } from "./vary.js";

const SEARCH_RUNS = 20_000;
const MOST_COVERING = 200;
/** Starting a switch costs far more than a packet does. */
const TWINS = 8;
const NEIGHBOURS = 16;
const FEWEST_DRAWN = 4;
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
  private readonly varier: Varier;
  private bases: Scenario[] = [];

  constructor(
    private readonly reference: Reference,
    private readonly options: MakerOptions,
  ) {
    const { seed, signal } = options;
    this.search = new Search(subjectOf(reference.pipeline), { seed, runs: SEARCH_RUNS, signal });
    this.dice = new Dice(mixSeeds(seed));
    this.varier = new Varier(this.runner, this.dice);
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
    const fitting = specimens.flatMap(({ scenario }) => this.fit(scenario) ?? []);
    this.bases = fitting.length <= MOST_COVERING ? fitting : this.dice.sample(fitting, MOST_COVERING);
    return this.bases.map((base) => this.fit(this.varier.withTwins(base, TWINS)) ?? base);
  }

  /** Gives fewer if the target can take hardly any packet. */
  *fuzzed(count: number): Generator<Scenario> {
    const { dice, varier } = this;
    const drawn = sampleScenarios(
      this.runner,
      this.options.seed,
      Math.ceil(this.bases.length / 2) + FEWEST_DRAWN,
    );
    const bases = dice.sample([...this.bases, ...drawn]);
    // Most ways through a program end in a drop, and a dropped packet shows little.
    const forwarding = this.bases.filter((base) => this.sendsAnything(base));
    for (let made = 0, tries = 0; made < count && tries < 10 * count; tries++) {
      const pool = tries % 2 === 0 && forwarding.length > 0 ? forwarding : bases;
      const base = varier.withOtherSettings(present(pool[(tries >> 1) % pool.length]));
      const scenario = this.fit(varier.withNeighbours(varier.withTwins(base, TWINS), NEIGHBOURS));
      if (scenario === undefined) continue;
      made++;
      yield scenario;
    }
  }

  private sendsAnything(scenario: Scenario): boolean {
    const { outputs } = this.reference.rehearse(stimuliOf(scenario, this.reference.pipeline));
    return outputs.some((frames) => frames.length > 0);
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
