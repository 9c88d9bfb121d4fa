import { availableParallelism } from "node:os";
import { sum } from "../base/collections.js";
import { Deadline } from "./deadline.js";
import type { PlannedFile } from "./plan.js";
import { FileRunner, type LocalOptions, type RunOptions, type SuiteEvent } from "./run-file.js";
import { sizeOf } from "./survey.js";

export interface SuiteOptions extends Pick<LocalOptions, "target" | "ledger"> {
  /** The file that a worker thread runs. Without it, all runs in this thread. */
  readonly workerScript?: string;
  /** The most worker threads. */
  readonly jobs?: number;
  /** For each test. If it is given, tests run where they can be stopped whatever they do. */
  readonly timeoutMs?: number;
  /** Ends the run early. The results that are known by then are still given. */
  readonly signal?: AbortSignal;
}

export const DEFAULT_TIMEOUT_MS = 60_000;

// Rough costs in milliseconds. A worker has to earn its start, and warming up its own copy of the code.
const MS_PER_FILE = 1;
const MS_PER_PROGRAM = 15;
const BYTES_PER_MS = 2000;
const MS_PER_WORKER = 400;

/** How many workers make the run quickest. With none, it stays in this thread. */
function countWorkers(files: readonly PlannedFile[], { jobs, timeoutMs }: SuiteOptions): number {
  const fewest = timeoutMs === undefined ? 0 : 1;
  if (files.length <= 1) return fewest;
  const programs = [...new Set(files.flatMap(({ program }) => program ?? []))];
  const sizes = [...files.map(({ bytes }) => bytes), ...programs.map(sizeOf)];
  const bytes = sum(sizes);
  const work = files.length * MS_PER_FILE + programs.length * MS_PER_PROGRAM + bytes / BYTES_PER_MS;
  const worthwhile = Math.floor(work / MS_PER_WORKER);
  return Math.max(fewest, Math.min(worthwhile, files.length, jobs ?? availableParallelism()));
}

async function* runHere(
  files: readonly PlannedFile[],
  options: RunOptions,
  { target, ledger, timeoutMs = DEFAULT_TIMEOUT_MS }: SuiteOptions,
  signal: AbortSignal,
): AsyncGenerator<SuiteEvent> {
  const deadline = new Deadline(timeoutMs, signal);
  const runner = new FileRunner(options, { target, ledger, afterPacket: () => deadline.afterPacket() });
  for (const planned of files) {
    for await (const event of runner.run(planned)) {
      // A test that was cut short has no result.
      if (signal.aborted) return;
      if (event.kind === "begin") deadline.restart(planned.file);
      else yield { ...event, planned };
      await deadline.pause();
    }
  }
}

/** Tells of each test's result and each file's end, in an order that does not depend on the number of jobs. */
export async function* runSuite(
  files: readonly PlannedFile[],
  options: RunOptions,
  suite: SuiteOptions = {},
): AsyncGenerator<SuiteEvent> {
  const {
    workerScript: script,
    timeoutMs = DEFAULT_TIMEOUT_MS,
    signal = new AbortController().signal,
  } = suite;
  // One ledger has to see every golden, and an external switch runs one test at a time.
  const isLocal = script === undefined || suite.ledger !== undefined || suite.target !== undefined;
  const workers = isLocal ? 0 : countWorkers(files, suite);
  if (script === undefined || workers === 0) return yield* runHere(files, options, suite, signal);
  const { Pool } = await import("./pool/pool.js");
  yield* new Pool(files, workers, { script, options, timeoutMs }).run(signal);
}
