import { expect, test } from "vitest";
import { EmbeddedTarget } from "../../src/target/embedded/embedded-target.js";
import type { Switch, Target } from "../../src/target/target.js";
import { pcap } from "../capture/pcap.js";
import { PROGRAM } from "../cli/command.js";
import { outcomesOf, runnerWith } from "./in-process.js";

const PCAP_HEADER_BYTES = 24;

function changedTarget(changes: Partial<Switch>): Target {
  return {
    open: (pipeline, listener) => Object.assign(new EmbeddedTarget().open(pipeline, listener), changes),
  };
}

const SET_UP = "add t value:7 to(port:3)\nignore_outputs\n";

test.each([
  ["0107", "check_register last(0) == 7", "passed"],
  ["0107", "check_register last(0) > 7", "4 register In.last(0); value > 7, got 7"],
  ["0117", "check_register last(1) == 0x17", "4 register In.last(1); value 0x17, got 0x0"],
  ["0107", "check_entries t == 1", "passed"],
  ["0107", "check_entries t != 1", "4 table In.t; entries != 1, got 1"],
  ["0107", "check_entry t value:7 to(port:3)", "passed"],
  ["0107", "check_entry t value:7 to()", "passed"],
  ["0107", "check_entry t value:7 to(port:4)", "4 table In.t, entry 7; port 4, got 3"],
  ["0107", "check_entry t value:7 drop()", "4 table In.t, entry 7; action In.drop, got In.to"],
  ["0107", "check_entry t value:8 to(port:3)", "4 table In.t, entry 8: missing; the table has 7"],
  ["0107", "check_table t hit", "passed"],
  ["0108", "check_table t miss", "passed"],
  ["0107", "check_table t miss", "4 table In.t; lookup miss, got hit"],
  ["0108", "check_table t hit", "4 table In.t; lookup hit, got miss"],
  ["0107", "check_action to(port: 3)", "passed"],
  ["0108", "check_action NoAction()", "passed"],
  ["0107", "check_action to(port: 2)", "4 action In.to; port 2, got 3"],
  ["0107", "check_action drop()", "4 action In.drop: did not run; what ran: In.to"],
  ["01fe", "check_digest h_t(port: 1, value: 0xf*)", "passed"],
  ["01fe", "check_digest h_t(port: 2)", "4 digest h_t; port 2, got 1"],
  ["01fe", "check_digest other()", "4 digest other: missing; got h_t(port: 1, value: 254)"],
  ["01fe", "check_digest h_t(prot: 1)", "error: 4 digest 'h_t' has no field 'prot'"],
  ["01fe", "check_digest none", "4 digest: unexpected; got h_t(port: 1, value: 254)"],
  ["0107", "check_digest h_t()", "4 digest h_t: missing; no digest was sent"],
  ["0107", "check_digest none", "passed"],
  ["01ff", "check_table t miss", "3 the condition of 'assert' is false"],
  ["0107", "expect 3", "error: 4 this would not be checked, since the test has 'ignore_outputs'"],
])("after %s, %s", async (packet, check, outcome) => {
  const [first] = outcomesOf(await runnerWith()(`${SET_UP}packet 0 ${packet}\n${check}`));
  expect(first).toBe(outcome);
});

test("each check speaks of its own place, and the packet is sent once", async () => {
  const results = await runnerWith()(`add t value:7 to(port:3)
    packet 0 01fe
    check_digest h_t()
    check_register last(0) == 0xfe
    packet 0 0107
    check_digest h_t()
    check_table t hit
    check_register last(0) == 7
    check_counter seen(0) packets == 2
    expect 1 01fe
    expect 3 0107`);
  expect(outcomesOf(results)).toEqual(["6 digest h_t: missing; no digest was sent"]);
  expect(results[0]?.failures[0]?.cause).toMatchObject({
    sentAt: { line: 5 },
    path: [{ label: "parser" }, { text: "t  hit 7 (line 1) -> to(port: 3)" }, { text: "port 3" }],
  });
});

test("a table that is not applied neither hits nor misses, and an action may be called directly", async () => {
  const run = runnerWith({
    "t.p4": PROGRAM.replace("t.apply();", "if (hdr.h.value == 1) { t.apply(); } else { to(5); }"),
  });
  const text = "packet 0 0102\nexpect 5\ncheck_table t miss\ncheck_action to()\ncheck_action to(port: 4)";
  expect(outcomesOf(await run(text))).toEqual([
    "3 table In.t; lookup miss, got not applied",
    "5 action In.to: no table ran it",
  ]);
});

test.each(["check_table t miss", "check_action NoAction()", "check_digest none"])(
  "%s is skipped on a target that cannot trace",
  async (check) => {
    const target = changedTarget({ trace: undefined });
    expect(outcomesOf(await runnerWith()(`packet 0 0101\nexpect 1\n${check}`, { target }))).toEqual([
      "skipped: 3 this target cannot tell what it did with a packet",
    ]);
  },
);

test.each([
  ["packet 0 in.pcap timed", [0, 0, 250, 0]],
  ["packet 0 in.pcap", [0, 0, 0, 0]],
])("%s moves the clock by %j", async (line, steps) => {
  // The last packet is older than the one before.
  const records = [100, 100, 350, 200].map((microseconds) =>
    pcap(["0101"], { time: [1_700_000_000, microseconds] }),
  );
  const capture = Buffer.concat(
    records.map((record, index) => record.subarray(index === 0 ? 0 : PCAP_HEADER_BYTES)),
  );
  const seen: number[] = [];
  let moved = 0;
  const target = changedTarget({
    advance: (microseconds) => void (moved += microseconds),
    send() {
      seen.push(moved);
      moved = 0;
    },
  });
  await runnerWith({ "in.pcap": capture })(line, { target });
  expect(seen).toEqual(steps);
});
