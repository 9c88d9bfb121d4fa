// The cases that no one has written: those that cover the program, and random variations of them.
import { present } from "../base/invariant.js";
import { sampleScenarios } from "../fuzz/arbitraries.js";
import type { Runner } from "../fuzz/judging/runner.js";
import { Dice, mixSeeds } from "../fuzz/scenarios/dice.js";
import type { Scenario } from "../fuzz/scenarios/scenario.js";
import { Search } from "../fuzz/search/search.js";
import { subjectOf } from "../fuzz/subject.js";
import { chooseSuite } from "../fuzz/suite/choose.js";
import type { CoverageItem } from "../run/coverage/tally.js";
import type { Attachment } from "../target/external/attachment.js";
import { stimuliOf } from "./case.js";
import { Fitter } from "./fit.js";
import type { Reference } from "./reference.js";
import { Varier } from "./vary.js";

const SEARCH_RUNS = 20_000;
const MOST_COVERING = 200;
/** Starting a switch costs far more than a packet does. */
const TWINS = 8;
const NEIGHBOURS = 16;
const FEWEST_DRAWN = 4;

export interface MakerOptions {
  readonly seed: number;
  readonly attachment: Attachment;
  readonly signal: AbortSignal;
}

export interface Covering {
  readonly scenarios: readonly Scenario[];
  /** What was reached, but not by a packet that the target can take and show. */
  readonly ruledOut: readonly CoverageItem[];
}

export class ScenarioMaker {
  private readonly search: Search;
  private readonly dice: Dice;
  private readonly varier: Varier;
  private readonly fitter: Fitter;
  private bases: Scenario[] = [];

  constructor(
    private readonly reference: Reference,
    private readonly options: MakerOptions,
  ) {
    const { seed, signal } = options;
    this.search = new Search(subjectOf(reference.pipeline), { seed, runs: SEARCH_RUNS, signal });
    this.dice = new Dice(mixSeeds(seed));
    this.varier = new Varier(this.runner, this.dice);
    this.fitter = new Fitter(reference, this.runner, options.attachment);
  }

  get runner(): Runner {
    return this.search.runner;
  }

  /** A suite like that of `stf generate`, and then the other ways through the program that the search has kept. */
  async covering(): Promise<Covering> {
    const { search, fitter, dice } = this;
    // The program's own faults are for `stf fuzz` to report.
    const sightings = search.sightings();
    while ((await sightings.next()).done !== true);
    if (this.options.signal.aborted) return { scenarios: [], ruledOut: [] };
    const fit = (scenario: Scenario) => [fitter.fit(scenario)].filter((one) => one !== undefined);
    const { tests, ruledOut } = await chooseSuite(search.subject, search.corpus, { fit });
    const specimens = search.corpus.filter(({ isOnlyNearer }) => !isOnlyNearer);
    const others = specimens.flatMap(({ scenario }) => fit(scenario));
    const room = Math.max(0, MOST_COVERING - tests.length);
    this.bases = [
      ...tests.flatMap(({ scenario }) => fit(scenario)),
      ...(others.length <= room ? others : dice.sample(others, room)),
    ];
    const scenarios = this.bases.map((base) => fitter.fit(this.varier.withTwins(base, TWINS)) ?? base);
    return { scenarios, ruledOut };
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
      const scenario = this.fitter.fit(varier.withNeighbours(varier.withTwins(base, TWINS), NEIGHBOURS));
      if (scenario === undefined) continue;
      made++;
      yield scenario;
    }
  }

  private sendsAnything(scenario: Scenario): boolean {
    const { outputs } = this.reference.rehearse(stimuliOf(scenario, this.reference.pipeline));
    return outputs.some((frames) => frames.length > 0);
  }
}
