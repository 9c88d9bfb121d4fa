import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ChangeTracker } from "../run/changes.js";
import { discover } from "../run/discover.js";
import { planFiles } from "../run/plan.js";
import type { TestResult } from "../run/result.js";
import type { SuiteEvent } from "../run/run-file.js";
import type { RunFlags } from "./run-flags.js";
import { runRound } from "./run-round.js";
import { standardError } from "./streams.js";

const SHORTEST_REST_MS = 200;
/** Looking at a large suite takes no more than a tenth of the time. */
const REST_PER_LOOK = 10;

/** A test that could not be loaded waits for the files that its errors name, and for new files beside those. */
function awaitedBy({ status, file, diagnostics }: TestResult, flags: RunFlags): string[] {
  if (status !== "error") return [];
  const files = [file, ...diagnostics.flatMap((diagnostic) => diagnostic.file ?? [])];
  return [...files, ...files.map((named) => path.dirname(named)), ...(flags.I ?? [])];
}

class Watcher {
  private readonly changes = new ChangeTracker();

  constructor(
    private readonly paths: readonly string[],
    private readonly flags: RunFlags,
    private readonly signal: AbortSignal,
  ) {}

  /** Runs the tests that are new or outdated, and says whether there were any. */
  async catchUp(): Promise<boolean> {
    const startedAt = Date.now();
    const { files: found } = discover(this.paths);
    const outdated = this.changes.outdated(found.map(({ file }) => file));
    if (outdated.size === 0) return false;
    // This stays so for what is only a part of a test.
    for (const file of outdated) this.changes.note(file, [file], startedAt);

    const suite = planFiles(found, this.flags.program);
    const files = suite.filter(({ file }) => outdated.has(file));
    if (files.length === 0) return false;

    let awaited: string[] = [];
    const observe = (event: SuiteEvent) => {
      if (event.kind === "result") awaited.push(...awaitedBy(event.result, this.flags));
      if (event.kind !== "end") return;
      const { file, program = file } = event.planned;
      this.changes.note(file, new Set([file, program, ...event.inputs, ...awaited]), startedAt);

      awaited = [];
    };
    await runRound({ suite, files, signal: this.signal, observe }, this.flags);
    return true;
  }
}

/** Runs the tests, and each again whenever a file that it depends on changes, until `signal`. */
export async function watch(paths: readonly string[], flags: RunFlags, signal: AbortSignal): Promise<void> {
  const watcher = new Watcher(paths, flags, signal);
  while (!signal.aborted) {
    const before = performance.now();
    const ran = await watcher.catchUp();
    if (ran && !signal.aborted) standardError.write("\nwatching for changes; Ctrl-C ends\n\n");
    const rest = ran ? 0 : (performance.now() - before) * REST_PER_LOOK;
    await sleep(Math.max(SHORTEST_REST_MS, rest), undefined, { signal }).catch(() => undefined);
  }
}
