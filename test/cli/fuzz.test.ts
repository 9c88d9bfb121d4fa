import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { v1modelSource } from "../harness.js";
import { folderWith, stf } from "./command.js";

const LOCALS = `register<bit<8>>(4) r;
  action to(bit<9> port) { std.egress_spec = port; }
  table t { key = { h.d.c : exact; } actions = { to; NoAction; } }`;

function program(ingress: string): string {
  return v1modelSource({
    headers: "byte_t e;",
    locals: LOCALS,
    ingress: `if (h.d.isValid()) { t.apply(); ${ingress} }`,
  });
}

function fuzz(folder: string, ...flags: string[]) {
  return stf(folder, "fuzz", "p.p4", "--runs", "2000", ...flags);
}

function filesIn(folder: string): Record<string, string> {
  return Object.fromEntries(
    readdirSync(folder).map((name) => [name, readFileSync(path.join(folder, name), "utf8")]),
  );
}

describe("a finding fails until the program is mended", () => {
  test.each([
    ["assert", "assert(h.d.a ++ h.d.b != 0xbeef);", []],
    ["undefined", "if (h.d.a == 7) { h.d.b = h.e.v; }", []],
    ["out-of-range", "r.write((bit<32>)h.d.a, 1);", []],
    ["endless", "if (h.d.a == 7) { resubmit_preserving_field_list(0); }", []],
    ["difference", "if (h.d.a == 7) { h.d.b = 1; }", ["--against", "sound.p4"]],
    ["difference", "if (h.d.a == 7) { mark_to_drop(std); }", ["--against", "sound.p4"]],
    ["difference", "if (h.d.a == 7) { r.write(2, 1); }", ["--against", "sound.p4"]],
    ["difference", "if (h.d.a == 7) { digest(1, h.d); }", ["--against", "sound.p4"]],
  ])("%s: %s", (kind, fault, flags) => {
    const folder = folderWith({ "p.p4": program(fault), "sound.p4": program("") });
    expect(fuzz(folder, ...flags).status).toBe(1);
    expect(readdirSync(path.join(folder, "findings"))).toEqual([expect.stringContaining(`p-${kind}-`)]);
    expect(stf(folder, "run", "findings").status).toBe(1);
    writeFileSync(path.join(folder, "p.p4"), program(""));
    expect(stf(folder, "run", "findings").status).toBe(0);
  });
});

describe("--against", () => {
  const writing = (value: number) => program(`r.write(1, ${value});`);

  test("a finding keeps its bytes when the mending moves fields", () => {
    const sound = program("if (h.d.a == 7) { h.d.c = 1; }");
    const swapped = sound.replace(/bit<8> a;(\s*)bit<8> b;/, "bit<8> b;$1bit<8> a;");
    const folder = folderWith({ "p.p4": swapped, "sound.p4": sound });
    expect(fuzz(folder, "--against", "sound.p4").status).toBe(1);
    expect(stf(folder, "run", "findings").status).toBe(1);
    writeFileSync(path.join(folder, "p.p4"), sound);
    expect(stf(folder, "run", "findings").status).toBe(0);
  });

  test("arrays of two sizes are compared in the cells that both have", () => {
    const larger = (text: string) => text.replace("(4) r", "(8) r");
    const folder = folderWith({ "p.p4": larger(writing(1)), "a.p4": writing(2), "b.p4": writing(1) });
    expect(fuzz(folder, "--against", "a.p4").stdout).toMatch(/FOUND the programs leave the register/);
    writeFileSync(path.join(folder, "p.p4"), larger(program("r.write(1, 1); r.write(6, 1);")));
    const { status, stderr } = fuzz(folder, "--against", "b.p4");
    expect(stderr).toContain("has the size 8, but 4 in the other program");
    expect(status).toBe(0);
  });

  test("an array that only the other program has gets a warning, also with a set-up", () => {
    const folder = folderWith({
      "p.p4": program("").replace("register<bit<8>>(4) r;", ""),
      "a.p4": writing(1),
      "setup.stf": "setdefault t to(port:1)\n",
    });
    const { stderr } = fuzz(folder, "--against", "a.p4", "--setup", "setup.stf");
    expect(stderr).toMatch(/^a\.p4:.* the other program has no '.*r' of the same shape/);
  });
});

test.each([
  ["assume(false);", "program p.p4", /^p\.p4: warning: no scenario ran to its end/],
  ["", "program old.p4", /^setup\.stf:1:9: warning: the set-up names another program/],
  ["assume(h.d.a == 7);", "program ./p.p4", /^$/],
])("the warnings for '%s' under '%s'", (ingress, setup, warning) => {
  const folder = folderWith({ "p.p4": v1modelSource({ ingress }), "setup.stf": setup });
  expect(fuzz(folder, "--setup", "setup.stf").stderr).toMatch(warning);
});

test("a sound program gives no finding, and what was not reached is listed", () => {
  const folder = folderWith({ "p.p4": program("\nif (h.d.a > 5 && h.d.a < 3) { exit; }") });
  const { status, stdout } = fuzz(folder);
  expect(status).toBe(0);
  expect(stdout).toMatch(/^not reached:\n {2}p\.p4:\d+ {2}branch true, statement\n\nno finding; coverage/);
  expect(readdirSync(folder)).toEqual(["p.p4"]);
});

test("the number of jobs changes neither the findings nor the corpus", () => {
  const folder = folderWith({ "p.p4": program("assert(std.egress_spec != 77 || h.d.a * h.d.b != 143);") });
  const [one, three] = ["1", "3"].map((jobs) => {
    stf(folder, "fuzz", "p.p4", "--runs", "50000", "--jobs", jobs, "--out", jobs, "--corpus", jobs);
    return filesIn(path.join(folder, jobs));
  });
  expect(Object.keys(one ?? {}).filter((name) => name.endsWith(".stf"))).toHaveLength(1);
  expect(three).toEqual(one);
});

test("with a set-up, packets meet its entries and no other is made", () => {
  const folder = folderWith({
    "p.p4": program("assert(std.egress_spec != 77);\nassert(std.egress_spec != 78);"),
    "setup.stf": "add t h.d.c:0xc4 to(port:77)\n",
  });
  expect(fuzz(folder, "--setup", "setup.stf").status).toBe(1);
  expect(Object.values(filesIn(path.join(folder, "findings")))).toEqual([
    expect.stringMatching(/include \.\.\/setup\.stf\nignore_outputs\n\npacket 0 d\(c: 196\)\n$/),
  ]);
});

test("a run starts from the user's tests, and from the corpus of the run before", () => {
  const folder = folderWith({
    "p.p4": program("assert(std.egress_spec != 77 || h.d.a != 0xab);"),
    "seed.stf": "add t h.d.c:3 to(port:77)\npacket 0 ab 00 03 00\n",
  });
  const once = (...flags: string[]) => stf(folder, "fuzz", "p.p4", "--runs", "1", ...flags).status;
  expect([once(), once("--from", "seed.stf", "--corpus", "corpus"), once("--corpus", "corpus")]).toEqual([
    0, 1, 1,
  ]);
});

test.each([
  [["--setup", "test.stf"], "test.stf:1:1: error: a set-up can only set the switch up"],
  [["--allow", "typo"], "Give some of assert"],
  [["--time", "1s"], "cannot be used with"],
  [["--against", "absent.p4"], "cannot read 'absent.p4'"],
  [["--corpus", "test.stf"], "is no folder"],
  [["--out", "test.stf"], "is no folder"],
])("%j is refused", (flags, message) => {
  const { status, stderr } = fuzz(folderWith({ "p.p4": program(""), "test.stf": "packet 0 00\n" }), ...flags);
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining(message) });
});
