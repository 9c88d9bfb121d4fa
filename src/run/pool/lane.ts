import { Worker } from "node:worker_threads";
import { errorAt, type Diagnostic } from "../../base/diagnostics.js";
import { timeoutError } from "../deadline.js";
import type { PlannedFile } from "../plan.js";
import { resultOf } from "../result.js";
import type { FileEvent, RunOptions } from "../run-file.js";
import type { Job, WorkerMessage } from "./protocol.js";

export interface LaneSetting {
  /** The file that a worker runs. */
  readonly script: string;
  readonly options: RunOptions;
  readonly timeoutMs: number;
}

function crashError(file: string, error: NodeJS.ErrnoException | undefined): Diagnostic {
  if (error?.code === "ERR_WORKER_OUT_OF_MEMORY") {
    return errorAt(
      file,
      "the test ran out of memory",
      "give Node more with NODE_OPTIONS=--max-old-space-size=MB",
    );
  }
  return errorAt(file, `the test's worker crashed${error === undefined ? "" : `: ${error.message}`}`);
}

/**
 * One worker thread and the jobs that wait for it. If the worker hangs or dies, the test that it was on gets an
 * error, and a new worker goes on from the next test. The pool packages cannot do that within one task.
 */
export class Lane {
  private readonly jobs: Job[] = [];
  private worker: Worker | undefined;
  private timer: NodeJS.Timeout | undefined;
  /** The test of the first job that is running. Absent while the job's file and program are loaded. */
  private running: { readonly index: number; readonly name?: string } | undefined;

  constructor(
    private readonly setting: LaneSetting,
    private readonly tell: (planned: PlannedFile, event: FileEvent) => void,
  ) {}

  get load(): number {
    return this.jobs.length;
  }

  add(planned: PlannedFile): void {
    const job = { planned, skip: 0 };
    this.jobs.push(job);
    if (this.worker === undefined) return this.start();
    this.worker.postMessage(job);
    if (this.jobs.length === 1) this.restartTimer();
  }

  close(): void {
    clearTimeout(this.timer);
    void this.worker?.terminate();
    this.worker = undefined;
  }

  private start(): void {
    const worker = new Worker(this.setting.script, { workerData: this.setting.options });
    let cause: Error | undefined;
    // A worker that has been given up may still have messages on their way.
    const isCurrent = () => this.worker === worker;
    worker.on("message", (message: WorkerMessage) => isCurrent() && this.hear(message));
    worker.on("error", (error: Error) => (cause = error));
    worker.on("exit", () => isCurrent() && this.giveUp((file) => crashError(file, cause)));
    this.worker = worker;
    for (const job of this.jobs) worker.postMessage(job);
  }

  private hear(message: WorkerMessage): void {
    const [job] = this.jobs;
    if (message.kind === "begin") this.running = message;
    if (message.kind === "end") {
      this.jobs.shift();
      this.running = undefined;
    }
    this.restartTimer();
    if (job !== undefined && message.kind !== "ready") this.tell(job.planned, message);
  }

  private restartTimer(): void {
    const { timeoutMs } = this.setting;
    clearTimeout(this.timer);
    if (this.jobs.length === 0 || timeoutMs === Infinity) return;
    this.timer = setTimeout(() => this.giveUp((file) => timeoutError(file, timeoutMs)), timeoutMs);
  }

  private giveUp(explain: (file: string) => Diagnostic): void {
    const { running } = this;
    this.close();
    this.running = undefined;
    const job = this.jobs.shift();
    if (job === undefined) return;

    const { planned } = job;
    const goesOn = running?.name !== undefined;
    if (goesOn) this.jobs.unshift({ planned, skip: running.index + 1 });
    if (this.jobs.length > 0) this.start();
    const result = { ...resultOf(planned.file, "error", [explain(planned.file)]), name: running?.name };
    this.tell(planned, { kind: "result", result });
    if (!goesOn) this.tell(planned, { kind: "end", inputs: [] });
  }
}
