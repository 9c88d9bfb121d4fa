import path from "node:path";
import { errorAt } from "../base/diagnostics.js";
import type { Summary } from "../report/reporter.js";
import { CoverageTally } from "../run/coverage/tally.js";
import type { GoldenLedger } from "../run/goldens/ledger.js";
import type { PlannedFile } from "../run/plan.js";
import type { TestResult } from "../run/result.js";
import type { SuiteEvent } from "../run/run-file.js";
import { DEFAULT_TIMEOUT_MS, runSuite } from "../run/run-suite.js";
import type { Target } from "../target/target.js";
import { applyCoverageFlags, wantsCoverage } from "./coverage.js";
import { ProgressBar } from "./progress.js";
import { reportResults } from "./report-results.js";
import { runOptionsOf, type RunFlags } from "./run-flags.js";
import { complain } from "./streams.js";
import { withTarget } from "./target-flag.js";

export interface Round {
  /** All the files of the suite, and those of them to run. */
  readonly suite: readonly PlannedFile[];
  readonly files: readonly PlannedFile[];
  readonly signal: AbortSignal;
  readonly observe?: (event: SuiteEvent) => void;
}

async function ledgerFor(suite: readonly PlannedFile[]): Promise<GoldenLedger> {
  const { GoldenLedger } = await import("../run/goldens/ledger.js");
  const { inputsOf } = await import("../run/goldens/inputs.js");
  return new GoldenLedger(inputsOf(suite));
}

/** Follows a run, and knows afterwards what its report has to end with. */
class RoundTracker {
  readonly coverage = new CoverageTally();
  /** Of each result's file. */
  readonly positions: number[] = [];
  stopped: Summary["stopped"];

  constructor(
    private readonly round: Round,
    private readonly bail: boolean,
  ) {}

  async *results(events: AsyncIterable<SuiteEvent>): AsyncGenerator<TestResult> {
    const progress = new ProgressBar(this.round.files.length);
    progress.show();
    for await (const event of events) {
      this.round.observe?.(event);
      if (event.kind === "end") progress.countFile();
      if (event.kind === "result") {
        const hasFailed = event.result.status === "failed" || event.result.status === "error";
        for (const item of event.coverage ?? []) this.coverage.add(item);
        this.positions.push(event.planned.position);
        if (hasFailed) progress.countFailure();
        progress.hide();
        yield event.result;
        if (hasFailed && this.bail) {
          this.stopped = "bail";
          return;
        }
      }
      progress.show();
    }
    progress.hide();
    if (this.round.signal.aborted) this.stopped = "interrupt";
  }
}

async function runOn(target: Target | undefined, round: Round, flags: RunFlags): Promise<void> {
  const { shard, grep } = flags;
  const options = runOptionsOf(flags);
  const events = runSuite(round.files, options, {
    workerScript: path.join(__dirname, "run-worker.cjs"),
    target,
    jobs: flags.jobs,
    timeoutMs: flags.timeout,
    ledger: flags.update ? await ledgerFor(round.suite) : undefined,
    signal: round.signal,
  });
  const suite = shard && (await import("../run/shard.js")).fingerprintSuite(round.suite, options);
  const tracker = new RoundTracker(round, flags.bail ?? false);
  const coverage = () => (wantsCoverage(flags) ? tracker.coverage.items() : undefined);
  await reportResults(tracker.results(events), flags.reporter, "test", () => ({
    coverage: coverage(),
    shard: shard && suite ? { ...shard, suite, positions: tracker.positions } : undefined,
    stopped: tracker.stopped,
  }));
  if (tracker.stopped !== undefined) return;
  if (grep && !shard && tracker.positions.length === 0) {
    complain([errorAt(undefined, `no test matches --grep '${grep.source}'`)]);
  }
  if (wantsCoverage(flags)) applyCoverageFlags(tracker.coverage.items(), flags);
}

/** Runs some files and reports on them. */
export function runRound(round: Round, flags: RunFlags): Promise<void> {
  if (flags.target === undefined) return runOn(undefined, round, flags);
  const options = { signal: round.signal, testTimeoutMs: flags.timeout ?? DEFAULT_TIMEOUT_MS };
  return withTarget(flags.target, options, (target) => runOn(target, round, flags));
}
