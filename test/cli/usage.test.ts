import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { folderWith, LAUNCHER, PROGRAM, ROOT, runLines, stf, type Files } from "./command.js";

const PASSING = "packet 0 0101\nexpect 1 0101\n";

function statuses(files: Files, command: string, ...args: string[]) {
  const { status, stdout } = stf(folderWith(files), command, "--reporter", "json", ...args);
  const tests: { file: string; status: string }[] = JSON.parse(stdout).tests;
  return [status, ...tests.map((one) => `${one.file} ${one.status}`)];
}

test("--version and --help go to standard output", () => {
  expect(stf(ROOT, "--version")).toEqual({ status: 0, stdout: `${manifest.version}\n`, stderr: "" });
  expect(stf(ROOT, "run", "--help")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("Examples:"),
  });
});

test.each([[[]], [["rnu"]], [["check"]], [["run", "--reporter", "xml"]]])("%j is wrong usage", (args) => {
  expect(stf(ROOT, ...args)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(/usage/i),
  });
});

test("a folder is searched in order, without the parts that its tests include", () => {
  const files = {
    "t.p4": PROGRAM,
    "b.stf": "include entries.stf\ninclude parts/packets.stf\ninclude a.stf",
    "a.stf": PASSING,
    "entries.stf": "add t value:9 drop()",
    "parts/packets.stf": PASSING,
    "sub/c.stf": "program ../t.p4\nexpect 1",
    "node_modules/d.stf": "nonsense",
  };
  expect(statuses(files, "run")).toEqual([1, "a.stf passed", "b.stf passed", "sub/c.stf failed"]);
});

test("the program is --program, the program line, the namesake, and never a guess among several", () => {
  const files = {
    "good.p4": PROGRAM,
    "good.stf": PASSING,
    "bad.p4": "nonsense",
    "bad.stf": `program good.p4\n${PASSING}`,
    "other.stf": PASSING,
  };
  expect(statuses(files, "run")).toEqual([2, "bad.stf passed", "good.stf passed", "other.stf error"]);
  expect(statuses(files, "run", "bad.stf", "--program", "bad.p4")).toEqual([2, "bad.stf error"]);
  expect(statuses(files, "run", "gone.stf", "good.stf")).toEqual([2, "gone.stf error", "good.stf passed"]);
});

test("check passes a fragment, fails an invalid program, and takes -I and -D", () => {
  const files = { "a.p4": "#include <b.p4>\nconst bit<W> y = x;", "inc/b.p4": "const bit<8> x = 1;" };
  expect(statuses(files, "check", "a.p4", "-I", "inc", "-DW=8")).toEqual([0, "a.p4 passed"]);
  expect(statuses(files, "check", "a.p4", "-Iinc", "-D", "W=9")).toEqual([1, "a.p4 failed"]);
  expect(statuses(files, "check", "gone.p4")).toEqual([2, "gone.p4 error"]);
});

test("a fragment cannot be run", () => {
  const run = runLines([PASSING], [], { "t.p4": "const bit<8> x = 1;" });
  expect(run).toMatchObject({ status: 2, stdout: expect.stringContaining("has no 'main'") });
});

test("neither colour nor a user's control characters reach a pipe", () => {
  const { stdout } = runLines(['add "\u001b[2J" value:1 drop()']);
  expect(stdout).toContain("\\x1b[2J");
  expect(stdout).not.toContain("\u001b");
});

const MANY_MISSING = Array.from({ length: 3000 }, (_, index) => `gone-${index}.p4`);

test("a large report arrives whole", () => {
  expect(statuses({}, "check", ...MANY_MISSING)).toHaveLength(3001);
});

test("a closed pipe is no crash", async () => {
  const child = spawn(process.execPath, [LAUNCHER, "check", ...MANY_MISSING], { cwd: folderWith({}) });
  child.stdout.destroy();
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, "exit")]);
  expect({ status, stderr }).toEqual({ status: 2, stderr: "" });
});
