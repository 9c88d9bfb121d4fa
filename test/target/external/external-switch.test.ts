import path from "node:path";
import { describe, expect, it } from "vitest";
import type { TestResult } from "../../../src/run/result.js";
import { planFiles } from "../../../src/run/plan.js";
import { FileRunner } from "../../../src/run/run-file.js";
import { TargetLost } from "../../../src/target/external/device.js";
import { Unsupported } from "../../../src/target/target.js";
import { folderWith, PROGRAM } from "../../cli/command.js";
import { outcomesOf } from "../../run/in-process.js";
import { slowTarget } from "./slow-driver.js";

async function run(lines: readonly string[], ...parts: Parameters<typeof slowTarget>): Promise<TestResult[]> {
  const { target, driver } = slowTarget(...parts);
  const file = path.join(folderWith({ "t.p4": PROGRAM, "t.stf": lines.join("\n") }), "t.stf");
  const runner = new FileRunner({ includePaths: [], defines: [] }, { target });
  const results = [];
  for (const planned of planFiles([{ file, named: true }], undefined)) {
    for await (const event of runner.run(planned)) if (event.kind === "result") results.push(event.result);
  }
  expect(driver.openDevices).toBe(0);
  return results;
}

async function outcome(...args: Parameters<typeof run>): Promise<string> {
  return outcomesOf(await run(...args)).join("\n");
}

const ONE_PACKET = ["packet 0 0105", "expect 1 0105"];

describe("waiting for an external switch", () => {
  it("waits longer than the quiet period for a packet that is due", async () => {
    expect(await outcome(ONE_PACKET, { latencyMs: 60 }, { quiet: 1 })).toBe("passed");
  });

  it("also waits for a packet that only the test expects", async () => {
    const late = {
      onPacket: (listener) => void setTimeout(() => listener.packet(2, Uint8Array.of(7)), 60),
    } satisfies Parameters<typeof run>[1];
    expect(await outcome([...ONE_PACKET, "expect 2 07"], late, { quiet: 1 })).toBe("passed");
  });

  it("sees extra packets that trickle in after the expected one", async () => {
    const results = await run(ONE_PACKET, {
      onPacket(listener, bytes) {
        for (const delay of [20, 40, 60]) setTimeout(() => listener.packet(1, bytes), delay);
      },
    });
    expect(results[0]?.failures.map(({ kind }) => kind)).toEqual(["unexpected", "unexpected", "unexpected"]);
  });

  it.each(["expect drop", "no_packet"])("does not take a slow packet for '%s'", async (silence) => {
    const ignoring = { latencyMs: 15, onOperation: () => ({ kind: "clearAllTables" }) as const };
    const lines = ["add t value:5 drop()", "packet 0 0105", silence, "packet 0 0105"];
    expect(await outcome(lines, ignoring)).toContain(`a packet left, despite ${silence}`);
  });

  it("lets no command overtake a packet, though that is dropped", async () => {
    const lines = [
      "add t value:5 drop()",
      "packet 0 0105",
      "remove ALL",
      "check_counter seen(0) packets == 1",
    ];
    expect(await outcome(lines, { latencyMs: 15 })).toBe("passed");
  });

  it("fails on a packet that never comes, and names the fields of one that differs", async () => {
    const dropping = {
      onOperation: () =>
        ({
          kind: "setDefault",
          table: "In.t",
          effect: { kind: "action", action: "In.drop", args: [] },
        }) as const,
    };
    expect(await outcome(["remove ALL", ...ONE_PACKET], dropping, { packet: 20 })).toContain("missing");
    const extra = await run(["packet 0 0105", "expect 1 0106"], {});
    expect(extra[0]?.failures[0]?.differences[0]?.field).toBe("h.value");
  });
});

describe("what is no pass", () => {
  it("is an error if the switch dies, even where nothing more is expected", async () => {
    const dying = {
      latencyMs: 5,
      onPacket: (listener) => listener.fail(new TargetLost("it died")),
    } satisfies Parameters<typeof run>[1];
    expect(await outcome(["add t value:5 drop()", "packet 0 0105", "expect drop"], dying)).toMatch(
      /^error: .* it died/,
    );
  });

  it("is an error if the switch is silent because it hangs", async () => {
    const hanging = { ping: () => new Promise<void>(() => undefined) };
    expect(await outcome(ONE_PACKET, hanging, { reply: 50 })).toMatch(
      /^error: .* did not answer within 50ms/,
    );
  });

  it("is an error if the switch never falls quiet", async () => {
    let timer: NodeJS.Timeout | undefined;
    const results = await run(
      ONE_PACKET,
      { onPacket: (listener, bytes) => void (timer = setInterval(() => listener.packet(1, bytes), 2)) },
      { reply: 50 },
    );
    clearInterval(timer);
    expect(outcomesOf(results)[0]).toMatch(/^error: .* packets keep leaving/);
  });

  it("is an error if the test takes too long", async () => {
    expect(await outcome(ONE_PACKET, { latencyMs: 300 }, {}, { testTimeoutMs: 20 })).toMatch(
      /^error: .* within 20ms/,
    );
  });

  it.each([
    ["advance 1s", "clock"],
    ["check_table t miss", "cannot tell"],
    ["forbid undefined", "forbid"],
    ["packet 5 0105", "port 5 of the target is not attached"],
    ["packet 0 0905", "should leave by port 9"],
    ["register_write last 0 1", "no registers"],
  ])("skips a test with '%s'", async (line, reason) => {
    function onOperation(): never {
      throw new Unsupported("no registers");
    }
    const text = await outcome([...ONE_PACKET, line], { ports: new Set([0, 1]), onOperation });
    expect(text).toMatch(/^skipped: 3 /);
    expect(text).toContain(reason);
  });
});
