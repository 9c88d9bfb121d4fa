import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { v1modelSource } from "../harness.js";
import { folderWith, LAUNCHER, PROGRAM, stf } from "./command.js";

const PASSES = "packet 0 0101\nexpect 1 0101\n";
const FAILS = "packet 0 0101\nexpect 1 0102\n";
/** A comment that makes a suite look worth several workers. */
const BALLAST = `# ${"-".repeat(100_000)}\n`;

const SLOW_PROGRAM = v1modelSource({
  ingress: "for (bit<32> i = 0; i < 500000; i = i + 1) { h.d.a = h.d.a * 3 + (bit<8>)i; } mark_to_drop(std);",
});
const SLOW_TEST = `program slow.p4\n${"packet 0 00000000\n".repeat(50_000)}`;

function mixedSuite() {
  const tests = Array.from({ length: 24 }, (_, index) => {
    const body = [PASSES, PASSES, PASSES, FAILS, PASSES, "nonsense"][index % 6];
    return [`t${String(index).padStart(2, "0")}.stf`, BALLAST + body];
  });
  return folderWith({ "t.p4": PROGRAM, ...Object.fromEntries(tests) });
}

function statusesOf(report: string): string[] {
  const { tests } = JSON.parse(report) as { tests: { file: string; status: string }[] };
  return tests.map(({ file, status }) => `${file} ${status}`);
}

/** Starts the command, and lets a test wait for what it prints. */
function start(cwd: string, ...args: string[]) {
  const child = spawn(process.execPath, [LAUNCHER, ...args], { cwd });
  onTestFinished(() => void child.kill("SIGKILL"));
  let unread = "";
  child.stdout.on("data", (chunk) => (unread += chunk));
  const closed = once(child, "close");
  return {
    async readUntil(pattern: RegExp): Promise<string> {
      while (!pattern.test(unread)) await once(child.stdout, "data");
      const text = unread;
      unread = "";
      return text;
    },
    async interrupt(): Promise<number> {
      child.kill("SIGINT");
      return (await closed)[0];
    },
  };
}

describe("jobs", () => {
  it("change neither results, nor their order, nor coverage", () => {
    const folder = mixedSuite();
    const runs = ["1", "3"].map((jobs) =>
      stf(folder, "run", "--jobs", jobs, "--coverage", "--reporter", "json"),
    );
    expect(runs[1]).toEqual(runs[0]);
    expect(statusesOf(runs[0]?.stdout ?? "").slice(2, 6)).toEqual([
      "t02.stf passed",
      "t03.stf failed",
      "t04.stf passed",
      "t05.stf error",
    ]);
    // An update stays in the main thread.
    expect(stf(folder, "run", "--update", "--coverage")).toEqual(
      stf(folder, "run", "--jobs", "3", "--coverage"),
    );
  });

  it("end at the first failure in the suite's order with --bail", () => {
    const { status, stdout } = stf(mixedSuite(), "run", "--jobs", "3", "--bail", "--reporter", "json");
    expect(status).toBe(1);
    expect(statusesOf(stdout)).toEqual([
      "t00.stf passed",
      "t01.stf passed",
      "t02.stf passed",
      "t03.stf failed",
    ]);
  });
});

describe("a test that does not end well", () => {
  const files = { "a.stf": `program t.p4\n${PASSES}`, "c.stf": `program t.p4\n${PASSES}`, "t.p4": PROGRAM };

  it("times out alone", () => {
    const folder = folderWith({ ...files, "slow.p4": SLOW_PROGRAM, "b.stf": SLOW_TEST });
    const { status, stdout } = stf(folder, "run", "--timeout", "3s", "--jobs", "1", "--reporter", "json");
    expect(statusesOf(stdout)).toEqual(["a.stf passed", "b.stf error", "c.stf passed"]);
    expect(stdout).toContain("did not end within 3s");
    expect(status).toBe(2);
  });

  it("runs out of memory alone", () => {
    const folder = folderWith({ ...files, "b.stf": `program t.p4\n${PASSES.repeat(400_000)}` });
    const args = ["--max-old-space-size=64", LAUNCHER, "run", "--reporter", "json"];
    const { stdout } = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
    expect(statusesOf(stdout)).toEqual(["a.stf passed", "b.stf error", "c.stf passed"]);
    expect(stdout).toContain("too large for the memory");
  });

  it.each([[[]], [["--update"]]])(
    "is left out of a whole report after Ctrl-C, with flags %j",
    async (flags) => {
      const folder = folderWith({ ...files, "slow.p4": SLOW_PROGRAM, "b.stf": SLOW_TEST });
      const before = readdirSync(folder);
      const running = start(folder, "run", "--jobs", "1", "--reporter", "json=report.json", ...flags);
      await running.readUntil(/PASS a.stf/);
      expect(existsSync(path.join(folder, "report.json"))).toBe(false);
      expect(await running.interrupt()).toBe(130);
      expect(statusesOf(readFileSync(path.join(folder, "report.json"), "utf8"))).toEqual(["a.stf passed"]);
      expect(readdirSync(folder)).toEqual([...before, "report.json"].sort());
    },
  );
});

describe("named tests", () => {
  const named = (name: string, body: string) => `test "${name}" {\n${body}}\n`;
  const files = {
    "t.p4": PROGRAM,
    "t.stf": named("one", PASSES) + named("two", FAILS) + named("twelve", PASSES),
    "other.stf": `program absent.p4\n${PASSES}`,
  };

  it("are listed without their programs", () => {
    const listed = stf(folderWith(files), "run", "--list");
    expect(listed).toMatchObject({
      status: 0,
      stdout: 'other.stf\nt.stf "one"\nt.stf "two"\nt.stf "twelve"\n',
    });
  });

  it("are chosen by --grep, which must choose one", () => {
    const folder = folderWith(files);
    expect(stf(folder, "run", "--grep", "e$")).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("2 passed"),
    });
    expect(stf(folder, "run", "--grep", "three")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("no test matches"),
    });
  });

  it("go on after one of them has timed out", () => {
    const tests =
      named("slow", "repeat 50000 {\npacket 0 00000000\n}\n") + named("quick", "packet 0 00000000\n");
    const { stdout } = stf(folderWith({ "t.p4": SLOW_PROGRAM, "t.stf": tests }), "run", "--timeout", "3s");
    expect(stdout).toMatch(/ERROR t.stf "slow"[^]*PASS t.stf "quick"/);
  });
});

describe("shards", () => {
  it("split a suite, and keep their tests when another is added", () => {
    const folder = mixedSuite();
    const shards = () =>
      ["1/3", "2/3", "3/3"].map((shard) =>
        statusesOf(stf(folder, "run", "--shard", shard, "--reporter", "json").stdout),
      );
    const before = shards();
    expect(before.flat().sort()).toEqual(statusesOf(stf(folder, "run", "--reporter", "json").stdout));
    expect(before.every((tests) => tests.length > 0)).toBe(true);
    writeFileSync(path.join(folder, "a-new.stf"), PASSES);
    expect(shards().map((tests) => tests.filter((test) => !test.startsWith("a-new")))).toEqual(before);
  });

  it.each(["0/2", "3/2", "2"])("refuse %s", (shard) => {
    expect(stf(mixedSuite(), "run", "--shard", shard).status).toBe(2);
  });
});

describe("--watch", () => {
  it("runs again only what depends on the file that changed", async () => {
    const folder = folderWith({
      "t.p4": `#include "part.p4"\n`,
      "part.p4": PROGRAM,
      "u.p4": PROGRAM,
      "t.stf": PASSES,
      "u.stf": `include entries.txt\n${PASSES}`,
    });
    const running = start(folder, "run", "--watch");
    const change = (name: string, text: string) => writeFileSync(path.join(folder, name), text);
    expect(await running.readUntil(/2 tests/)).toContain("1 passed, 1 error");

    change("entries.txt", "table_add t drop 7 =>");
    expect(await running.readUntil(/1 test: 1 passed/)).toContain("PASS u.stf");
    change("part.p4", PROGRAM.replace("(bit<9>)hdr.h.port", "5"));
    expect(await running.readUntil(/1 test: 1 failed/)).toContain("FAIL t.stf");
    change("v.stf", `program u.p4\n${PASSES}`);
    await running.readUntil(/PASS v.stf\n1 test: 1 passed/);
    expect(await running.interrupt()).toBe(130);
  });
});
