import { readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { conform } from "../../src/conform/conform.js";
import { Refusal } from "../../src/base/diagnostics.js";
import type { ControlOperation } from "../../src/control/operations.js";
import { loadProgram } from "../../src/run/programs.js";
import type { TestResult } from "../../src/run/result.js";
import { Unsupported } from "../../src/target/target.js";
import { folderWith, stf } from "../cli/command.js";
import { loadSource, v1modelSource, type Parts } from "../harness.js";
import { slowTarget, type Quirks } from "../target/external/slow-driver.js";

/** The result of one given test, on a switch that runs the program with some parts changed. */
async function tryGiven(parts: Parts, changed: Parts, lines: readonly string[], quirks: Quirks = {}) {
  const altered = v1modelSource({ ...parts, ...changed });
  const folder = folderWith({
    "t.p4": v1modelSource(parts),
    "altered.p4": altered,
    "t.stf": lines.join("\n"),
  });
  const { pipeline, origin } = loadProgram(
    { path: path.join(folder, "t.p4") },
    { includePaths: [], defines: [] },
  );
  const { target } = slowTarget({ pipeline: loadSource(altered), ...quirks }, { quiet: 1, packet: 1 });
  const options = {
    tests: [path.join(folder, "t.stf")],
    seed: 0,
    runs: 0,
    folder,
    signal: new AbortController().signal,
  };
  for await (const { result } of conform({ pipeline, file: origin }, target, options)) return result;
  throw new Error("there is no result");
}

/** The saved test passes on the program and fails on the altered one. Gives its statements. */
function savedIn({ failures }: TestResult): string[] {
  const file = failures[0]?.at.file ?? "";
  const statuses = ["t.p4", "altered.p4"].map(
    (program) => stf(path.dirname(file), "run", file, "--program", program).status,
  );
  expect(statuses).toEqual([0, 1]);
  return readFileSync(file, "utf8").trimEnd().split("\n").slice(4);
}

const PACKETS = ["packet 0 01020304", "packet 0 05060708", "packet 0 090a0b0c"];

const SELECTOR = {
  locals: `action to(bit<9> port) { std.egress_spec = port; }
    action_selector(HashAlgorithm.crc16, 16, 8) hops;
    table t { key = { h.d.a : exact; h.d.b : selector; } actions = { to; } implementation = hops; }`,
  ingress: "t.apply();",
};
const GROUP = [
  ...[1, 2].map((port) => `act_prof_create_member hops to ${port}`),
  "act_prof_create_group hops",
  ...[0, 1].map((member) => `act_prof_add_member_to_group hops ${member} 0`),
  "table_indirect_add_with_group t 1 => 0",
  ...[1, 2, 3, 4, 5].map((flow) => `packet 0 010${flow}0000`),
];

describe("what is no difference", () => {
  it.each<[string, Parts, Parts]>([
    ["an undefined value", { ingress: "bit<8> x; h.d.a = x;" }, { ingress: "h.d.a = 0x5a;" }],
    ["a random number", { ingress: "random(h.d.a, 0, 255);" }, {}],
    ["a random port", { ingress: "random(std.egress_spec, 1, 3);" }, {}],
    [
      "a rare random drop",
      { ingress: "bit<8> r; random(r, 0, 99); if (r == 7) mark_to_drop(std);" },
      { ingress: "mark_to_drop(std);" },
    ],
    ["a timestamp", { ingress: "h.d.a = std.ingress_global_timestamp[39:32];" }, {}],
    ["the time in a queue", { egress: "h.d.a = (bit<8>)std.deq_timedelta;" }, { egress: "h.d.a = 77;" }],
    [
      "a timestamp in a register",
      { locals: "register<bit<48>>(1) r;", ingress: "r.write(0, std.ingress_global_timestamp);" },
      {},
    ],
  ])("%s", async (_, parts, changed) => {
    expect(await tryGiven(parts, changed, PACKETS, { seed: 99, microseconds: 2 ** 33 })).toMatchObject({
      status: "passed",
    });
  });

  it("another member of a group", async () => {
    const changed = { locals: SELECTOR.locals.replace("crc16", "identity") };
    expect(await tryGiven(SELECTOR, changed, GROUP)).toMatchObject({ status: "passed" });
  });
});

describe("what is one", () => {
  it("a bit beside the free ones", async () => {
    const ingress = "bit<4> r; random(r, 0, 15); h.d.a[3:0] = r;";
    const result = await tryGiven(
      { ingress },
      { ingress: `${ingress} if (h.d.b == 6) h.d.a[4:4] = 1;` },
      PACKETS,
    );
    expect(result.failures[0]).toMatchObject({
      differences: [{ field: "d.a" }],
      details: expect.arrayContaining(["firm: seen in 3 of 3 runs"]) as string[],
    });
    expect(savedIn(result)).toEqual([expect.stringMatching(/^packet 0 .*5/), "expect 0 0*060708 $"]);
  });

  it("a port that no member of the group has", async () => {
    const result = await tryGiven(SELECTOR, { ingress: "if (t.apply().hit) std.egress_spec = 3;" }, GROUP);
    expect(result.failures[0]?.kind).toBe("wrongPort");
    expect(savedIn(result).filter((line) => line.startsWith("packet"))).toHaveLength(1);
  });

  it("state that only two packets together spoil", async () => {
    const parts = {
      locals: "register<bit<8>>(4) r;",
      ingress: "bit<8> x; r.read(x, 1); r.write(1, x + h.d.a);",
    };
    const result = await tryGiven(parts, { ingress: parts.ingress.replace("+", "|") }, PACKETS);
    expect(savedIn(result).filter((line) => !line.startsWith("expect"))).toEqual([
      expect.stringMatching(/^packet/),
      expect.stringMatching(/^packet/),
      expect.stringMatching(/^check_register I\.r\(1\) == \d+$/),
    ]);
  });

  it("a packet that only one of the switches drops", async () => {
    const dropping = { ingress: "if (h.d.a == 5) mark_to_drop(std);" };
    expect((await tryGiven({}, dropping, PACKETS)).failures[0]?.kind).toBe("missing");
    expect(savedIn(await tryGiven(dropping, { ingress: "" }, PACKETS)).at(-1)).toBe("expect drop");
  });

  it("a command that only the target refuses", async () => {
    function onOperation(operation: ControlOperation): ControlOperation {
      if (operation.kind === "createGroup") throw new Refusal("no room");
      return operation;
    }
    const { failures } = await tryGiven(SELECTOR, {}, GROUP, { onOperation });
    expect(failures[0]).toMatchObject({ message: "only the target refuses this command", at: { line: 5 } });
  });

  it("a flaky one", async () => {
    let count = 0;
    const result = await tryGiven({}, {}, PACKETS, {
      onPacket: (listener, bytes) => void (count++ === 1 && listener.packet(4, bytes)),
    });
    expect(result.status).toBe("failed");
    expect(result.failures[0]?.details).toContain("flaky: seen in 1 of 3 runs");
  });
});

describe("what is no pass", () => {
  it.each<[string, Parts, string[]]>([
    ["clock", {}, ["advance 1s", ...PACKETS]],
    ["sends no packet", {}, []],
    ["left to the switch", { ingress: "random(std.egress_spec, 0, 510);" }, PACKETS],
    ["program fails", { ingress: "assert(h.d.a != 5);" }, PACKETS],
    ["no groups", SELECTOR, GROUP],
  ])("is skipped: %s", async (reason, parts, lines) => {
    function onOperation(): never {
      throw new Unsupported("no groups");
    }
    const { status, diagnostics } = await tryGiven(parts, {}, lines, { onOperation });
    expect([status, diagnostics.at(-1)?.message]).toEqual(["skipped", expect.stringContaining(reason)]);
  });
});

it("allows a meter's colour that only a narrow range of delays gives", async () => {
  const parts = { locals: "meter(1, MeterType.packets) m;", ingress: "m.execute_meter(0, h.d.a);" };
  const lines = ["meter_array_set_rates m 0.001:2 0.002:1", ...Array<string>(16).fill("packet 0 01020304")];
  expect((await tryGiven(parts, {}, lines, { microseconds: 600 })).status).toBe("passed");
  const wrong = { ingress: "m.execute_meter(0, h.d.a); h.d.a = 3;" };
  expect((await tryGiven(parts, wrong, lines, { microseconds: 600 })).status).toBe("failed");
});
