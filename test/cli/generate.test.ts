import { appendFileSync, copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { v1modelSource } from "../harness.js";
import { folderWith, stf, type Files } from "./command.js";

const LOCALS = `register<bit<8>>(4) r;
  action to(bit<9> port) { std.egress_spec = port; }
  action mark(bit<8> value) { h.d.b = value; }
  table t { key = { h.d.c : ternary; } actions = { to; NoAction; } }
  table ranged { key = { h.d.a : range; } actions = { mark; NoAction; } const default_action = NoAction; }`;

function program(ingress: string): string {
  return v1modelSource({
    headers: "byte_t e;",
    locals: LOCALS,
    ingress: `if (h.d.isValid()) { t.apply();\n${ingress}\n}`,
  });
}

function generate(folder: string, ...flags: string[]) {
  return stf(folder, "generate", "p.p4", "--out", "out", "--runs", "1500", "--jobs", "1", ...flags);
}

function filesIn(folder: string): Record<string, string> {
  const out = path.join(folder, "out");
  return Object.fromEntries(
    readdirSync(out).map((name) => [name, readFileSync(path.join(out, name), "utf8")]),
  );
}

function generated(ingress: string, flags: string[] = [], files: Files = {}) {
  const folder = folderWith({ "p.p4": program(ingress), ...files });
  const { status, stdout, stderr } = generate(folder, ...flags);
  expect(status, stderr).toBe(0);
  return { folder, stdout, stderr, text: Object.values(filesIn(folder)).join("") };
}

const STATEFUL = "bit<8> n; r.read(n, 1); r.write(1, n + 1); if (n == 2) { h.d.a = h.d.a + 9; }";

test("a suite passes with the coverage that was claimed, and fails once the program changes", () => {
  const { folder, stdout } = generated(`ranged.apply(); ${STATEFUL}`);
  expect(stdout).toContain("coverage 100%");
  expect(stf(folder, "run", "out", "--min-coverage", "100").status).toBe(0);
  for (const [right, wrong] of [
    ["+ 9", "+ 8"],
    ["h.d.b = value", "h.d.a = value"],
    ["r.write(1, n + 1);", "r.write(1, n == 2 ? 0 : n + 1);"],
  ] as const) {
    writeFileSync(path.join(folder, "p.p4"), program(`ranged.apply(); ${STATEFUL}`).replace(right, wrong));
    expect(stf(folder, "run", "out").status, wrong).toBe(1);
  }
});

test("a suite fails once a bound moves, even if only an entry shows it", () => {
  const bounded = (condition: string) =>
    v1modelSource({
      locals: LOCALS,
      ingress: `mark_to_drop(std); if (h.d.isValid() && ${condition}) { t.apply(); }`,
    });
  const folder = folderWith({ "p.p4": bounded("h.d.a > 70") });
  expect(generate(folder).status).toBe(0);
  for (const wrong of ["h.d.a >= 70", "h.d.a != 70"]) {
    writeFileSync(path.join(folder, "p.p4"), bounded(wrong));
    expect(stf(folder, "run", "out").status, wrong).toBe(1);
  }
});

test("bits that are undefined, random or of the clock are wildcards, and no others", () => {
  const { folder, text } = generated(
    "h.d.a = h.e.v & 15; random(h.d.b, 0, 255); h.d.c = (bit<8>)std.ingress_global_timestamp;",
  );
  expect(text).toMatch(/d\(a: 0x0&&&0xf0, b: \*, c: \*, d: \d+\)/);
  expect(stf(folder, "run", "out", "--seed", "5").status).toBe(0);
});

test("a way that rests on the clock is covered, with a remark", () => {
  const { stdout, text } = generated(
    "if (std.ingress_global_timestamp == 5000) { std.egress_spec = std.egress_spec ^ 256; }",
  );
  expect(stdout).toContain("coverage 100%");
  expect(text).toMatch(/advance 5ms\n.*\n.*rests on the clock.*\n +expect 25\d/);
});

test("a line that a failing packet reaches first is covered by one that passes", () => {
  const { stdout, stderr } = generated(
    "if (h.d.a == 7) { assume(h.d.b == 77); h.d.a = 1; assert(h.d.c == 0x12); }\nif (h.d.a == 9) { assert(false); }",
  );
  expect(stderr).toContain("the condition of 'assert' is false");
  expect(stdout).toMatch(/^left out, as the program failed.*\n.*branch true, statement\n\n\d+ tests/);
});

test("a set-up is included, its entries are hit, and its properties hold", () => {
  const setup = "add t 1 c:0x12 to(port:3)\nadd t 2 c:0x43 to(port:4)\n";
  const property = 'property "b" then in.d.b == 99\nproperty "never" when valid(in.e) then dropped\n';
  const { folder, text } = generated("", ["--setup", "s.stf"], { "s.stf": setup + property });
  expect(text).toMatch(/include \.\.\/s\.stf[^]*expect [34][^]*expect [34]/);
  expect(stf(folder, "run", "out").status).toBe(0);
});

test("the same runs give the same suite, and no file of the user's is touched", () => {
  const { folder } = generated(STATEFUL);
  const first = filesIn(folder);
  generate(folder, "--jobs", "2");
  expect(filesIn(folder)).toEqual(first);

  const ours = path.join(folder, "out/p-generated.stf");
  copyFileSync(ours, path.join(folder, "out/p-generated-kept.stf"));
  appendFileSync(ours, "# mine\n");
  const edited = filesIn(folder);
  generate(folder);
  expect(filesIn(folder)).toEqual({ ...edited, "p-generated-2.stf": first["p-generated.stf"] });
});

describe("--portable", () => {
  test("writes only what p4c's runner reads, and names what it leaves out", () => {
    const { folder, stdout, text } = generated(`ranged.apply(); ${STATEFUL}`, ["--portable"]);
    const lines = text.split("\n").filter((line) => !/^(?:#|\/\/|$)/.test(line));
    const plain =
      /^(?:packet \d+( [\da-f]+)+|expect \d+( [\da-f*]+)+ \$|(?:add \S+ \d+ \S+:0x[\da-f*]{2}|setdefault \S+) \S+\((?:\w+:0x\w+)?\))$/;
    expect(lines.filter((line) => !plain.test(line))).toEqual([]);
    expect(stdout).toMatch(/left out, as no way.*\n.*statement\n.*action mark\n/);
    expect(stf(folder, "run", "out").status).toBe(0);
  });

  test("refuses a set-up that the runner cannot make", () => {
    const folder = folderWith({
      "p.p4": program("ranged.apply();"),
      "s.stf": "add ranged 1 a:1..5 mark(value:1)",
    });
    const { status, stderr } = generate(folder, "--portable", "--setup", "s.stf");
    expect([status, stderr]).toEqual([2, expect.stringContaining("no way to say the entry at s.stf:1")]);
  });
});
