import { readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import type { Summary } from "../../src/report/reporter.js";
import { resultOf, type TestResult } from "../../src/run/result.js";
import { AWKWARD, jsonReport, resultsWith } from "../report/samples.js";
import { folderWith, PROGRAM, ROOT, stf } from "./command.js";

const PASSED = resultOf("t.stf", "passed", []);
const ITEM = { file: "t.p4", line: 1, column: 1, kind: "statement", label: "", count: 1 } as const;

function shard(
  index: number,
  count: number,
  summary: Summary = {},
  results: TestResult[] = [PASSED],
  suite = "s",
) {
  return jsonReport(results, {
    shard: { index, count, suite, positions: results.map(() => index) },
    ...summary,
  });
}

function merge(reports: readonly string[], ...flags: string[]) {
  const files = Object.fromEntries(reports.map((report, index) => [`${index + 1}.json`, report]));
  const folder = folderWith(files);
  return { ...stf(folder, "merge", ...Object.keys(files), ...flags), folder };
}

test("a report comes through unchanged, whatever its text", () => {
  const report = jsonReport(resultsWith(AWKWARD), {
    coverage: [ITEM],
    sources: new Map([["t.p4", AWKWARD]]),
  });
  expect(merge([report], "--reporter", "json")).toMatchObject({ status: 2, stdout: report });
});

test("shards are put in the suite's order, and their coverage is summed", () => {
  const results = resultsWith("text").slice(0, 2);
  const never = { ...ITEM, line: 2, count: 0 };
  const shards = [
    shard(3, 3, { coverage: [ITEM] }),
    shard(1, 3, { coverage: [ITEM, never] }, results),
    shard(2, 3, { coverage: [] }, []),
  ];
  const whole = jsonReport([...results, PASSED], { coverage: [{ ...ITEM, count: 2 }, never] });
  const run = merge(shards, "--reporter", "json", "--lcov", "lcov.info");
  expect(run).toMatchObject({ status: 1, stdout: whole });
  expect(readFileSync(path.join(run.folder, "lcov.info"), "utf8")).toContain("DA:1,2\nDA:2,0\n");
});

test("four shards, merged, equal one whole run in every format", () => {
  const bodies = [
    'test "right" {\npacket 0 01fe\nexpect 1 01fe\n}\ntest "wrong" {\npacket 0 0101\nexpect 1 0102\n}',
    "add t value:1 to(port:2)\npacket 0 0101\nexpect 1 0101",
    "packet 0 01ff",
    "nonsense",
  ];
  const tests = [...bodies, ...bodies].map((body, index) => [`${index}.stf`, body]);
  const folder = folderWith({ "t.p4": PROGRAM, ...Object.fromEntries(tests) });
  const formats = ["terminal", "json", "junit", "tap", "github", "html"];
  const report = (to: string, ...args: string[]) => {
    const flags = formats.flatMap((name) => ["--reporter", `${name}=${to}/${name}`]);
    const run = stf(folder, ...args, ...flags, "--lcov", `${to}/lcov`);
    return {
      ...run,
      files: [...formats, "lcov"].map((name) => readFileSync(path.join(folder, to, name), "utf8")),
    };
  };
  const whole = report("whole", "run");
  expect(whole.stdout).toContain("10 tests: 2 passed, 6 failed, 2 errors");
  expect(JSON.parse(whole.files[1] ?? "").tests[0].packets).toHaveLength(1);

  const shards = [4, 2, 1, 3].map((index) => {
    stf(
      folder,
      "run",
      "--shard",
      `${index}/4`,
      "--coverage",
      "--traces",
      "--reporter",
      `json=shards/${index}`,
    );
    return `shards/${index}`;
  });
  rmSync(path.join(folder, "t.p4"));
  expect(report("merged", "merge", ...shards)).toEqual(whole);
});

test("--min-coverage judges the sum, and refuses reports without coverage", () => {
  const shards = [
    shard(1, 2, { coverage: [ITEM] }),
    shard(2, 2, { coverage: [{ ...ITEM, line: 2, count: 0 }] }),
  ];
  expect(merge(shards, "--min-coverage", "50").status).toBe(0);
  expect(merge(shards, "--min-coverage", "51").status).toBe(1);
  expect(merge([shard(1, 1)], "--min-coverage", "1")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("has no coverage"),
  });
});

function sourceOf(text: string): Summary {
  return { coverage: [ITEM], sources: new Map([["t.p4", text]]) };
}

test.each([
  ["shard 2/3 is missing", [shard(1, 3), shard(3, 3)]],
  ["and 999999989 more are missing", [shard(1, 1e9)]],
  ["2.json: error: shard 1/2 is repeated", [shard(1, 2), shard(1, 2), shard(2, 2)]],
  ["2.json: error: this is one of 3 shards", [shard(1, 2), shard(2, 3)]],
  ["of another suite", [shard(1, 2), shard(2, 2, {}, [PASSED], "other")]],
  ["2.json: error: this is the report of a whole run", [shard(1, 1), jsonReport([PASSED])]],
  ["has no coverage, unlike", [shard(1, 2, { coverage: [] }), shard(2, 2)]],
  ["another version of 't.p4'", [shard(1, 2, sourceOf("a")), shard(2, 2, sourceOf("b"))]],
  ["there is no shard 3/2", [shard(1, 2), shard(2, 2), shard(3, 2)]],
  ["the shard had 1 results, but the report lists 0", [shard(1, 1).replace(/\n.*\n/, "")]],
  ["no test found", [shard(1, 1, {}, [])]],
  ["this report is empty", [""]],
  ["this is not valid JSON", [shard(1, 1).slice(0, -9)]],
  ["1.json: error: the JSON is nested too deeply", ["[".repeat(100_000)]],
  ["nested too deeply", [`{"version":1,"tests":${"[".repeat(100_000)}${"]".repeat(100_000)}}`]],
  ["this JSON is no report", ["[]"]],
  ["1.json:1:12: error: version 2", [shard(1, 1).replace('"version":1', '"version":2')]],
  ["1.json:2:26: error: 'tests.0.status' must be one of", [shard(1, 1).replace("passed", "fine")]],
  ["cannot be 'passed'", [jsonReport(resultsWith("text")).replace('"failed"', '"passed"')]],
])("refuses: %s", (message, reports) => {
  expect(merge(reports)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});

test("a stopped shard is an error, and what it ran is still reported", () => {
  expect(merge([shard(1, 2), shard(2, 2, { stopped: "bail" })])).toMatchObject({
    status: 2,
    stdout: expect.stringContaining("2 tests: 2 passed\nthe run stopped"),
    stderr: expect.stringContaining("2.json: error: the run stopped"),
  });
});

// These files are never written again: they stand for the reports that users have stored.
test.each(["version-1.json", "version-1-fewest-fields.json"])("%s opens, and loses nothing", (name) => {
  const file = path.join(ROOT, "fixtures/reports", name);
  const stored = JSON.parse(readFileSync(file, "utf8"));
  delete stored.shard;
  const run = stf(ROOT, "merge", file, "--reporter", "json");
  expect(run.status).toBe(2);
  expect(JSON.parse(run.stdout)).toMatchObject(stored);
});
