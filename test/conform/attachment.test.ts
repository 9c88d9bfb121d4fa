import path from "node:path";
import { expect, it } from "vitest";
import { conform } from "../../src/conform/conform.js";
import { loadProgram } from "../../src/run/programs.js";
import type { TestResult } from "../../src/run/result.js";
import { folderWith } from "../cli/command.js";
import { loadSource, v1modelSource, type Parts } from "../harness.js";
import { slowTarget, type Quirks } from "../target/external/slow-driver.js";

/** The made-up tests, on a switch that runs the program with some parts changed. */
async function resultsOf(parts: Parts, changed: Parts, quirks: Quirks): Promise<TestResult[]> {
  const folder = folderWith({ "t.p4": v1modelSource(parts) });
  const file = { path: path.join(folder, "t.p4") };
  const { pipeline, origin } = loadProgram(file, { includePaths: [], defines: [] });
  const altered = loadSource(v1modelSource({ ...parts, ...changed }));
  const { target } = slowTarget({ pipeline: altered, ...quirks }, { quiet: 1, packet: 1 });
  const options = { tests: [], seed: 0, runs: 3, folder, signal: new AbortController().signal };
  const results: TestResult[] = [];
  for await (const { result } of conform({ pipeline, file: origin }, target, options)) results.push(result);
  return results;
}

const statusesOf = (results: readonly TestResult[]) => new Set(results.map(({ status }) => status));

const CABLES = { ports: new Set([77, 78]), lengthsAt: () => ({ shortest: 4, longest: 100 }) };

const forwarding = (mark: number): Parts => ({
  locals: `action to(bit<9> port) { std.egress_spec = port; h.d.b = ${mark}; }
    action drop() { mark_to_drop(std); }
    table t { key = { h.d.a : exact; } actions = { to; drop; } const default_action = drop(); }`,
  ingress: "t.apply();",
});

it("keeps made-up packets within the target's ports and lengths", async () => {
  expect(statusesOf(await resultsOf(forwarding(1), {}, CABLES))).toEqual(new Set(["passed"]));
});

it("steers entries to the attached ports, so that forwarded packets are compared", async () => {
  expect(statusesOf(await resultsOf(forwarding(1), forwarding(2), CABLES))).toContain("failed");
});

it("tells of what only a port without a cable would show", async () => {
  const ingress = "if (h.d.a == 1) { std.egress_spec = 5; } else { std.egress_spec = 77; }";
  const skipped = (await resultsOf({ ingress }, {}, CABLES)).filter(({ status }) => status === "skipped");
  expect(skipped.map(({ name }) => name)).toEqual([expect.stringMatching(/^\d+ of the program's parts$/)]);
});

it("compares only the packets of counters where a header of ours adds to the bytes", async () => {
  const parts = { locals: "counter(1, CounterType.packets_and_bytes) seen;", ingress: "seen.count(0);" };
  const more = (extra: { packets: bigint; bytes: bigint }): Quirks => ({
    addsBytes: true,
    onReply: (reply) =>
      reply.kind === "counter"
        ? { ...reply, packets: reply.packets + extra.packets, bytes: reply.bytes + extra.bytes }
        : reply,
  });
  const [note, ...others] = await resultsOf(parts, {}, more({ packets: 0n, bytes: 2n }));
  expect(note).toMatchObject({ name: "byte counts", status: "skipped" });
  expect(statusesOf(others)).toEqual(new Set(["passed"]));
  expect(statusesOf(await resultsOf(parts, {}, more({ packets: 1n, bytes: 0n })))).toContain("failed");
});
