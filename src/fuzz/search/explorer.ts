import { present } from "../../base/invariant.js";
import type { Tally } from "../../run/properties/counts.js";
import type { Fault } from "../judging/fault.js";
import { Runner } from "../judging/runner.js";
import type { Run, Trail } from "../judging/trail.js";
import { Dice } from "../scenarios/dice.js";
import { drawScenario } from "../scenarios/draw.js";
import type { Scenario } from "../scenarios/scenario.js";
import type { Subject } from "../subject.js";
import { Corpus, deservesStudy, type Specimen } from "./corpus.js";
import { Mutator } from "./mutate.js";
import { pursue } from "./pursue.js";
import { Study, type Lab } from "./study.js";
import { trim } from "./trim.js";

export interface Sighting {
  readonly fault: Fault;
  readonly scenario: Scenario;
}

/** What a round has added to the search. Every explorer is told the same, in the same order. */
export interface News {
  readonly specimens: readonly Specimen[];
  readonly faults: readonly Fault[];
}

/** A piece of the search whose result depends only on itself and on the news so far. Plain data. */
export interface Batch {
  readonly seed: number;
  /** Scenarios to run as they are. */
  readonly seeds: readonly Scenario[];
  /** The positions in the corpus of specimens that have not been studied yet. */
  readonly unstudied: readonly number[];
  /** After this many runs, no further study is begun. */
  readonly runs: number;
  /** After this many, or at this time since the epoch, the batch ends at once. */
  readonly mostRuns: number;
  readonly deadline: number;
}

export interface BatchResult {
  readonly specimens: readonly (Specimen & { readonly isStudied: boolean })[];
  /** Those of the batch that it did not get to. */
  readonly unstudied: readonly number[];
  readonly sightings: readonly Sighting[];
  readonly runs: number;
  readonly packets: number;
  /** One for each property. */
  readonly tallies: readonly Tally[];
}

const VARIANTS_OF_NEW = 48;
const VARIANTS = 400;
const FRESH_SCENARIOS = 4;
/** Of all runs, at most one in this many goes to looking again at reads that did not matter before. */
const RUNS_FOR_ONE_DOUBT = 6;

/** Long scenarios end a batch early, so that its findings do not wait. */
const PACKETS_FOR_ONE_RUN = 8;

const BATCH_IS_OVER = new Error("the batch is over");

/** The work on one batch. */
class Expedition implements Lab {
  readonly dice: Dice;
  readonly subject: Subject;
  readonly sightings: Sighting[] = [];
  readonly studied = new Set<Specimen>();
  readonly unstudied: number[];
  /** The latest is studied first, so that one discovery leads straight to the next. */
  private readonly discoveries: Specimen[] = [];
  private readonly faultIds: Set<string>;
  private knowsEndless: boolean;
  private runsOnDoubts = 0;
  private nextLookAtClock = 0;

  constructor(
    private readonly runner: Runner,
    private readonly corpus: Corpus,
    private readonly batch: Batch,
    faults: readonly Fault[],
  ) {
    this.dice = new Dice(batch.seed);
    this.subject = runner.subject;
    this.unstudied = [...batch.unstudied];
    this.faultIds = new Set(faults.map(({ id }) => id));
    this.knowsEndless = faults.some(({ kind }) => kind === "endless");
    runner.isKnown = ({ id }) => this.faultIds.has(id);
  }

  explore(): void {
    const { batch, runner, dice } = this;
    for (const seed of batch.seeds) this.run(seed);
    while (runner.runs < batch.runs && runner.packets < PACKETS_FOR_ONE_RUN * batch.runs) {
      const novel = this.discoveries.pop() ?? this.corpus.specimens[this.unstudied.pop() ?? -1];
      const specimen = novel ?? this.corpus.choose(dice);
      if (specimen !== undefined) this.study(specimen, novel ? VARIANTS_OF_NEW : VARIANTS);
      for (let count = novel ? 0 : FRESH_SCENARIOS; count > 0; count--) this.run(drawScenario(dice, runner));
    }
  }

  run(scenario: Scenario): Run {
    this.checkLimits();
    return this.learn(scenario, this.runner.run(scenario));
  }

  record(scenario: Scenario): Trail {
    this.checkLimits();
    return this.learn(scenario, this.runner.record(scenario));
  }

  borrow(): Scenario {
    return present(this.dice.pick(this.corpus.specimens)).scenario;
  }

  borrowWriter(): Scenario {
    return this.corpus.chooseWriter(this.dice)?.scenario ?? this.borrow();
  }

  isKnown(feature: number, { copies }: Trail): boolean {
    const { probe, oracle } = this.runner;
    return probe.known[feature] === 1 && oracle?.isNewsIn(copies, feature) !== true;
  }

  private study(specimen: Specimen, variants: number): void {
    this.studied.add(specimen);
    const study = new Study(this, specimen.scenario);
    pursue(this, study);
    const mutator = new Mutator(this, study);
    // A long scenario gets as many packets as a short one, not as many runs.
    const enough = this.runner.packets + 2 * variants;
    for (let count = 0; count < variants && this.runner.packets < enough; count++) mutator.tryVariant();
  }

  private checkLimits(): void {
    const { runs } = this.runner;
    if (runs >= this.batch.mostRuns) throw BATCH_IS_OVER;
    if (runs < this.nextLookAtClock) return;
    this.nextLookAtClock = runs + 32;
    if (Date.now() >= this.batch.deadline) throw BATCH_IS_OVER;
  }

  private learn<Result extends Run>(scenario: Scenario, result: Result): Result {
    const { runner } = this;
    const isNew = runner.probe.news.length > 0;
    let run: Run = result;
    if (run.ending === "overrun" && (isNew || !this.knowsEndless)) {
      run = runner.run(scenario, { patient: true });
      this.knowsEndless ||= run.ending === "failed" && runner.rig.fault?.kind !== "assert";
      this.nextLookAtClock = 0;
    }
    this.note(scenario, run.faults);
    const kept = runner.probe.news.length > 0 ? this.keep(scenario, run) : undefined;
    if (
      run.isDoubtful &&
      (kept?.isOnlyNearer === false || this.runsOnDoubts * RUNS_FOR_ONE_DOUBT < runner.runs)
    ) {
      const before = runner.runs;
      this.note(scenario, runner.examine(scenario));
      this.runsOnDoubts += runner.runs - before;
    }
    return result;
  }

  private note(scenario: Scenario, faults: readonly Fault[]): void {
    for (const fault of faults) {
      if (!this.faultIds.has(fault.id)) this.sightings.push({ fault, scenario });
      this.faultIds.add(fault.id);
    }
  }

  private keep(scenario: Scenario, { ending }: Run): Specimen | undefined {
    const features = [...this.runner.probe.news];
    const trimmed = trim(this.runner, scenario, features);
    const completes = (trimmed.ending ?? ending) === "completed";
    const kept = this.corpus.add({ scenario: trimmed.scenario, features, completes, isOnlyNearer: false });
    if (kept !== undefined && deservesStudy(kept)) this.discoveries.push(kept);
    return kept;
  }
}

/** One thread's part of a search. */
export class Explorer {
  readonly runner: Runner;
  readonly corpus: Corpus;
  private readonly faults: Fault[] = [];

  constructor(subject: Subject) {
    this.runner = new Runner(subject);
    this.corpus = new Corpus(this.runner.probe);
  }

  /** Gives the specimens that were new to it. */
  hear({ specimens, faults }: News): (Specimen | undefined)[] {
    this.faults.push(...faults);
    return specimens.map((specimen) => this.corpus.add(specimen));
  }

  /** Leaves the corpus as it was: what the batch has found counts only once it comes back as news. */
  explore(batch: Batch): BatchResult {
    const { runner, corpus } = this;
    const size = corpus.specimens.length;
    runner.runs = runner.packets = 0;
    // What was run between two batches is not counted.
    runner.oracle?.takeTallies();
    const expedition = new Expedition(runner, corpus, batch, this.faults);
    try {
      expedition.explore();
    } catch (error) {
      if (error !== BATCH_IS_OVER) throw error;
    }
    const { studied, unstudied, sightings } = expedition;
    const specimens = corpus
      .takeBack(size)
      .map((specimen) => ({ ...specimen, isStudied: studied.has(specimen) }));
    return {
      specimens,
      unstudied,
      sightings,
      runs: runner.runs,
      packets: runner.packets,
      tallies: runner.oracle?.takeTallies() ?? [],
    };
  }
}
