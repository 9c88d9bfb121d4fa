import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { folderWith, PROGRAM, ROOT } from "./command.js";

const FILES = { "t.p4": PROGRAM, "t.stf": "packet 0 0101\nexpect 1 0101" };

it("a plain run loads no chunk and no package", () => {
  const spy = 'process.on("exit", () => console.error(Object.keys(require.cache).join("\\n")));';
  const folder = folderWith({ ...FILES, "spy.cjs": spy });
  const args = ["--require", "./spy.cjs", path.join(ROOT, "bin/stf.cjs"), "run"];
  const { status, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
  const loaded = stderr.trim().split("\n");
  expect(loaded.map((file) => path.basename(file))).toEqual(["spy.cjs", "stf.cjs", "load.cjs", "start.cjs"]);
  expect(status).toBe(0);
});

describe("the saved bytecode", () => {
  /** Runs a test with a copy of the command, one file of which has been changed. */
  function runChanged(name: string, change: (contents: Buffer) => Buffer | string): string {
    const folder = folderWith(FILES);
    for (const part of ["bin", "dist/command"])
      cpSync(path.join(ROOT, part), path.join(folder, part), { recursive: true });
    const file = path.join(folder, "dist/command", name);
    writeFileSync(file, change(readFileSync(file)));
    return spawnSync(process.execPath, ["bin/stf.cjs", "run", "t.stf"], { cwd: folder, encoding: "utf8" })
      .stdout;
  }

  it("is not used for other source of the same length", () => {
    expect(runChanged("start.cjs", (source) => source.toString().replace('"PASS"', '"GOOD"'))).toMatch(
      /^GOOD/,
    );
  });

  it("is not used when it is damaged, cut or empty", () => {
    function damage(cache: Buffer): Buffer {
      const sourceLength = readFileSync(path.join(ROOT, "dist/command/start.cjs")).length;
      cache.write("GOOD", cache.indexOf("PASS", sourceLength));
      return cache;
    }
    for (const change of [damage, (cache: Buffer) => cache.subarray(0, -1000), () => ""]) {
      expect(runChanged("start.cache", change)).toMatch(/^PASS/);
    }
  });
});
