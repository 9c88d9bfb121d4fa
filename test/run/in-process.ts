import path from "node:path";
import { loadProgram } from "../../src/run/programs.js";
import type { TestResult } from "../../src/run/result.js";
import { runTest, type TestSetting } from "../../src/run/run-test.js";
import { parseScript } from "../../src/script/read-script.js";
import { resolveScript } from "../../src/script/resolve-script.js";
import { EmbeddedTarget } from "../../src/target/embedded/embedded-target.js";
import { folderWith, PROGRAM, type Files } from "../cli/command.js";

export type Run = (text: string, setting?: Partial<TestSetting>) => Promise<TestResult[]>;

/** Runs STF texts as the file t.stf beside t.p4, which is `PROGRAM` unless `files` has another. */
export function runnerWith(files: Files = {}): Run {
  const folder = folderWith({ "t.p4": PROGRAM, ...files });
  const file = path.join(folder, "t.stf");
  const { pipeline } = loadProgram({ path: path.join(folder, "t.p4") }, { includePaths: [], defines: [] });
  const target = new EmbeddedTarget();
  return async (text, setting) => {
    const results = [];
    for (const test of resolveScript(parseScript({ path: file, text }), pipeline).tests) {
      results.push(await runTest(test, { file, pipeline, target, namedPortsOnly: false, ...setting }));
    }
    return results;
  };
}

/** Each failure and diagnostic on one line, or the status if there is none. */
export function outcomesOf(results: readonly TestResult[]): string[] {
  return results.flatMap(({ status, failures, diagnostics }) => {
    const lines = failures.map(({ at, message, differences, details }) => {
      const fields = differences.map(({ field, expected, actual }) => `${field} ${expected}, got ${actual}`);
      return [`${at.line} ${message}`, ...fields, ...details].join("; ");
    });
    lines.push(...diagnostics.map(({ line, message }) => `${status}: ${line} ${message}`));
    return lines.length > 0 ? lines : [status];
  });
}
