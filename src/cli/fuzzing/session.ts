import { availableParallelism } from "node:os";
import path from "node:path";
import { CorpusFolder } from "../../fuzz/files/corpus-folder.js";
import { readSeeds } from "../../fuzz/files/seeds.js";
import { mixSeeds } from "../../fuzz/scenarios/dice.js";
import type { Scenario } from "../../fuzz/scenarios/scenario.js";
import type { Sighting } from "../../fuzz/search/explorer.js";
import { Search } from "../../fuzz/search/search.js";
import { loadSubject, type Subject, type SubjectFiles } from "../../fuzz/subject.js";
import { requireTestFiles } from "../../run/discover.js";
import type { SearchFlags } from "../fuzz.js";
import { catchInterrupt } from "../interrupt.js";
import { complain } from "../streams.js";
import { Progress } from "./progress.js";

const DEFAULT_TIME_MS = 10_000;
/** A run that is killed loses no more of its corpus than this. */
const SAVING_PERIOD_MS = 30_000;

function seedsFrom(paths: readonly string[], subject: Subject): Scenario[] {
  return requireTestFiles(paths).flatMap((file) => readSeeds(file, subject));
}

/** A search as the command line asks for it: with its seeds, threads, corpus folder and progress. */
export class Session {
  readonly search: Search;
  readonly progress: Progress;
  private readonly folder: CorpusFolder | undefined;
  /** The specimens before this one are in the folder. */
  private saved = 0;
  private savedAt = Date.now();

  constructor(files: SubjectFiles, flags: SearchFlags) {
    const { runs, time = DEFAULT_TIME_MS, shard, jobs = availableParallelism() } = flags;
    const { subject, warnings } = loadSubject(files);
    complain(warnings);
    this.folder = flags.corpus === undefined ? undefined : new CorpusFolder(flags.corpus, subject);
    const earlier = this.folder?.read();
    complain(earlier?.warnings ?? []);
    const seeds = [...(earlier?.scenarios ?? []), ...seedsFrom(flags.from ?? [], subject)];

    this.search = new Search(subject, {
      seed:
        shard === undefined || shard.count === 1
          ? flags.seed
          : mixSeeds(flags.seed, shard.index, shard.count),
      runs: runs && Math.ceil(runs / (shard?.count ?? 1)),
      deadline: runs === undefined ? Date.now() + time : undefined,
      seeds,
      crew: { script: path.join(__dirname, "fuzz-worker.cjs"), files, size: jobs - 1 },
      signal: catchInterrupt(),
      onProgress: () => {
        this.progress.update();
        if (Date.now() - this.savedAt >= SAVING_PERIOD_MS) this.save();
      },
    });
    this.progress = new Progress(this.search);
  }

  async *sightings(): AsyncGenerator<Sighting> {
    try {
      yield* this.search.sightings();
    } finally {
      this.progress.clear();
    }
    this.save();
  }

  private save(): void {
    const { corpus } = this.search;
    this.folder?.add(corpus.slice(this.saved).map(({ scenario }) => scenario));
    this.saved = corpus.length;
    this.savedAt = Date.now();
  }
}
