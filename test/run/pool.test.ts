import path from "node:path";
import { expect, test } from "vitest";
import { runSuite } from "../../src/run/run-suite.js";
import { folderWith } from "../cli/command.js";

/** Each file has the tests "first" and "second". The worker dies in the first test of b.stf. */
function workerThat(dies: string): string {
  return `const { parentPort } = require("node:worker_threads");
parentPort.on("message", async ({ planned: { file }, skip }) => {
  for (const [index, name] of [...["first", "second"].entries()].slice(skip)) {
    parentPort.postMessage({ kind: "begin", index, name });
    if (file === "b.stf" && name === "first") { ${dies} }
    parentPort.postMessage({ kind: "result", result: { file, name, status: "passed", diagnostics: [] } });
  }
  parentPort.postMessage({ kind: "end", inputs: [] });
});`;
}

const OUT_OF_MEMORY = `throw Object.assign(new Error(), { code: "ERR_WORKER_OUT_OF_MEMORY" });`;

test.each([
  ["process.exit(0);", "the test's worker crashed"],
  [`throw new Error("broken");`, "the test's worker crashed: broken"],
  [OUT_OF_MEMORY, "the test ran out of memory"],
])("a worker that ends with %s costs one test", async (dies, cause) => {
  const workerScript = path.join(folderWith({ "worker.cjs": workerThat(dies) }), "worker.cjs");
  const files = ["a.stf", "b.stf", "c.stf"].map((file, position) => ({
    file,
    position,
    lastUse: 2,
    bytes: 1,
  }));
  const options = { includePaths: [], defines: [] };
  const outcomes: string[] = [];
  for await (const event of runSuite(files, options, { workerScript, jobs: 1, timeoutMs: 30_000 })) {
    if (event.kind !== "result") continue;
    const { file, name, status, diagnostics } = event.result;
    outcomes.push(`${file} ${name}: ${diagnostics[0]?.message ?? status}`);
  }
  expect(outcomes).toEqual([
    "a.stf first: passed",
    "a.stf second: passed",
    `b.stf first: ${cause}`,
    "b.stf second: passed",
    "c.stf first: passed",
    "c.stf second: passed",
  ]);
});
