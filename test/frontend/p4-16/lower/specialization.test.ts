import { describe, expect, it } from "vitest";
import { switchFor, v1modelSource, type Parts } from "../../../harness.js";

/** A program made from an argument, with one that is valid, one that is not, and a part of the error. */
type Case = readonly [
  name: string,
  make: (argument: string) => Parts,
  good: string,
  bad: string,
  cause: string,
];

const withConstant =
  (type: string, locals: string, body: string) =>
  (argument: string): Parts => ({
    declarations: `control Sub(inout bit<8> x, inout byte_t[2] s)(${type} k) { ${locals} apply { ${body} } }`,
    headers: "byte_t[2] s;",
    locals: `Sub(${argument}) sub;`,
    ingress: "sub.apply(h.d.a, h.s);",
  });

const inParser =
  (state: string) =>
  (type: string): Parts => ({
    declarations: `header var_t { varbit<8> v; }
      parser Sub<T>(packet_in packet, inout T t) { state start { ${state} } }`,
    states: `Sub<${type}>() sub; ${type} value; state start { sub.apply(packet, value); transition accept; }`,
  });

const inControl =
  (locals: string, body: string) =>
  (type: string): Parts => ({
    declarations: `header box_t<T> { T t; } control Sub<T>(in T t) { ${locals} apply { ${body} } }`,
    locals: `Sub<${type}>() sub; ${type} value;`,
    ingress: "sub.apply(value);",
  });

const entries = (kind: string): string =>
  `table t { key = { x : ${kind}; } actions = { NoAction; } entries = { k : NoAction; 1 : NoAction; } }`;

const CASES: readonly Case[] = [
  ["an index", withConstant("int", "", "s[k].setValid();"), "1", "2", "index 2 is out of range"],
  ["a count", withConstant("int", "", "s.pop_front(k);"), "1", "-1", "cannot be negative"],
  ["a slice", withConstant("int", "", "x[k+:4] = 1;"), "4", "5", "bit 8 is out of range"],
  ["a label", withConstant("bit<8>", "", "switch (x) { k: {} 1: {} }"), "2", "1", "stands twice"],
  ["a divisor", withConstant("bit<8>", "", "x /= k;"), "2", "0", "division by zero"],
  ["a shift", withConstant("int", "", "x <<= k;"), "2", "-1", "cannot be negative"],
  ["a size", withConstant("int", "table t { actions = {} size = k; }", "t.apply();"), "1", "-1", "negative"],
  ["an exact entry", withConstant("bit<8>", entries("exact"), "t.apply();"), "2", "1", "the same key"],
  ["an lpm entry", withConstant("bit<8>", entries("lpm"), "t.apply();"), "2", "1", "the same key"],
  ["extract", inParser("packet.extract(t); transition accept;"), "byte_t", "bit<8>", "only a header"],
  ["lookahead", inParser("t = packet.lookahead<T>(); transition accept;"), "byte_t", "var_t", "fixed width"],
  ["select", inParser("transition select(t) { _: accept; }"), "bit<8>", "byte_t", "cannot choose"],
  ["a variable", inControl("", "box_t<T> box;"), "bit<8>", "error", "a header cannot hold"],
  [
    "a key",
    inControl("table keyed { key = { t : exact; } actions = {} }", "keyed.apply();"),
    "bit<8>",
    "byte_t",
    "key cannot have type",
  ],
];

describe("rules that wait for an instance's arguments", () => {
  it.each(CASES)("checks %s", (_, make, good, bad, cause) => {
    expect(switchFor(make(good)).send("01020304")).toEqual([expect.stringMatching(/^0:/)]);
    expect(() => switchFor(make(bad))).toThrow(cause);
  });

  it("wants the same compile-time arguments wherever an instance is applied", () => {
    const applied = (second: number): Parts => ({
      declarations: "control Sub(inout bit<8> x, bit<8> k) { apply { x = x + k; } }",
      locals: "Sub() sub;",
      ingress: `sub.apply(h.d.a, 1); sub.apply(h.d.a, ${second});`,
    });
    expect(switchFor(applied(1)).send("01020304")).toEqual(["0:03020304"]);
    expect(() => switchFor(applied(2))).toThrow("the same compile-time arguments");
  });
});

describe("a control that is applied through a type", () => {
  const through = (typeParameters: string, own: string, body: string): Parts => ({
    declarations: `control Step(${typeParameters}); control Add(${own}) { apply { ${body} } }
      control Outer(inout bit<8> x)(Step step) { apply { step.apply(x); } }`,
    locals: "Outer(Add()) outer;",
    ingress: "outer.apply(h.d.a);",
  });

  it("gets the default of a parameter that the type lacks", () => {
    const parts = through("inout bit<8> x", "inout bit<8> x, in bit<8> by = 5", "x = x + by;");
    expect(switchFor(parts).send("01020304")).toEqual(["0:06020304"]);
  });

  it("may lack a parameter for which the type has a default", () => {
    const parts = through("inout bit<8> x, in bit<8> by = 5", "inout bit<8> x", "x = 9;");
    expect(switchFor(parts).send("01020304")).toEqual(["0:09020304"]);
  });
});

it("casts each element to the loop's variable", () => {
  const ingress = "for (bit<8> i in (list<bit<16>>){ 0x101, 0x102 }) { h.d.a = h.d.a + (i >> 1); }";
  expect(switchFor({ ingress }).send("01020304")).toEqual(["0:02020304"]);
});

it("gives a block the default of a parameter that the architecture lacks", () => {
  const source = v1modelSource({ ingress: "h.d.a = extra;" }).replace(
    /(control I\(.*std)\)/,
    "$1, in bit<8> extra = 7)",
  );
  expect(switchFor(source).send("01020304")).toEqual(["0:07020304"]);
});

it("computes the result of a function that returns an int", () => {
  const parts = { declarations: "int twice(int n) { return 2 * n; }", ingress: "h.d.a = twice(0x84);" };
  expect(switchFor(parts).send("01020304")).toEqual(["0:08020304"]);
});
