import { readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { v1modelSource } from "../harness.js";
import { folderWith, stf } from "./command.js";

const PROGRAM = v1modelSource({
  locals: `action to(bit<9> port) { std.egress_spec = port; }
    table t { key = { h.d.a : exact; } actions = { to; NoAction; } }`,
  ingress: `t.apply();
    if (h.d.b == 1) {
      h.d.c = 9;
    }`,
});

const FILES = {
  "p.p4": PROGRAM,
  "hit.stf": "add t a:1 to(port:2)\nadd t a:2 to(port:3)\npacket 0 01000000\nexpect 2 01000000",
  "miss.stf": "packet 0 03010000\nexpect 0 03010900",
};

function unreached(...args: string[]): string[] {
  const { stdout } = stf(folderWith(FILES), "run", "--coverage", "--reporter", "json", ...args);
  const items: { file: string; kind: string; label: string; count: number }[] = JSON.parse(stdout).coverage;
  return items.filter(({ count }) => count === 0).map(({ file, kind, label }) => `${file} ${kind} ${label}`);
}

describe("coverage", () => {
  it("lists what one test leaves out", () => {
    expect(unreached("hit.stf")).toEqual([
      "hit.stf entry I.t",
      "p.p4 action NoAction",
      "p.p4 branch true",
      "p.p4 statement ",
    ]);
  });

  it("is summed over a suite", () => {
    expect(unreached()).toEqual(["hit.stf entry I.t"]);
  });

  it("fails below the minimum, and only there", () => {
    const folder = folderWith(FILES);
    const below = stf(folder, "run", "--min-coverage", "100");
    expect(below).toMatchObject({ status: 1, stderr: expect.stringContaining("below the minimum of 100%") });
    expect(below.stdout).toContain("hit.stf:2  entry of t");
    expect(stf(folder, "run", "--min-coverage", "90").status).toBe(0);
    expect(stf(folder, "run", "--min-coverage", "most").status).toBe(2);
  });

  it("is written as lcov", () => {
    const folder = folderWith(FILES);
    stf(folder, "run", "hit.stf", "--lcov", "out/lcov.info");
    const line = PROGRAM.split("\n").findIndex((text) => text.includes("h.d.b == 1")) + 1;
    const lcov = readFileSync(path.join(folder, "out/lcov.info"), "utf8").split("\n");
    const wanted = [
      "SF:p.p4",
      `DA:${line},1`,
      `DA:${line + 1},0`,
      `BRDA:${line},0,0,1`,
      `BRDA:${line},0,1,0`,
    ];
    expect(lcov).toEqual(expect.arrayContaining(wanted));
  });
});
