import path from "node:path";
import { expect, test } from "vitest";
import { planFiles } from "../../src/run/plan.js";
import { runSuite } from "../../src/run/run-suite.js";
import { EmbeddedTarget } from "../../src/target/embedded/embedded-target.js";
import { Unsupported, type Switch, type Target } from "../../src/target/target.js";
import { pcap } from "../capture/pcap.js";
import { folderWith, PROGRAM } from "../cli/command.js";

/** The embedded switch as an external one behaves: it answers later, and cannot trace. */
function slowTarget(changes: Partial<Switch> = {}): Target {
  return {
    open(pipeline, listener) {
      const inner = new EmbeddedTarget().open(pipeline, listener);
      const inFlight: [number, Uint8Array][] = [];
      return Promise.resolve({
        apply: async (operation) => inner.apply(operation),
        send: async (port, packet) => void inFlight.push([port, packet]),
        settle: async () => inFlight.splice(0).forEach(([port, packet]) => inner.send(port, packet)),
        advance: async (microseconds) => inner.advance(microseconds),
        close: async () => inner.close(),
        ...changes,
      });
    },
  };
}

async function runOn(target: Target, ...scripts: string[]) {
  const tests = Object.fromEntries(scripts.map((script, index) => [`${index}.stf`, script]));
  const folder = folderWith({ "t.p4": PROGRAM, "in.pcap": pcap(["0101", "0102"]), ...tests });
  const files = Object.keys(tests).map((name) => ({ file: path.join(folder, name), named: true }));
  const options = { includePaths: [], defines: [] };
  const results = [];
  for await (const event of runSuite(planFiles(files, undefined), options, { target })) {
    if (event.kind === "result") results.push(event.result);
  }
  return results;
}

test("an asynchronous target is waited for", async () => {
  const results = await runOn(
    slowTarget(),
    "add t value:9 drop() = A\npacket 0 in.pcap\npacket 0 0109\nno_packet\ncheck_counter hits($A) packets == 1\nexpect 1 in.pcap",
    "packet 0 0101\nno_packet",
    "packet 0 0101\nexpect 1 0102",
  );
  expect(results.map(({ status }) => status)).toEqual(["passed", "failed", "failed"]);
  expect(results[2]?.failures[0]?.differences).toEqual([{ field: "byte 1", expected: "02", actual: "01" }]);
});

test("what a target cannot do is skipped, with the reason and the line", async () => {
  const advance = () => Promise.reject(new Unsupported("it has no virtual time"));
  const [result] = await runOn(slowTarget({ advance }), "wait\nadvance 1s");
  expect(result).toMatchObject({
    status: "skipped",
    diagnostics: [{ line: 2, message: "it has no virtual time" }],
  });
});

test("any other exception is a fault of stf, and the next test still runs", async () => {
  const results = await runOn(
    slowTarget({ advance: () => Promise.reject(new TypeError("oops")) }),
    "advance 1s",
    "wait",
  );
  expect(results.map(({ status }) => status)).toEqual(["error", "passed"]);
  expect(results[0]?.diagnostics[0]?.hint).toContain("a fault of stf");
});

test("tests share one loaded program, but no state", async () => {
  const embedded = new EmbeddedTarget();
  const pipelines = new Set();
  const target: Target = {
    open(pipeline, listener) {
      pipelines.add(pipeline);
      return embedded.open(pipeline, listener);
    },
  };
  const script = "add t value:1 drop()\npacket 0 0101\ncheck_counter seen(0) packets == 1";
  const results = await runOn(target, ...Array<string>(20).fill(script));
  expect(results.map(({ status }) => status)).toEqual(Array(20).fill("passed"));
  expect(pipelines.size).toBe(1);
});
