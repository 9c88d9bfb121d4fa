import path from "node:path";
import { FileRunner, type RunOptions } from "../../src/run/run-file.js";
import type { TestResult } from "../../src/run/result.js";
import { folderWith, PROGRAM, type Files } from "../cli/command.js";

/** Runs a file of tests as the command does, but in this process. */
export async function resultsOf(file: string, options: Partial<RunOptions> = {}): Promise<TestResult[]> {
  const runner = new FileRunner({ includePaths: [], defines: [], ...options });
  const results: TestResult[] = [];
  for await (const event of runner.run({ file, position: 0, lastUse: 0 })) {
    if (event.kind === "result") results.push(event.result);
  }
  return results;
}

/** The status and messages of t.stf, whose program is `PROGRAM` unless `files` has a t.p4. */
export async function outcomeOf(files: Files): Promise<string> {
  const results = await resultsOf(path.join(folderWith({ "t.p4": PROGRAM, ...files }), "t.stf"));
  const lines = results.flatMap(({ status, diagnostics, failures }) => [
    status,
    ...[...diagnostics, ...failures].map(({ message, hint }) => `${message}; ${hint ?? ""}`),
  ]);
  return lines.join("\n");
}
