import type { PlannedFile } from "../plan.js";
import type { FileEvent, SuiteEvent } from "../run-file.js";
import { Lane, type LaneSetting } from "./lane.js";

/** With a job in waiting, a worker need not idle while its results are read. */
const JOBS_PER_LANE = 3;
/** How far the workers may run ahead of a slow test. What they have finished waits in memory. */
const MOST_FILES_AHEAD = 2000;

/** Runs files on worker threads, and tells what happens in the files' order. */
export class Pool {
  private readonly lanes: readonly Lane[];
  /** What has been heard of each file that is handed out, and not yet passed on. */
  private readonly heard = new Map<PlannedFile, FileEvent[]>();
  private handedOut = 0;
  private wake: (() => void) | undefined;

  constructor(
    private readonly files: readonly PlannedFile[],
    jobs: number,
    setting: LaneSetting,
  ) {
    this.lanes = Array.from({ length: jobs }, () => new Lane(setting, this.hear.bind(this)));
  }

  /** After `signal`, it gives the results that are known, and ends. */
  async *run(signal: AbortSignal): AsyncGenerator<SuiteEvent> {
    const stop = () => {
      this.close();
      this.wake?.();
    };
    signal.addEventListener("abort", stop);
    try {
      for (const planned of this.files) {
        if (!signal.aborted) this.handOut();
        yield* this.eventsOf(planned, signal);
        this.heard.delete(planned);
      }
    } finally {
      signal.removeEventListener("abort", stop);
      this.close();
    }
  }

  private async *eventsOf(planned: PlannedFile, signal: AbortSignal): AsyncGenerator<SuiteEvent> {
    const waiting = this.heard.get(planned) ?? [];
    while (waiting.length > 0 || !signal.aborted) {
      if (waiting.length === 0) await new Promise<void>((resolve) => (this.wake = resolve));
      for (const event of waiting.splice(0)) {
        yield { ...event, planned };
        if (event.kind === "end") return;
      }
    }
  }

  private hear(planned: PlannedFile, event: FileEvent): void {
    if (event.kind === "begin") return;
    this.heard.get(planned)?.push(event);
    if (event.kind === "end") this.handOut();
    this.wake?.();
  }

  private handOut(): void {
    while (this.heard.size < MOST_FILES_AHEAD) {
      const planned = this.files[this.handedOut];
      const lane = this.lanes.reduce((idlest, other) => (other.load < idlest.load ? other : idlest));
      // Near the end, a job that waits behind a slow one would leave another worker idle.
      const isNearEnd = this.files.length - this.handedOut <= this.lanes.length * JOBS_PER_LANE;
      if (planned === undefined || lane.load >= (isNearEnd ? 1 : JOBS_PER_LANE)) return;
      this.handedOut++;
      this.heard.set(planned, []);
      lane.add(planned);
    }
  }

  private close(): void {
    for (const lane of this.lanes) lane.close();
  }
}
