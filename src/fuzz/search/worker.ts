// The entry point of a thread that explores.
import { parentPort, workerData } from "node:worker_threads";
import { loadSubject, type SubjectFiles } from "../subject.js";
import type { Assignment } from "./crew.js";
import { Explorer } from "./explorer.js";

const explorer = new Explorer(loadSubject(workerData as SubjectFiles).subject);

parentPort?.on("message", ({ news, batches }: Assignment) => {
  for (const item of news) explorer.hear(item);
  parentPort?.postMessage(batches.map((batch) => explorer.explore(batch)));
});
