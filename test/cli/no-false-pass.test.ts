import { expect, test } from "vitest";
import { pcap } from "../capture/pcap.js";
import { folderWith, PROGRAM, runLines, stf } from "./command.js";

// Each case is a way in which p4c's runner passes a wrong test, or fails a right one.

const SEND = "packet 0 0101";
const MULTICAST = ["mc_mgrp_create 1", "mc_node_create 0 1", "mc_node_associate 1 0", "mc_node_update 0 2"];
const CASES: Record<string, Record<string, string[]>> = {
  passed: {
    "counters where they stand": [
      "check_counter seen(0) packets == 0",
      SEND,
      "wait",
      "expect 1",
      "check_counter seen(0) bytes == 2",
    ],
    "a label": ["add t value:1 drop() = A", SEND, "check_counter hits($A) packets >= 1"],
    "mc_node_update acts": [...MULTICAST, "packet 0 00fc", "expect 2 00fc $"],
    no_packet: ["add t value:1 drop()", SEND, "no_packet"],
    "remove all": ["add t value:1 drop()", "remove all", SEND, "expect 1 0101 $"],
    "a command acts only on later packets": ["expect 1 0101", SEND, "add t value:1 drop()", SEND],
    "a prefix, with wildcards and an odd count": ["packet 0 0101aa", "expect 1 0*0"],
    captures: ["packet 0 two.pcap", "expect 1 two.pcap"],
  },
  failed: {
    "a wrong count": [SEND, "expect 1", "check_counter seen(0) bytes == 6"],
    "a wrong count by label": ["add t value:1 drop() = A", "check_counter hits($A) packets > 0"],
    "the port before mc_node_update": [...MULTICAST, "packet 0 00fc", "expect 1 00fc"],
    "output to an unnamed port": [SEND],
    "output to a port that only sends": ["packet 1 0101"],
    "output despite no_packet": [SEND, "no_packet", "expect 1 0101"],
    "output despite an earlier no_packet": ["no_packet", SEND, "expect 1 0101"],
    "a packet shorter than its wildcards": [SEND, "expect 1 0101**"],
    "a packet longer than its $": ["packet 0 0101aa", "expect 1 0101 $"],
    "two packets for one expect": [SEND, SEND, "expect 1"],
    "the wrong order": [SEND, "packet 0 0102", "expect 1 0102", "expect 1 0101"],
    "an expect with no packet": ["expect 1"],
    "half of a capture": [SEND, "expect 1 two.pcap"],
    "a packet longer than the capture's": [SEND, "packet 0 0102aa", "expect 1 two.pcap"],
  },
  error: {
    "a duplicate entry": ["add t value:1 drop()", "add t value:1 drop()"],
    "a full table": ["add t value:1 drop()", "add t value:2 drop()", "add t value:3 drop()"],
    "an unknown name": ["register_write lost 0 1"],
    "a bad index": ["register_read last 2"],
    "a bad handle": ["table_delete t 5"],
    "a wildcard in an exact key": ["add t value:0x1* drop()"],
    "a value with too many bytes": ["add t value:0x100 drop()"],
    "a value too wide within its bytes": ["add t value:1 to(port:512)"],
    "an odd number of digits": ["packet 0 010"],
    "a missing capture": ["wait", "packet 0 gone.pcap"],
    "a missing include": ["include gone.txt"],
    shell: ["shell true"],
  },
};

test.each(Object.entries(CASES))("these are %s", (status, cases) => {
  const files = Object.entries(cases).map(([name, lines]) => [`${name}.stf`, lines.join("\n")] as const);
  const folder = folderWith({
    "t.p4": PROGRAM,
    "two.pcap": pcap(["0101", "0102"]),
    ...Object.fromEntries(files),
  });
  const run = stf(folder, "run", "--reporter", "json", ...files.map(([name]) => name));
  const wanted = Object.entries(cases).map(([name, lines]) => ({
    file: `${name}.stf`,
    status,
    ...(status === "error" ? { diagnostics: [{ severity: "error", line: lines.length }] } : {}),
    ...(status === "failed" ? { failures: expect.arrayContaining([expect.anything()]) } : {}),
  }));
  expect(JSON.parse(run.stdout)).toMatchObject({ version: 1, tests: wanted });
  expect(run.status).toBe(Object.keys(CASES).indexOf(status));
});

test("--named-ports-only overlooks unnamed ports alone, and is mentioned only for them", () => {
  expect(runLines([SEND]).stdout).toContain("--named-ports-only");
  expect(runLines([SEND], ["--named-ports-only"]).status).toBe(0);
  expect(runLines([SEND, "no_packet"], ["--named-ports-only"]).status).toBe(1);
  const named = runLines(["packet 1 0101"], ["--named-ports-only"]);
  expect(named.status).toBe(1);
  expect(named.stdout).not.toContain("--named-ports-only");
});

test("a test that sends nothing and checks nothing passes with a warning", () => {
  const run = runLines(["add t value:1 drop()"]);
  expect(run.status).toBe(0);
  expect(run.stderr).toContain("t.stf: warning: this test sends nothing and checks nothing");
});

test("a program without a test is no pass", () => {
  const run = stf(folderWith({ "t.p4": PROGRAM }), "run");
  expect(run).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining("no test found") });
});

test("what commands read and the program says is shown", () => {
  const run = runLines(["packet 0 01fe", "expect 1", "register_read last 0", "check_counter seen(0)"]);
  expect(run.stdout).toMatchInlineSnapshot(`
    "PASS t.stf
      t.p4:23: value 254
      line 1: digest h_t(port: 1, value: 254)
      line 3: In.last[0] = 254
      line 4: In.seen(0): packets 1, bytes 2

    1 test: 1 passed
    "
  `);
});

test("files that only include each other are not left out", () => {
  const files = { "ok.stf": `${SEND}\nexpect 1`, "a.stf": "include b.stf", "b.stf": "include a.stf" };
  const run = stf(folderWith({ "t.p4": PROGRAM, ...files }), "run");
  expect(run).toMatchObject({ status: 2, stdout: expect.stringContaining("1 passed, 2 errors") });
});

test("a check cannot name a field twice, and hold by the last value", () => {
  const run = runLines(["add t value:1 drop()", "check_entry t value:2 value:1 drop()"]);
  expect(run).toMatchObject({ status: 2, stdout: expect.stringContaining("is given twice") });
});
