import { setImmediate as nextTurn } from "node:timers/promises";
import { present } from "../../base/invariant.js";
import { Coverage } from "../../engine/coverage.js";
import { CoverageTally, type CoverageItem } from "../../run/coverage/tally.js";
import { addTally, countOf, emptyTally, type Tally } from "../../run/properties/counts.js";
import type { PropertyCount } from "../../run/result.js";
import { sampleScenarios } from "../arbitraries.js";
import type { Runner } from "../judging/runner.js";
import { mixSeeds } from "../scenarios/dice.js";
import type { Scenario } from "../scenarios/scenario.js";
import type { Subject } from "../subject.js";
import { deservesStudy, type Specimen } from "./corpus.js";
import { Crew, type CrewSetting } from "./crew.js";
import { Explorer, type Batch, type BatchResult, type News, type Sighting } from "./explorer.js";

// A search goes in rounds. The batches of a round start from the same corpus and are merged in their order, so
// it does not matter which thread takes which.

export interface SearchOptions {
  readonly seed: number;
  /** How many scenarios to run. Without a deadline, the result then depends on nothing but the seed. */
  readonly runs?: number;
  /** In milliseconds since the epoch. */
  readonly deadline?: number;
  /** Scenarios to start from. All are run, whatever `runs` says. */
  readonly seeds?: readonly Scenario[];
  readonly crew?: CrewSetting;
  readonly signal?: AbortSignal;
  /** Called often, between two batches. */
  readonly onProgress?: () => void;
}

const RUNS_IN_BATCH = 2_000;
const MOST_BATCHES = 16;
/** At first every batch would find the same things, so their number doubles only after this many rounds. */
const ROUNDS_TO_DOUBLE = 6;
const FIRST_SCENARIOS = 64;

export class Search {
  runs = 0;
  packets = 0;
  private readonly tallies: Tally[];
  private readonly explorer: Explorer;
  private readonly history: News[] = [];
  private readonly faultIds = new Set<string>();
  private unstudied: number[] = [];

  constructor(
    readonly subject: Subject,
    private readonly options: SearchOptions,
  ) {
    this.explorer = new Explorer(subject);
    this.tallies = subject.properties.map(emptyTally);
  }

  /** Free for the caller's use while the search waits for it, and afterwards. */
  get runner(): Runner {
    return this.explorer.runner;
  }

  get corpus(): readonly Specimen[] {
    return this.explorer.corpus.specimens;
  }

  propertyCounts(): PropertyCount[] {
    return this.subject.properties.map((property, index) => countOf(property, present(this.tallies[index])));
  }

  /** What has been reached, with a count of 1 or 0. */
  coverage(): CoverageItem[] {
    const { probe, rig } = this.runner;
    const { points, firstPoint } = rig.device;
    const reached = new Coverage(points);
    reached.counts.set(probe.known.subarray(firstPoint, firstPoint + points.length));
    const tally = new CoverageTally();
    tally.addTest(this.subject.pipeline.program, [], [reached]);
    return tally.items().filter(({ kind }) => kind !== "entry");
  }

  /** Searches until the runs or the time are used up, and gives each distinct fault as it is met. */
  async *sightings(): AsyncGenerator<Sighting> {
    const { crew: setting, seeds = [], seed, runs = Infinity } = this.options;
    const crew = setting && new Crew(setting);
    try {
      const drawn = sampleScenarios(this.runner, seed, Math.min(FIRST_SCENARIOS, Math.ceil(runs / 4)));
      yield* this.merge([this.exploreHere({ ...this.batch(0, 0), seeds, mostRuns: Infinity })]);
      for (let round = 0; !this.isOver(); round++) {
        const batches = this.plan(round).map((batch) => ({ ...batch, seeds: round === 0 ? drawn : [] }));
        yield* this.merge(await this.explore(batches, crew));
      }
    } finally {
      crew?.close();
    }
  }

  private isOver(): boolean {
    const { runs = Infinity, deadline = Infinity, signal } = this.options;
    return this.runs >= runs || Date.now() >= deadline || signal?.aborted === true;
  }

  private batch(seed: number, runs: number): Batch {
    return {
      seed,
      seeds: [],
      unstudied: [],
      runs,
      mostRuns: runs,
      deadline: this.options.deadline ?? Infinity,
    };
  }

  private plan(round: number): Batch[] {
    const left = (this.options.runs ?? Infinity) - this.runs;
    const wanted = Math.min(MOST_BATCHES, 2 ** Math.floor(round / ROUNDS_TO_DOUBLE));
    const count = Math.min(wanted, Math.ceil(left / RUNS_IN_BATCH));
    const share = Math.ceil(left / count);
    return Array.from({ length: count }, (_, index) => ({
      ...this.batch(mixSeeds(this.options.seed, round, index), Math.min(share, RUNS_IN_BATCH)),
      mostRuns: share,
      unstudied: this.unstudied.filter((_, position) => position % count === index),
    }));
  }

  private exploreHere(batch: Batch): BatchResult {
    return this.count(this.explorer.explore(batch));
  }

  private count(result: BatchResult): BatchResult {
    this.runs += result.runs;
    this.packets += result.packets;
    result.tallies.forEach((tally, index) => addTally(present(this.tallies[index]), tally));
    this.options.onProgress?.();
    return result;
  }

  private async explore(batches: readonly Batch[], crew: Crew | undefined): Promise<BatchResult[]> {
    const threads = Math.min(batches.length, 1 + (this.options.crew?.size ?? 0));
    const shareOf = (thread: number) =>
      batches.filter((_, index) => Math.floor((index * threads) / batches.length) === thread);
    const here = async () => {
      const results: BatchResult[] = [];
      for (const batch of shareOf(0)) {
        await nextTurn();
        if (this.options.signal?.aborted !== true) results.push(this.exploreHere(batch));
      }
      return results;
    };
    const elsewhere = Array.from({ length: threads - 1 }, async (_, member) => {
      const results = (await crew?.explore(member, this.history, shareOf(member + 1))) ?? [];
      return results.map((result) => this.count(result));
    });
    return (await Promise.all([here(), ...elsewhere])).flat();
  }

  /** Gives the sightings that are new. */
  private merge(results: readonly BatchResult[]): Sighting[] {
    const sightings = results
      .flatMap((result) => result.sightings)
      .filter(({ fault }) => !this.faultIds.has(fault.id) && this.faultIds.add(fault.id));
    const offered = results.flatMap((result) => result.specimens);
    const faults = sightings.map(({ fault }) => fault);
    let position = this.corpus.length;
    const kept = this.explorer.hear({ specimens: offered, faults });
    this.history.push({ specimens: kept.filter((specimen) => specimen !== undefined), faults });

    this.unstudied = results.flatMap((result) => result.unstudied).sort((first, second) => first - second);
    kept.forEach((specimen, index) => {
      if (specimen === undefined) return;
      if (deservesStudy(specimen) && offered[index]?.isStudied === false) this.unstudied.push(position);
      position++;
    });
    return sightings;
  }
}
