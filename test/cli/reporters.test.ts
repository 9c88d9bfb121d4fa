import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { folderWith, PROGRAM, stf } from "./command.js";

const FILES = { "t.p4": PROGRAM, "t.stf": "packet 0 0101\nexpect 1 0102\n" };

function reporters(...choices: string[]): string[] {
  return choices.flatMap((choice) => ["--reporter", choice]);
}

test("reports go to files while the terminal still prints", () => {
  const folder = folderWith(FILES);
  const run = stf(folder, "run", ...reporters("junit=out/a=b.xml", "tap=out/t.tap", "terminal=out/t.txt"));
  expect(run).toMatchObject({ status: 1, stdout: expect.stringContaining("FAIL t.stf:2"), stderr: "" });
  expect(readdirSync(path.join(folder, "out")).sort()).toEqual(["a=b.xml", "t.tap", "t.txt"]);
  expect(readFileSync(path.join(folder, "out/t.txt"), "utf8")).toBe(run.stdout);
  expect(readFileSync(path.join(folder, "out/a=b.xml"), "utf8")).toContain("h.value expected 2, got 1");
});

test("a reporter without a file has standard output to itself, in stf check too", () => {
  const run = stf(folderWith(FILES), "check", "t.p4", ...reporters("json=r.json", "tap"));
  expect(run.stdout).toBe("TAP version 13\nok 1 - t.p4\n# 1 program: 1 passed\n1..1\n");
});

test.each([
  [["json", "tap"], "already writes to standard output"],
  [["json=r", "tap=./r"], "already writes to that file"],
  [["json="], "Name a file"],
  [["junit=t.stf"], "would be written over"],
])("%j is wrong usage", (choices, message) => {
  const run = stf(folderWith(FILES), "run", ...reporters(...choices));
  expect(run).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});

test("a report that cannot be written is an error, and the others are still written", () => {
  const folder = folderWith(FILES);
  const run = stf(folder, "check", "t.p4", ...reporters("junit=t.stf/r.xml", "json=r.json"));
  expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining("cannot write 't.stf/r.xml'") });
  expect(readdirSync(folder).sort()).toEqual(["r.json", "t.p4", "t.stf"]);
});

test("--traces keeps the first packets, and those behind failures", () => {
  const lines = Array.from(
    { length: 30 },
    (_, index) => `packet 0 01${index + 10}\nexpect 1 01${index + 10}`,
  );
  const text = lines.join("\n").replace("expect 1 0135", "expect 1 0199");
  const run = stf(folderWith({ ...FILES, "t.stf": text }), "run", "--traces", ...reporters("json"));
  const [{ packets, omittedPackets }] = JSON.parse(run.stdout).tests;
  expect(packets.slice(-2)).toMatchObject([{ number: 20 }, { number: 26, line: 51, port: 0 }]);
  expect(packets[0].steps).toContainEqual({ label: "output", text: "port 1, 2 bytes", depth: 0 });
  expect(omittedPackets).toBe(9);
});

test("an empty shard is no error", () => {
  const folder = folderWith(FILES);
  const statuses = ["1/2", "2/2"].map((shard) => stf(folder, "run", "--shard", shard).status);
  expect(statuses.sort()).toEqual([0, 1]);
});

test.each([
  ["run --lcov t.stf", "would be written over"],
  ["run --reporter json=program.json", "holds other JSON"],
  ["merge --lcov shard.json shard.json", "holds other JSON"],
  ["p4info t.p4 -o t.p4", "would be written over"],
  ["p4info t.p4 -o program.json", "holds other JSON"],
  ["run --lcov out --reporter tap=./out", "both write to 'out'"],
])("stf %s is refused, since a file would be lost", (command, message) => {
  const files = {
    ...FILES,
    "program.json": '{"header_types": []}',
    "shard.json": '{"version": 1, "tests": []}',
  };
  const folder = folderWith(files);
  const run = stf(folder, ...command.split(" "));
  expect(run).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  for (const [name, text] of Object.entries(files))
    expect(readFileSync(path.join(folder, name), "utf8")).toBe(text);
});

test.each(["check t.p4 --reporter json=out.json", "p4info t.p4 -o out.json"])(
  "stf %s replaces its own file",
  (command) => {
    const folder = folderWith(FILES);
    expect([1, 2].map(() => stf(folder, ...command.split(" ")).status)).toEqual([0, 0]);
  },
);
