import type { PlannedFile } from "../plan.js";
import type { FileEvent } from "../run-file.js";

/** Asks a worker to run a file's tests, leaving out the first `skip`. */
export interface Job {
  readonly planned: PlannedFile;
  readonly skip: number;
}

/** A worker takes its jobs in order, so what it says is about the oldest one that has not ended. */
export type WorkerMessage = FileEvent | { readonly kind: "ready" };
