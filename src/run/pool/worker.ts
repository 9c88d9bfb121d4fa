// The entry point of a worker thread.
import { on } from "node:events";
import { parentPort, workerData } from "node:worker_threads";
import { present } from "../../base/invariant.js";
import { FileRunner, type RunOptions } from "../run-file.js";
import type { Job, WorkerMessage } from "./protocol.js";

async function serve(): Promise<void> {
  const port = present(parentPort ?? undefined, "a worker's port");
  const say = (message: WorkerMessage) => port.postMessage(message);
  const runner = new FileRunner(workerData as RunOptions);
  say({ kind: "ready" });
  for await (const [job] of on(port, "message")) {
    const { planned, skip } = job as Job;
    for await (const event of runner.run(planned, skip)) say(event);
  }
}

void serve();
