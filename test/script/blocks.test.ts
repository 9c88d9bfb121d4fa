import { describe, expect, it } from "vitest";
import { outcomesOf, runnerWith } from "../run/in-process.js";
import { errorsOf, operationOf, resolve } from "./sample-schema.js";

function kindsOf(text: string) {
  return resolve(text).test.steps.map(({ kind }) => kind);
}

describe("named tests", () => {
  it("each get the set-up, a fresh switch and a result", async () => {
    const results = await runnerWith()(`add t value:7 to(port:3) = SEVEN
      test "one" {
        add t value:8 drop()
        packet 0 0107
        expect 3 same
      }
      const PORT = 1
      test "two # not a comment" {  # a comment
        check_counter hits($SEVEN) packets == 0
        packet 0 0108
        expect $PORT same
      }
      test "idle" {
      }`);
    expect(results.map(({ name }) => name)).toEqual(["one", "two # not a comment", "idle"]);
    expect(outcomesOf(results)).toEqual([
      "passed",
      "passed",
      "passed: 13 this test sends nothing and checks nothing",
    ]);
  });

  it.each([
    ["pakcet 0 00", "2 unknown statement 'pakcet'"],
    ["add t value:1", "2 expected KEY:VALUE or ACTION(...), but the line ends"],
    ["add nosuch value:1 drop()", "2 the program has no table 'nosuch'"],
    ["repeat {\n}", "2 expected how often to repeat, not '{'"],
    ['test "inner" {\n}', "2 a test cannot stand within another block"],
    ["include nosuch.stf", "2 "],
    ["add t value:1 drop()\nadd t value:1 drop()", "3 "],
  ])("keep the error of %j to themselves", async (line, error) => {
    const results = await runnerWith()(`test "bad" {\n${line}\n}\ntest "good" {\npacket 0 0101\nexpect 1\n}`);
    expect(outcomesOf(results)).toEqual([expect.stringContaining(`error: ${error}`), "passed"]);
  });

  it.each([
    ['test "a" {\nwait', "1:1 this block is never closed"],
    ["wait\n}", "2:1 this '}' closes no block"],
    ['test "a" { wait }', "1:12 expected the end of the line, not 'wait'"],
    ["test a {\n}", "1:6 expected the test's name in double quotes"],
    ['test "a" {\n}\ntest "a" {\n}', '3:6 there is a test "a" already'],
    ['test "a" {\n}\nexpect 1', "3:1 this statement belongs to no test"],
    ["repeat 1 {\n".repeat(40), "33:1 blocks are nested more than 32 deep"],
  ])("refuse %j", (text, error) => {
    expect(errorsOf(() => resolve(text))).toEqual([expect.stringContaining(error)]);
  });
});

describe("constants", () => {
  it.each([
    [
      "const NET = 1\nconst P = 2\nadd routes dst:10.0.$NET.0/24 ip_fwd(mac:$P, port:$P)",
      "add routes dst:10.0.1.0/24 ip_fwd(mac:2, port:2)",
    ],
    [
      "const A = 10.0.0.1\nconst B = $A/32\ntable_add routes drop $B =>",
      "table_add routes drop 10.0.0.1/32 =>",
    ],
    ["const P = 5\n\nadd acl $P type:1 drop()", "add acl 5 type:1 drop()"],
    ["const valid = 0\n\nadd tags $valid$:1 drop()", "add tags valid:1 drop()"],
  ])("stand for their text in %j", (text, plain) => {
    expect(operationOf(text)).toEqual(operationOf(`\n\n${plain}`));
  });

  it("stand for parts of a packet", () => {
    const { steps } = resolve('const A = 0a0b\nconst B = text("c") $A\npacket 1 $B ff $A').test;
    expect(steps).toMatchObject([{ bytes: Buffer.from("630a0bff0a0b", "hex") }]);
  });

  it.each([
    ["packet $P 00", "1:8 there is no constant 'P'"],
    ["const A = $A", "1:11 there is no constant 'A'"],
    ["const A =", "1:1 the constant 'A' has no value"],
    ["const A = 1\nconst A = 2", "2:7 the constant 'A' is defined already"],
    ["repeat 2 {\nconst A = 1\n}\npacket $A 00", "4:8 there is no constant 'A'"],
    ["const A = 00 00\npacket $A 00", "2:8 'A' is a part of a packet, and a value is needed here"],
    ["const A = 1|2\npacket $A 00", "2:8 the port must be a whole number"],
    ["const A = 1|2\nexpect $A a.pcap", "2:8 a capture is expected on one port"],
    [
      "const A = 1\nadd routes dst:0/0 drop() = A\ncheck_counter hits($A)",
      "3:20 'A' is both a constant and a label",
    ],
  ])("refuse %j", (text, error) => {
    expect(errorsOf(() => resolve(text))).toEqual([expect.stringContaining(error)]);
  });

  it.each(["$X$X", "$X $X"])("cannot double without end as %j", (twice) => {
    const lines = Array.from(
      { length: 40 },
      (_, at) => `const C${at + 1} = ${twice.replaceAll("X", `C${at}`)}`,
    );
    expect(errorsOf(() => resolve(["const C0 = 00", ...lines].join("\n")))[0]).toContain("more than");
  });
});

describe("repeat", () => {
  it("counts from 0, also within another", () => {
    const { steps } = resolve("repeat 2 as I {\nrepeat 2 as J {\nconst P = 1$I$J\nexpect $P\n}\n}").test;
    expect(steps).toMatchObject([{ port: 100 }, { port: 101 }, { port: 110 }, { port: 111 }]);
  });

  it("lets only its first round speak of the packet above it", () => {
    const { steps } = resolve("packet 0 0a\nrepeat 4 {\nexpect 1 same\npacket 0 0b\n}").test;
    const expected = steps.flatMap((step) => (step.kind === "expect" ? [step.pattern.digits] : []));
    expect(expected).toEqual(["0a", "0b", "0b", "0b"]);
  });

  it("keeps the unordered blocks of its rounds apart", async () => {
    const sent = ["0a", "0b", "0a", "0a", "0b", "0b"].map((value) => `packet 0 01${value}\n`).join("");
    const [result] = await runnerWith()(`${sent}repeat 3 {\nunordered {\nexpect 1 010a\nexpect 1 010b\n}\n}`);
    expect(result?.status).toBe("failed");
  });

  it.each([
    ["repeat 0 {\n}", "1:8 the count must be at least 1"],
    ["repeat 2 {\nrepeat 9999999 {\nwait\n}\n}", "2:1 'repeat' would make more than 10000000 statements"],
    ["repeat 600 as I {\nexpect $I\n}", "2:8 port 512 is out of range"],
    ["repeat 20 as I {\npacket 0 0$I\n}", "2:11 'I' is a number, and has no width as data"],
  ])("refuses %j once", (text, error) => {
    expect(errorsOf(() => resolve(text))).toEqual([expect.stringContaining(error)]);
  });
});

it("takes the newer keywords for names where a statement runs on", () => {
  expect(errorsOf(() => kindsOf("setdefault\n test drop()"))[0]).toContain("no table 'test'");
  expect(kindsOf("check_counter ports(0)\nrepeat 2 {\nwait\n}")).toEqual(["checkCounter", "wait", "wait"]);
});
