import { readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { asExternalResult } from "../../src/run/external-result.js";
import { resultOf } from "../../src/run/result.js";
import { ROOT, runLines } from "../cli/command.js";
import { outcomesOf, runnerWith, type Run } from "../run/in-process.js";

function example(name: string): Run {
  const text = (file: string) => readFileSync(path.join(ROOT, "stf", file), "utf8");
  return runnerWith({ "t.p4": text(`${name}.p4`), "include/skeleton.p4": text("include/skeleton.p4") });
}

/** What became of a property on the one packet that the lines send. */
async function verdictOf(run: Run, property: string, lines: string): Promise<string> {
  const results = await run(`ignore_outputs\nproperty "p" ${property}\n${lines}`);
  const count = results[0]?.properties?.[0];
  if (count === undefined) return outcomesOf(results).join("\n");
  expect(results[0]?.status).toBe(count.violated > 0 ? "failed" : "passed");
  if (count.applied > 0) return count.violated > 0 ? "violated" : "held";
  return count.vacuous > 0 ? "vacuous" : "idle";
}

const ROUTE = "const NET = 10.0.1\nadd ipv4_lpm dstAddr:10.0.1.0/24 forward(port:2)\npacket 1 Ethernet()";
const ROUTED = `${ROUTE} IPv4(dst: 10.0.1.9) UDP(dport: 53)`;
const UNROUTED = `${ROUTE} IPv4(dst: 192.0.2.1)`;
const MULTICAST = "mc_mgrp_create 1\nmc_node_create 0 3 4\nmc_node_associate 1 0\npacket 3 01fc";

describe("a property", () => {
  it.each([
    ["then out.ipv4.ttl == in.IPv4.ttl - 1 && out.hdr.ipv4.ttl == out.ipv4_t.ttl", ROUTED, "held"],
    ["then out.ipv4.ttl == in.ipv4.ttl", ROUTED, "violated"],
    ["then in.port == 1 && out.port == 2 && outputs == 1 && !dropped && out.length == 42", ROUTED, "held"],
    ["then in.ipv4.dstAddr matches 10.0.1.0/24 && in.UDP.dport matches 50..53", ROUTED, "held"],
    ["then in.UDP.dport matches 54..60 || in.Ethernet.type matches 0x09**", ROUTED, "violated"],
    ["then in.port + 2 * 3 == 7 && in.port << 4 | 3 ^ 1 & 1 == 18 && (0 - in.port) % 4 == 3", ROUTED, "held"],
    ["then valid(in.UDP) == valid(out.UDP) && !valid(in.IPv4[1])", ROUTED, "held"],
    ["then checksum_ok(out.ipv4) && checksum_ok(out.UDP)", ROUTED, "held"],
    ["then checksum_ok(in.IPv4)", `${ROUTE} IPv4(chksum: 1)`, "violated"],
    ["then checksum_ok(in.TCP)", `${ROUTE} IPv6() TCP(chksum: 1)`, "violated"],
    ["then checksum_ok(in.UDP)", `${ROUTE} IPv4() UDP(chksum: 0)`, "held"],
    ["then checksum_ok(in.UDP)", `${ROUTE} IPv6() UDP(chksum: 0)`, "violated"],
    [
      "then in.IPv6.dst == fe80::1 && in.Ethernet.dst != aa:00:00:00:00:01",
      `${ROUTE} IPv6(dst: fe80::1)`,
      "held",
    ],
    ["then in.IPv4[1].ttl == 9", `${ROUTE} IPv4() IPv4(ttl: 9)`, "held"],
    // What is not there.
    ["when in.TCP.dport != 1 then dropped", ROUTED, "idle"],
    ["then out.TCP.dport != 1", ROUTED, "violated"],
    ["then !(out.TCP.dport == 1)", ROUTED, "violated"],
    ["then out.TCP.dport == 1 && !dropped", ROUTED, "violated"],
    ["then out.TCP.dport == 1 || !valid(out.TCP)", ROUTED, "held"],
    ["then in.TCP.dport != 1", UNROUTED, "violated"],
    ["then in.length % (in.port - 1) != 1", ROUTED, "violated"],
    ["then valid(in.ipv4)", `${ROUTE.replace("()", "(type: 0x0800)")} 4500`, "violated"],
    ["then out.port == 2", UNROUTED, "vacuous"],
    ["then !valid(out.ipv4)", UNROUTED, "vacuous"],
    ["then out.port == 2 && !dropped", UNROUTED, "violated"],
    ["then out.port == 2 || dropped", UNROUTED, "held"],
  ])("%s", async (property, lines, verdict) => {
    expect(await verdictOf(example("router"), property, lines)).toBe(verdict);
  });

  it.each([
    ["then out.port != in.port", MULTICAST, "violated"],
    ["then out.port == 3", MULTICAST, "violated"],
    ["when out.port == 4 then outputs == 2 && out.h.value == 0xfc", MULTICAST, "held"],
    [
      "then before.last(0) == 5 && after.last(0) == in.h.value",
      "register_write last 0 5\npacket 0 0107",
      "held",
    ],
    ["then before.last(out.h.port) == after.last(out.h.port)", "packet 0 0007", "violated"],
    ["then before.last(out.h.port) == after.last(out.h.port)", "packet 0 0107", "held"],
    ["then after.last(in.h.value) == 0", "packet 0 0107", "violated"],
    [
      "then after.seen(0).bytes == before.seen(0).bytes + in.length",
      "packet 0 0107\npacket 0 010203",
      "held",
    ],
  ])("%s, on copies and state", async (property, lines, verdict) => {
    expect(await verdictOf(runnerWith(), property, lines)).toBe(verdict);
  });

  it.each([
    [
      "stacks",
      "in.labels[2].port == 3 && out.labels[0].port == 2 && !valid(out.labels[2])",
      "packet 0 010283",
    ],
    [
      "tlv-options",
      "out.note.text == 0x616263 && out.port_option.port == 4",
      "packet 0 09 00 0205616263 010304",
    ],
    [
      "psa",
      "out.frame.source == in.headers.frame.source && valid(out.report)",
      "mirroring_add 0 1\npacket 3 0c0b",
    ],
  ])("finds the headers of %s where they are", async (name, conclusion, lines) => {
    expect(await verdictOf(example(name), `then ${conclusion}`, lines)).toBe("held");
  });

  it("takes constants, and runs on over lines", async () => {
    const property =
      'property "p"\n  when in.ipv4.dstAddr == $NET.9 # here\n  then in.port == 1\n  && dropped';
    const [result] = await example("router")(`${ROUTED}\n${property}\nexpect 2`);
    expect(result?.properties).toMatchObject([{ applied: 1, violated: 1 }]);
  });

  it.each([
    ["then in.ipv4.tll == 0", 27, "'ipv4' has no field 'tll'", "did you mean 'ttl'?"],
    ["then in.ipv.ttl == 0", 22, "there is no header or protocol 'ipv'", "did you mean 'ipv4'?"],
    ["then droped", 19, "unknown name 'droped'", "did you mean 'dropped'?"],
    ["then out.prot == 1", 23, "unknown name 'out.prot'", "did you mean 'out.port'?"],
    ["then ipv4.ttl == 1", 19, "unknown name 'ipv4.ttl'", "'in.ipv4.ttl'"],
    ["then vaild(in.ipv4)", 19, "unknown function 'vaild'", "did you mean 'valid'?"],
    ["then in.ipv4.ttl != 256", 34, "256 is too wide", ""],
    ["then in.ipv4.ttl", 19, "is a number, and a condition is needed", ""],
    ["then dropped + 1 == 2", 19, "is a condition, and a number is needed", ""],
    ["then in.ipv4.dstAddr == 10.0.0.0/8", 46, "there is no operator '/'", "matches"],
    ["then in.port = 1", 27, "there is no operator '='", "'=='"],
    ["then checksum_ok(in.ethernet)", 31, "no checksum of 'ethernet'", ""],
    ["then after.none(0) == 0", 25, "no register or counter 'none'", ""],
    ["then 1 == 1", 21, "says nothing", ""],
    ["when dropped", 26, "expected an operator or 'then'", ""],
    [`then ${"(".repeat(9000)}`, 519, "too long", ""],
  ])("is refused at its column (%#)", async (property, column, message, hint) => {
    const [result] = await example("router")(`test "t" {\nproperty "p" ${property}\n}`);
    expect(result?.diagnostics).toMatchObject([{ severity: "error", line: 2, column }]);
    expect(result?.diagnostics[0]?.message).toContain(message);
    expect(result?.diagnostics[0]?.hint ?? "").toContain(hint);
  });

  it("has one error for one slip, however many lines it takes", async () => {
    const results = await runnerWith()('test "t" {\nproperty "p"\n  when in.port = 1\n  then dropped\n}');
    expect(outcomesOf(results)).toEqual(["error: 3 there is no operator '='"]);
  });

  it("is not passed on the word of an external switch", () => {
    const span = { source: { path: "t.stf", text: "property" }, line: 1, column: 1, length: 8 };
    const conclusion = { kind: "dropped", text: "dropped", width: 1 } as const;
    const property = { name: "p", span, conclusion, claim: "dropped", readsOutput: false, isShared: true };
    const result = asExternalResult(resultOf("t.stf", "passed", []), {
      steps: [{ kind: "property", ...property }],
    });
    expect(result.status).toBe("skipped");
  });
});

describe("stf run", () => {
  const SET_UP = ["ignore_outputs", 'property "seven" when in.h.value == 7 then out.port == 1'];
  const test = (name: string, data: string) => [`test "${name}" {`, `packet 0 ${data}`, "}"];

  it("shows the values and the path of the first violation, and the counts", () => {
    const { status, stdout } = runLines([...SET_UP, "packet 0 0107", "packet 0 0207", "packet 0 0307"]);
    expect(status).toBe(1);
    expect(stdout).toMatchInlineSnapshot(`
      "FAIL t.stf:2  the property "seven" does not hold
        expected out.port == 1
          in.h.value  7
          out.port    2
        2 packets violate it, and this is the first
        from the packet at line 4:
          parser  start > accept
          table   t  miss 7 -> NoAction()   t.p4:16
          output  port 2


      Properties
        t.stf:2 "seven"  violated by 2 of 3 packets

      1 test: 1 failed
      "
    `);
  });

  it("refuses a property in a network", () => {
    const { status, stdout } = runLines(["switch s1", 'property "p" then dropped']);
    expect(stdout).toContain("a property speaks of one switch");
    expect(status).toBe(2);
  });

  it("passes if a property of the set-up applies in any test", () => {
    const { status, stdout } = runLines([...SET_UP, ...test("a", "0107"), ...test("b", "0101")]);
    expect(stdout).toContain('t.stf:2 "seven"  held for 1 packet');
    expect(status).toBe(0);
  });

  it("fails if it applies in none, unless that is to be ignored", () => {
    const tests = [...test("a", "0101"), ...test("b", "0101")];
    const { status, stdout } = runLines([...SET_UP, ...tests]);
    expect(stdout).toContain('FAIL t.stf:2  the property "seven" never applied');
    expect(status).toBe(1);
    expect(runLines([...SET_UP, "ignore_unapplied", ...tests]).status).toBe(0);
  });

  it("only warns of that under --grep, but fails a test whose own property never applied", () => {
    const own = ['test "c" {', 'property "own" when dropped then in.port == 0', "packet 0 0107", "}"];
    const lines = [...SET_UP, ...own, ...test("b", "0101")];
    const chosen = runLines(lines, ["--grep", "b"]);
    expect(chosen.stderr).toContain('the property "seven" never applied');
    expect(chosen.stdout).toContain("never applied, so not passed");
    expect(chosen.status).toBe(0);
    expect(JSON.parse(runLines(lines, ["--grep", "c", "--reporter", "json"]).stdout)).toMatchObject({
      tests: [
        {
          status: "failed",
          failures: [{ kind: "unapplied", line: 4 }],
          properties: [
            { name: "seven", applied: 1 },
            { name: "own", applied: 0 },
          ],
        },
      ],
    });
  });
});
