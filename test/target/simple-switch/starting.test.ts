// With mocks of p4c and simple_switch, which only note how they were called.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, it, vi } from "vitest";
import { folderWith, LAUNCHER, PROGRAM, type Files } from "../../cli/command.js";

const HEAD = `#!${process.execPath}
const fs = require("node:fs");
const args = process.argv.slice(2);
`;

const COMPILER = `${HEAD}fs.appendFileSync("compiled", JSON.stringify(args) + "\\n");
const out = args[args.indexOf("-o") + 1];
fs.writeFileSync(out.endsWith(".json") ? out : out + "/t.json", '{"pipelines": [], "from": "the mock"}');`;

const FAILING_SWITCH = `${HEAD}console.log(fs.readFileSync(args.find((arg) => arg.endsWith(".json")), "utf8"));
process.exit(3);`;

const HANGING_SWITCH = `${HEAD}fs.writeFileSync("pid", String(process.pid));
setInterval(() => undefined, 1000);`;

const TWO_TESTS = ["a", "b"]
  .map((name) => `test "${name}" {\n  packet 0 0105\n  expect 1 0105\n}\n`)
  .join("");

function lab(executables: Readonly<Record<string, string>>, files: Files = {}) {
  const inBin = Object.entries(executables).map(([name, text]) => [`bin/${name}`, text] as const);
  const folder = folderWith({
    "t.p4": PROGRAM,
    "t.stf": TWO_TESTS,
    "tmp/.keep": "",
    ...Object.fromEntries(inBin),
    ...files,
  });
  for (const [name] of inBin) chmodSync(path.join(folder, name), 0o755);
  const options = { cwd: folder, env: { PATH: path.join(folder, "bin"), TMPDIR: path.join(folder, "tmp") } };
  const command = (flags: readonly string[]) => [
    LAUNCHER,
    "run",
    "t.stf",
    "--target",
    "simple_switch",
    ...flags,
  ];
  return {
    run: (...flags: string[]) =>
      spawnSync(process.execPath, command(flags), { ...options, encoding: "utf8" }),
    start: () => spawn(process.execPath, command([]), options),
    read: (name: string) => readFileSync(path.join(folder, name), "utf8"),
    leftovers: () => readdirSync(path.join(folder, "tmp")).filter((name) => name.startsWith("stf-")),
  };
}

/** A process that has ended, but that no one has waited for, does not count. */
function isRunning(pid: string): boolean {
  const { stdout } = spawnSync("ps", ["-o", "stat=", "-p", pid], { encoding: "utf8" });
  return /^\s*[^Z\s]/.test(stdout);
}

describe.skipIf(process.platform === "win32")("starting simple_switch", () => {
  it("compiles once, with the flags as they were given, and tells why the switch ended", () => {
    const { run, read, leftovers } = lab({ "p4c-bm2-ss": COMPILER, simple_switch: FAILING_SWITCH });
    const { status, stdout } = run("-D", "NOTE=a b;$(c)", "-I", "/some where");
    expect(JSON.parse(read("compiled"))).toEqual([
      ...["--std", "p4-16", "-I/some where", "-DNOTE=a b;$(c)", "-o"],
      expect.stringMatching(/\.json$/),
      expect.stringMatching(/t\.p4$/),
    ]);
    expect(stdout).toContain("simple_switch exited with status 3");
    expect(stdout).toContain('"from": "the mock"');
    expect([status, leftovers()]).toEqual([2, []]);
  });

  it("falls back on the p4c driver", () => {
    const { run, read } = lab({ p4c: COMPILER, simple_switch: FAILING_SWITCH });
    expect(run().stdout).toContain('"from": "the mock"');
    expect(read("compiled")).toContain('["--target","bmv2","--arch","v1model","--std"');
  });

  it.each([
    [{}, "p4c-bm2-ss or p4c cannot be found"],
    [{ p4c: `${HEAD}console.error("no good"); process.exit(1);` }, "it printed: no good"],
    [{ p4c: HEAD }, "p4c wrote no JSON"],
    [{ p4c: COMPILER }, "simple_switch could not be started: no such file"],
  ])("is an error if a tool is missing or fails: %#", (executables, message) => {
    const { run, leftovers } = lab(executables);
    const { status, stdout } = run();
    expect(stdout).toContain(message);
    expect([status, leftovers()]).toEqual([2, []]);
  });

  it("gives up on a switch that does not get ready", () => {
    const settings = '{"version": 1, "kind": "simple_switch", "timeouts": {"connect": "50ms"}}';
    const { run } = lab({ p4c: COMPILER, simple_switch: HANGING_SWITCH }, { "lab.json": settings });
    expect(run("--target", "lab.json")).toMatchObject({
      status: 2,
      stdout: expect.stringContaining("did not get ready") as string,
    });
  });

  it.each(["SIGINT", "SIGKILL"] as const)("leaves no switch behind after %s", async (signal) => {
    const { start, read, leftovers } = lab({ p4c: COMPILER, simple_switch: HANGING_SWITCH });
    const child = start();
    await vi.waitFor(() => expect(read("pid")).toMatch(/\d/), 20_000);
    expect(isRunning(read("pid"))).toBe(true);
    child.kill(signal);
    await once(child, "exit");
    await vi.waitFor(() => expect(isRunning(read("pid"))).toBe(false), 5000);
    if (signal === "SIGINT") expect([child.exitCode, leftovers()]).toEqual([130, []]);
  });

  it.each([["--strict"], ["--coverage"], ["--min-coverage", "1"], ["--traces"]])("refuses %s", (...flags) => {
    expect(lab({}).run(...flags)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("cannot be used with") as string,
    });
  });
});
