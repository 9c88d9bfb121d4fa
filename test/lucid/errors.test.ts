import { describe, expect, it } from "vitest";
import { errorOf } from "./harness.js";

const NO_EVENTS = {};

const GLOBALS = `global Array.t<32> a = Array.create(2); global Array.t<32> b = Array.create(2);
  global Array.t<32>[2] v = [Array.create(2) for i < 2];
  fun void both(Array.t<32> x, Array.t<32> y) { Array.get(x, 0); Array.get(y, 0); }
  fun void each(Array.t<32>['n] xs) { for (i < 'n) { Array.get(xs[i], 0); } }
  event pair(Array.t<32> x, Array.t<32> y) [x < y];`;

/** The fault stands on the line that starts with `!`, which is taken out. */
function expectError(marked: string, message: string, spec: object = NO_EVENTS): void {
  const line = marked.split("\n").findIndex((text) => text.startsWith("!")) + 1;
  const error = errorOf(marked.replace(/^!/m, ""), spec);
  expect(error).toMatchObject({ line, message: expect.stringContaining(message) });
}

describe("a program is refused at the line of", () => {
  it.each([
    ["event e() {\n!int x = 1 }", "expected ';', found '}'"],
    ["\n!/* /* */", "never closed"],
    ['\n!include "absent.dpt"', "no such file"],
    ["event e(int<8> x, int y) {\n!int z = x + y; }", "must be int<8>, but is int<32>"],
    ["size w = 16; event e(int<w> x, int<16> y) {\n!bool b = x == y; }", "must be int<w>, but is int<16>"],
    ["fun int<'a> f(int<'a> x, int<'a> y) { return x; } event e() {\n!f(1w8, 1w9); }", "argument 2 of 'f'"],
    ["event e() {\n!if (1) { skip; } }", "the condition must be bool"],
    ["event e() {\n!generate e(1); }", "takes 0 arguments, not 1"],
    ["event e(int x);\n!handle e(bool x) { skip; }", "as in the event"],
    ["event e(auto x); event f() {\n!generate e(true); }\nhandle e(int x) { skip; }", "must be int<32>"],
    ["const int C = 1; event e() {\n!C = 2; }", "only a local variable"],
    ["\n!fun int f(bool b) { if (b) { return 1; } }", "without returning"],
    ["event e(int[2] v) {\n!int x = v[2]; }", "out of range"],
    ["event e(int[2] v) { for (i < 3) {\n!int x = v[i]; } }", "runs up to 3"],
    ["event e(int<8> x) {\n!auto y = x[8:1]; }", "has no bit 8"],
    ["type r = { int x; int y; } event e() {\n!r v = { x = 1 }; }", "lacks the field 'y'"],
    ["module M : { type t; } { type t = { int x; } } event e(M.t v) {\n!int y = v#x; }", "hides the fields"],
    ["module M : { size s; } { size s = 1; const int C = 1; }\n!const int D = M.C;", "has no name 'C'"],
    ["module M : {\n!fun bool f(); } { fun int f() { return 1; } }", "as in the module, the result"],
    ['event e() {\n!printf("%d %d", 1); }', "takes 2 values"],
    ["event e() {\n!auto a = Array.create(1); }", "creates state"],
    ["event e(int<8> p, int<9> q) { generate_port(p, this);\n!generate_port(q, this); }", "other ports"],
    ["memop m(int a, int b) {\n!return a + a; }", "only once"],
    ["memop m(int a, int b) {\n!return a << b; }", "cannot compute"],
    ["memop m(int a, int b, int c) {\n!cell1 = a; }", "no place in a memop"],
    ["\n!parser main(bitstring p) { int x = read(p); }", "must end in"],
    ["\n!symbolic int n;", "has no value"],
    ["\n!extern int n;", "has no value"],
  ])("%j", (source, message) => expectError(source, message));

  it("suggests a name", () => {
    expect(errorOf("event e(int count) { int x = cont; }")?.hint).toBe("did you mean 'count'?");
  });

  it("nesting beyond all use, without a crash", () => {
    expect(errorOf(`const int x = ${"(".repeat(50_000)}`)?.message).toContain("nested too deeply");
  });
});

describe("a parser's slots", () => {
  const parser = (body: string) => `packet event one(int a); packet event two(int a, int b);
    parser rest(int x, bitstring p) { generate one(x); }
    parser main(bitstring p) { int x = read(p); ${body} }`;

  it.each([
    ["\n!generate two(x, x);", "parameters 1 and 2 of 'two'"],
    [
      "int y = read(p); match x with | 0 -> { generate one(x); }\n!| _ -> { generate one(y); }",
      "another variable",
    ],
    [
      "int y = read(p); match x with | 0 -> { rest(x, p); }\n!| _ -> { generate one(y); }",
      "another variable",
    ],
  ])("refuse %j", (body, message) => expectError(parser(body), message));

  it("can be filled by another variable in each branch", () => {
    const branch = "{ int y = read(p); generate two(x, y); }";
    expect(errorOf(parser(`match x with | 0 -> ${branch} | _ -> ${branch}`), NO_EVENTS)).toBeUndefined();
  });
});

describe("the order of globals", () => {
  it.each([
    ["event e() { Array.get(b, 0);\n!Array.get(a, 0); }", "'a' is out of order"],
    ["event e() { Array.get(a, 0);\n!Array.get(a, 1); }", "'a' is used again"],
    ["event e(bool c) { if (c) { Array.get(b, 0); }\n!Array.get(a, 0); }", "out of order"],
    ["event e() { auto alias = a; Array.get(b, 0);\n!Array.get(alias, 0); }", "out of order"],
    ["event e() {\n!both(b, a); }", "out of order"],
    ["event e() {\n!both(v[1], v[0]); }", "'v[0]' is out of order"],
    ["event e() { for (i < 2) {\n!Array.get(a, 0); } }", "used again"],
    ["event e() { each(v);\n!each(v); }", "out of order"],
    ["event e() { each(v);\n!Array.get(v[1], 0); }", "out of order"],
    ["fun void unused(Array.t<32> x, Array.t<32> y) { both(x, y);\n!Array.get(x, 0); }", "out of order"],
    ["event e(Array.t<32> x, Array.t<32> y) {\n!both(x, y); }", "may come earlier"],
    ["event e(Array.t<32> x, Array.t<32> y) [x <= y] {\n!both(x, y); }", "may come earlier"],
    ["event e() {\n!generate pair(b, a); }", "out of order"],
    ["fun void f(auto x, auto y) { auto z = x;\n!z = y; Array.get(z, 0); }", "cannot be assigned"],
  ])("refuses %j", (source, message) => expectError(`${GLOBALS}\n${source}`, message));

  it.each([
    "event e() { both(a, b); each(v); }",
    "event e(bool c) { if (c) { Array.get(b, 0); } else { both(a, b); } }",
    "fun int f(bool c) { if (c) { return Array.get(b, 0); } return Array.get(a, 0); }",
    "handle pair(Array.t<32> x, Array.t<32> y) { both(x, y); generate pair(x, y); }",
    "event e(Array.t<32> x) [b < x] { both(a, x); }",
    "event e() { both(a, b); both<unordered>(b, a); }",
  ])("accepts %j", (source) => expect(errorOf(`${GLOBALS}\n${source}`, NO_EVENTS)).toBeUndefined());
});

describe("a run stops at the line of", () => {
  const spec = { events: [{ name: "go", args: [] }] };
  it.each([
    ["global Array.t<8> a = Array.create(2); event go() {\n!Array.get(a, 2); }", "index 2 is out of range"],
    ["event go() {\n!match 3 with | 1 -> { skip; } }", "no branch matches 3"],
    ["event lost(); event go() {\n!generate lost(); }", "has no handler"],
    ["event go() {\n!generate_switch(4, this); }", "no switch 4"],
    ["extern log(int x); event go() {\n!log(1); }", "runs no Python"],
    ["event go() {\n!for (i < 65536) { for (j < 65536) { skip; } } }", "turns of loops"],
    ["event go() { for (i < 60000) {\n!generate this; } }", "does not end"],
  ])("%j", (source, message) => expectError(source, message, spec), 30_000);
});
