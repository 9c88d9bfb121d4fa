import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { folderWith, LAUNCHER, PROGRAM } from "../cli/command.js";
import { outcomeOf } from "./outcome.js";

/** Declarations 1 to `count`, each of which names the one before. */
function chain(count: number, declare: (own: number, before: number) => string): string {
  return Array.from({ length: count }, (_, index) => declare(index + 1, index)).join("\n");
}

function programWith(declarations: string, statements = ""): string {
  return PROGRAM.replace("control In", `${declarations}\ncontrol In`).replace("t.apply();", statements);
}

const LONG_LOOP = programWith("", "for (bit<32> i = 0; i < 300000; i = i + 1) { hdr.h.value = 1; }");

test.each([
  [`struct s0 {} ${chain(40, (n, m) => `struct s${n} { s${m} a; s${m} b; }`)}`, "", "100000 fields"],
  [`typedef bit s0; ${chain(40, (n, m) => `typedef tuple<s${m}, s${m}> s${n};`)}`, "", "100000 fields"],
  [`struct s0 {} ${chain(600, (n, m) => `struct s${n} { s${m} a; }`)}`, "", "nested more than 500 deep"],
  ["struct s { bit<8>[1000000][1000000] a; }", "", "16000000 fields and elements"],
  [`void f0() {} ${chain(50, (n, m) => `void f${n}() { f${m}(); f${m}(); }`)}`, "f50();", "10000000 calls"],
  [`const int c0 = 3; ${chain(40, (n, m) => `const int c${n} = c${m} * c${m};`)}`, "", "1048576 bits"],
])("a program that doubles or nests without end is refused (%#)", async (declarations, statements, cause) => {
  const files = { "t.p4": programWith(declarations, statements), "t.stf": "packet 0 0102" };
  expect(await outcomeOf(files)).toMatch(new RegExp(`^error\n.*${cause}`));
});

test.each([
  [`table_add ${"a ".repeat(3e6)}`, "this line is too long"],
  [`test "${"a".repeat(3e5)}`, "expected the test's name"],
  [`packet 0 UDP(sport: ${"9".repeat(1e4)})`, "9{200}\\.\\.\\.9+ is too wide"],
  ["program deep.json", "nested too deeply"],
  ["include deep.json", "nested too deeply"],
])("a long or deep input gets a short answer (%#)", async (script, cause) => {
  const outcome = await outcomeOf({ "t.stf": script, "deep.json": "[".repeat(1e5) });
  expect(outcome).toMatch(new RegExp(cause));
  expect(outcome.length).toBeLessThan(1000);
});

test.each([
  [262_144, "the packet grows past 262144 bytes"],
  [262_145, "the packet came in with 262145 bytes, and at most 262144 can leave"],
])("an output that is too long is told from an input that was (%i bytes)", async (length, message) => {
  const program = PROGRAM.replace("packet.emit(hdr);", "packet.emit(hdr); packet.emit(hdr);");
  const outcome = await outcomeOf({ "t.p4": program, "t.stf": `packet 0 ${"01".repeat(length)}` });
  expect(outcome).toMatch(/^failed/);
  expect(outcome).toContain(message);
});

test("a trace that is cut is never compared", async () => {
  const script = "packet 0 0102\nexpect 1 0101\nexpect_trace t.trace";
  const folder = folderWith({ "t.p4": LONG_LOOP, "t.stf": script });
  const run = spawnSync(process.execPath, [LAUNCHER, "run", "t.stf", "--update"], { cwd: folder });
  expect(run.stdout.toString()).toContain("too many to compare its trace");
});

test("the failure of a packet with a long trace is explained", async () => {
  expect(await outcomeOf({ "t.p4": LONG_LOOP, "t.stf": "packet 0 0102\nexpect 1 ff" })).toMatch(/^failed/);
});

test.each([
  { "t.stf": "packet 0 0102\n".repeat(1e6) },
  { "t.stf": "repeat 5000000 {\npacket 0 0102\n}" },
  { "t.stf": "packet 0 0102", "t.p4": "a ".repeat(3e6) },
  { "t.stf": "program p.json", "p.json": `[${"{},".repeat(3e6)}1]` },
  { "t.stf": "# \u4e2d\r\n".repeat(5e6) },
  { "t.stf": "\u00a0x".repeat(3e6) },
  { "t.stf": `packet 0 UDP()${" 00".repeat(4e6)}` },
  { "t.stf": "packet 0 0102", "t.p4": "\n".repeat(2e7) },
  { "t.stf": `packet 0 ${"00 ".repeat(5e6)}` },
  {
    "t.stf": "packet 0 0102\nexpect_trace t.trace",
    "t.trace": `stf-trace 1\npacket 0 0102\n${"exit\n".repeat(4e6)}`,
  },
])("input that would fill the heap is refused (%#)", (files) => {
  const cwd = folderWith({ "t.p4": PROGRAM, ...files });
  const run = spawnSync(process.execPath, ["--max-old-space-size=96", LAUNCHER, "run", "t.stf"], { cwd });
  expect(run.stdout.toString()).toContain("give Node more");
  expect(run.status).toBe(2);
});

test("a report that would fill the heap is refused", () => {
  const cwd = folderWith({ "r.json": `{"version":1,"tests":[${"{},".repeat(3e6)}{}]}` });
  const run = spawnSync(process.execPath, ["--max-old-space-size=96", LAUNCHER, "merge", "r.json"], { cwd });
  expect(run.stderr.toString()).toContain("give Node more");
});

test("millions of CRLF line ends cost little, and are counted right", () => {
  const cwd = folderWith({ "t.p4": PROGRAM, "t.stf": `${"\r\n".repeat(5e6)}oops` });
  const run = spawnSync(process.execPath, ["--max-old-space-size=96", LAUNCHER, "run", "t.stf"], { cwd });
  expect(run.stdout.toString()).toContain("t.stf:5000001:1: error: unknown statement");
});

test("huge arrays cost little when they are written all over, and reset", () => {
  const statements = "bit<32> i; random(i, 0, 0xfffffff0); last.write(i, 1); seen.count(i);";
  const program = programWith("", statements).replaceAll("(2", "(4294967295");
  const script = "repeat 60000 {\npacket 0 0102\nexpect 1 0102\n}\nregister_reset last\ncounter_reset seen";
  const cwd = folderWith({ "t.p4": program, "t.stf": script });
  const run = spawnSync(process.execPath, ["--max-old-space-size=96", LAUNCHER, "run", "t.stf"], { cwd });
  expect(run.status).toBe(0);
});
