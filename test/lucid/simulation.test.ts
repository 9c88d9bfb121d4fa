import { describe, expect, it } from "vitest";
import type { Diagnostic } from "../../src/base/diagnostics.js";
import { loadLucid } from "../../src/lucid/load.js";
import { hashOf } from "../../src/lucid/run/hashes.js";
import { OcamlRandom } from "../../src/lucid/run/ocaml-random.js";
import { boolValue, intValue } from "../../src/lucid/values.js";
import { errorOf, GO, printedBy, programWith, run, traceOf } from "./harness.js";

describe("numbers that OCaml 4.13 gave", () => {
  it("for hashes", () => {
    const bytes = [1n, 2n, 3n, 4n, 5n, 6n].map((value) => intValue(value, 8));
    expect(hashOf(7n, [intValue(1n, 32), intValue(2n, 16)])).toBe(148791849n);
    expect(hashOf(0xffffffffn, [intValue(-1n, 48), boolValue(true)])).toBe(805804707n);
    expect(hashOf(0n, [intValue(-1n, 62)])).toBe(82868197n);
    expect(hashOf(1n, [boolValue(true), ...bytes, boolValue(false)])).toBe(993299353n);
  });

  it.each([
    [0n, [218040752, 90, 33712936, 4166284649, 296572953]],
    [1700512048n, [713514508, 40, 130644453, 2361968694, 13992870]],
  ])("for the seed %s", (seed, numbers) => {
    const random = new OcamlRandom(seed);
    const drawn = [random.bits(), random.below(100), random.below(700_000_000), random.word32()];
    for (let draw = 0; draw < 1000; draw++) random.below(700_000_000);
    expect([...drawn, random.bits()]).toEqual(numbers);
  });
});

describe("time", () => {
  const times = (lines: string[]) => lines.map((line) => Number(/^t=(\d+)/.exec(line)?.[1]));

  it("handles one event a nanosecond, and takes the longer of an event's delay and the generate delay", () => {
    const source = `event e() { skip; }
      event go() { generate Event.delay(e(), 900); generate Event.delay(e(), 5); generate e(); }`;
    expect(times(traceOf(source, { ...GO, "generate delay": 100, "propagate delay": 7 }))).toEqual([
      0, 107, 108, 907,
    ]);
  });

  it("shows what still waits at the end", () => {
    expect(run("event go() { generate this; }", { ...GO, "max time": 700 })).toContain(
      "1200ns: go() at port 196",
    );
  });

  it("draws delays and drops from the seed", () => {
    const source = "event e() { skip; } event go() { for (i < 20) { generate e(); } }";
    const lossy = (seed: number) =>
      run(source, { ...GO, seed, "random delay range": 500, "drop chance": 50 });
    expect(lossy(1)).toEqual(lossy(1));
    expect(lossy(1)).not.toEqual(lossy(2));
    const [handled, dropped] = [/Handling event e/, /^e\(\), t=/].map(
      (shape) => lossy(1).filter((line) => shape.test(line)).length,
    );
    expect(dropped).toBeGreaterThan(0);
    expect(handled).toBe(20 - Number(dropped));
  });
});

describe("a network", () => {
  it("floods along links, sends to groups and switches, and gives each switch its externs", () => {
    const source = `extern int name;
      event e() { printf("%d on %d", name, ingress_port); }
      event go() { generate_ports(flood 1, e()); generate_ports({1, 8}, e()); generate_switch(1, Event.delay(e(), 700)); }`;
    const spec = {
      ...GO,
      switches: 3,
      links: { "0:1": "1:5", "0:2": "2:6" },
      externs: { name: [10, 11, 12] },
    };
    expect(printedBy(source, spec)).toEqual(["11 on 5", "12 on 6", "11 on 0"]);
    expect(run(source, spec)).toEqual(
      expect.arrayContaining(["e() at port -2, t=0", "e() at port 8, t=600"]),
    );
  });

  it("passes what leaves through its egress handler", () => {
    const source = `event out(int n); @egress handle out(int n) { if (n > 1) { generate out(n + 1); } }
      event go() { generate_port(4, out(1)); generate_port(4, out(2)); }`;
    expect(run(source).filter((line) => line.startsWith("out"))).toEqual(["out(3) at port 4, t=600"]);
  });
});

describe("a specification", () => {
  const SOURCE = `type bank = { PairArray.t<8>[2] rows; }
    action int give(int n)() { return n; }
    global bank b = { rows = [PairArray.create(2) for i < 2] };
    global Table.t<<int<8>, int, (), int>> t = Table.create(1, [give], give, 0);
    event go(int<64> n) { printf("%d %d", n, Table.lookup(t, (int<8>)n, ())); }`;
  const command = (name: string, args: object) => ({ type: "command", name, args });
  const install = command("Table.install", {
    table: "t",
    key: ["1<8>"],
    mask: [1],
    action: "t.give",
    args: [5],
  });

  it.each([
    ["_<<8>>", ["2 5", "7 5"]],
    ["3<<8>> &&& 1", ["2 0", "7 5"]],
  ])("installs the pattern %s", (pattern, printed) => {
    const events = [
      command("Table.install", { table: "t", key: [pattern], action: "t.give", args: [5] }),
      ...[2, 7].map((n) => ({ name: "go", args: [n] })),
    ];
    expect(printedBy(SOURCE, { events })).toEqual(printed);
  });

  it("runs control commands", () => {
    const events = [
      command("Array.setrange", { array: "b.rows[1]", start: 0, end: 2, value: [1, 2] }),
      command("Array.set", ["b.rows.1", 1, [3, 4]]),
      command("Array.getrange", { array: "b.rows.1", start: 0, end: 2 }),
      install,
      { name: "go", args: ["0x03"] },
    ];
    expect(printedBy(SOURCE, { events }).slice(-3)).toEqual(['"values": [ [ 1, 2 ], [ 3, 4 ] ]', "}", "3 5"]);
  });

  it("may hold comments, and numbers beyond a double", () => {
    const spec = `{ // "events": []\n "events": [ /* one */ {"name": "go", "args": [9007199254740993]}] }`;
    expect(printedBy(SOURCE, spec)).toEqual(["9007199254740993 0"]);
  });

  it.each([
    [{ events: [{ name: "og", args: [] }] }, "no event 'og'"],
    [{ events: [{ name: "go", args: [1, 2] }] }, "expected 1 value, found 2"],
    [{ events: [{ name: "go", args: [1.5] }] }, "whole number"],
    [{ events: [{ name: "go", args: [1], locations: ["1:0"] }] }, "no switch 1"],
    [{ events: [{ type: "packet", bytes: "00" }] }, "too short"],
    [{ events: [command("Array.get", ["t", 0])] }, "is no array"],
    [{ events: [command("Array.get", ["b.rows.0", 2])] }, "out of range"],
    [{ events: [install, install] }, "is full"],
    [{ switches: 3, links: { "0:1": "1:1", "2:1": "0:1" } }, "already leads to"],
    [{ "python file": "externs.py" }, "runs no Python"],
  ])("is refused at its line: %j", (spec, message) => {
    expect(errorOf(SOURCE, `\n${JSON.stringify(spec)}`)).toMatchObject({
      file: expect.stringContaining("main.json"),
      line: 2,
      message: expect.stringContaining(message),
    });
  });

  it("gets a warning for a key that has no effect", () => {
    const warnings: Diagnostic[] = [];
    loadLucid(programWith({ "main.dpt": SOURCE, "main.json": { max_time: 5 } }), undefined, warnings);
    expect(warnings).toMatchObject([
      { message: '"max_time" has no effect', hint: "did you mean 'max time'?" },
    ]);
  });
});
