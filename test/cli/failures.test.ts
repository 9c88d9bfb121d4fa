import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { pcap } from "../capture/pcap.js";
import { folderWith, ROOT, runLines, stf } from "./command.js";

function read(file: string): string {
  return readFileSync(path.join(ROOT, file), "utf8");
}

test("the failure in the README is what a router that forgets the TTL gives", () => {
  const folder = folderWith({
    "stf/router.p4": read("stf/router.p4").replace("ttl - 1", "ttl"),
    "stf/router.stf": read("stf/router.stf"),
  });
  const [first = ""] = stf(folder, "run", "stf/router.stf").stdout.split("\n\n");
  expect(first).toContain("IPv4.ttl");
  expect(read("README.md")).toContain(`\n${first}\n`);
});

test("a lost packet is one failure, which says where it was dropped", () => {
  const pairs = [1, 2, 3].flatMap((value) => [`packet 0 010${value}`, `expect 1 010${value}`]);
  expect(runLines(["add t value:2 drop()", ...pairs]).stdout).toMatchInlineSnapshot(`
    "FAIL t.stf:5  port 1, packet 2: missing
      expected 0102
      most likely from the packet at line 4:
        parser  start > accept
        table   t  hit 2 (line 1) -> drop()   t.p4:16
        drop    dropped in ingress   t.p4:15

    1 test: 1 failed
    "
  `);
});

test("an extra packet is one failure", () => {
  const lines = ["packet 0 0101", "packet 0 0102", "packet 0 0103", "expect 1 0102", "expect 1 0103"];
  expect(runLines(lines).stdout).toMatchInlineSnapshot(`
    "FAIL t.stf:1  port 1, packet 1: unexpected
      got 0101 (length 2)
      from the packet at line 1:
        parser  start > accept
        table   t  miss 1 -> NoAction()   t.p4:16

    1 test: 1 failed
    "
  `);
});

test("a packet on the wrong port is one failure, even if its fields differ too", () => {
  expect(runLines(["add t value:1 to(port:3)", "packet 0 0101", "expect 1 0102"]).stdout)
    .toMatchInlineSnapshot(`
    "FAIL t.stf:3  port 1, packet 1: left on port 3 instead
      h.value  expected 2   got 1
      from the packet at line 2:
        parser  start > accept
        table   t  hit 1 (line 1) -> to(port: 3)   t.p4:16

    1 test: 1 failed
    "
  `);
});

test("a wrong count", () => {
  expect(runLines(["check_counter seen(0) packets >= 1"]).stdout).toMatchInlineSnapshot(`
    "FAIL t.stf:1  counter In.seen(0)
      packets  expected >= 1   got 0

    1 test: 1 failed
    "
  `);
});

test("a false assert gives the program's line and the packet's", () => {
  expect(runLines(["wait", "packet 0 01ff"]).stdout).toMatchInlineSnapshot(`
    "FAIL t.stf:2  the condition of 'assert' is false
      at t.p4:22:9
      22 |         assert(hdr.h.value != 0xff);
         |         ^^^^^^^^^^^^^^^^^^^^^^^^^^^
      from the packet at line 2:
        parser  start > accept
        table   t  miss 255 -> NoAction()   t.p4:16

    1 test: 1 failed
    "
  `);
});

test("a packet that loops for ever fails briefly", () => {
  const { status, stdout } = runLines(["packet 0 01fd"]);
  expect(status).toBe(1);
  expect(stdout).toMatch(/^FAIL t.stf:1 [^]*recirculate/);
  expect(stdout.split("\n").length).toBeLessThan(80);
});

test("in a capture, the lost packet and its input are named by number", () => {
  const files = { "in.pcap": pcap(["0101", "0102", "0103"]) };
  const run = runLines(["add t value:2 drop()", "packet 0 in.pcap", "expect 1 in.pcap"], [], files);
  expect(run.stdout).toMatchInlineSnapshot(`
    "FAIL t.stf:3  port 1, packet 2 (packet 2 of in.pcap): missing
      expected 0102
      most likely from packet 2 of in.pcap at line 2:
        parser  start > accept
        table   t  hit 2 (line 1) -> drop()   t.p4:16
        drop    dropped in ingress   t.p4:15

    1 test: 1 failed
    "
  `);
});

test("of many failures the first are shown, and the rest counted", () => {
  const files = { "in.pcap": pcap(Array(5000).fill("0101")), "out.pcap": pcap(Array(5000).fill("0102")) };
  const { stdout } = runLines(["packet 0 in.pcap", "expect 1 out.pcap"], [], files);
  expect(stdout.match(/^FAIL/gm)).toHaveLength(10);
  expect(stdout).toContain("and 4990 more failures in t.stf");
});

test("the JSON report has the promised fields", () => {
  const run = runLines(["packet 0 0101", "expect 1 0102"], ["--reporter", "json"]);
  const failure = {
    kind: "mismatch",
    message: "port 1, packet 1",
    file: "t.stf",
    line: 2,
    differences: [{ field: "h.value", expected: "2", actual: "1" }],
    input: { file: "t.stf", line: 1 },
  };
  const rest = { diagnostics: [], omittedFailures: 0, output: [], omittedOutput: 0 };
  expect(JSON.parse(run.stdout)).toMatchObject({
    version: 1,
    tests: [{ file: "t.stf", status: "failed", failures: [failure], ...rest }],
  });
});
