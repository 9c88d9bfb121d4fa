import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { SubjectFiles } from "../subject.js";
import type { Batch, BatchResult, News } from "./explorer.js";

export interface CrewSetting {
  /** The file that a worker thread runs. */
  readonly script: string;
  readonly files: SubjectFiles;
  /** How many threads work beside the main one. */
  readonly size: number;
}

/** What a worker is sent. It answers with one result for each batch. */
export interface Assignment {
  readonly news: readonly News[];
  readonly batches: readonly Batch[];
}

/** The threads that explore beside the main one. Each keeps a corpus, so they cannot be a pool of equals. */
export class Crew {
  private readonly members: { readonly worker: Worker; heard: number }[] = [];

  constructor(private readonly setting: CrewSetting) {}

  /** `history` is all the news so far. A thread starts with its first assignment. */
  async explore(index: number, history: readonly News[], batches: readonly Batch[]): Promise<BatchResult[]> {
    const { script, files } = this.setting;
    const member = (this.members[index] ??= { worker: new Worker(script, { workerData: files }), heard: 0 });
    member.worker.postMessage({ news: history.slice(member.heard), batches } satisfies Assignment);
    member.heard = history.length;
    const [results] = await once(member.worker, "message");
    return results as BatchResult[];
  }

  close(): void {
    for (const { worker } of this.members) void worker.terminate();
  }
}
