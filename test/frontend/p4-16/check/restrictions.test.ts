import { describe, expect, it } from "vitest";
import { check, testRules } from "./snippets.js";

const inControl = (statements: string): string => `
  extern void take<X>(in X value); extern bool poll(); @pure extern bool peek();
  control c() {
    bit<8> x; bit<16> w; bool ok; H h; V v; H[2] stack; bit<8>[2] array; S st; E e; N n; T8 t;
    action set(inout bit<8> p) {} action flip(inout bool p) {} table routes { actions = {} }
    apply { ${statements} }
  }
  Top(c()) main;`;

describe("values that only look like variables", () => {
  testRules(inControl, [
    ["set((x));", "set(+x);", "result of an operator"],
    ["x = (bit<8>)x;", "set((bit<8>)x);", "result of an operator"],
    ["x = ((S)st).a;", "set(((S)st).a);", "result of an operator"],
    ["flip(ok);", "flip(true && ok);", "result of an operator"],
  ]);
});

describe("casts, defaults and members", () => {
  testRules(inControl, [
    ["w = (bit<16>)(bit<8>)n;", "w = (bit<16>)n;", "cannot be cast to bit<16>"],
    ["n = (N)n;", "e = (E)e;", "nothing can be cast to E"],
    ["stack = (H[2]){ h, h };", "stack = (H[2])stack;", "nothing can be cast to H[2]"],
    ["t = (T8)(bit<8>)n;", "t = (T8)n;", "cannot be cast to T8"],
    ["tuple<bit> p = { 1 };", "tuple<bit> p = (tuple<bit>){ 1 };", "nothing can be cast to tuple"],
    ["n[0:0] = 1;", "((bit<8>)n)[0:0] = 1;", "not a variable"],
    ["x = w[x+:8];", "x = w[(int<8>)x+:8];", "must be unsigned"],
    ["x = 16w5[x+:8];", "x = 5[x+:8];", "needs a width"],
    ["ok = ...;", "if (...) {}", "cannot stand for a condition"],
    ["switch (x) { default: {} }", "switch (x) { ...: {} }", "cannot stand for a label"],
    ["x = x / 1;", "x = x / -1;", "negative numbers"],
    ["stack.pop_front(1);", "array.pop_front(1);", "only a header stack"],
    ["v = ...;", "v = { ... };", "varbit<16> has no default value"],
    ["x = (bit<8>)stack.size;", "x = (bit<8>)array.size;", "only a header stack"],
    ["x = (bit<8>)stack.size;", "x = (bit<8>)stack.nextIndex;", "no member 'nextIndex'"],
    ["x = x >> 0x7fffffff;", "x = x >> 0x80000000;", "at most 2147483647"],
    ["switch ((bit<8>)t) { 1: {} }", "switch (t) { 1: {} }", "cannot choose by a value of type T8"],
    ["take((S){ a = 1, b = true });", "take({ a = 8w1, b = true });", "a list of named values"],
    ["take({ routes.apply().hit });", "take({ routes.apply().action_run });", "a list cannot hold"],
  ]);
});

describe("loops", () => {
  testRules(inControl, [
    ["for (bit<16> i in array) {}", "for (bool i in array) {}", "cannot take elements"],
    ["for (; peek(); ) { ok = poll(); }", "for (; poll(); ) {}", "may have side effects"],
    ["for (; h.isValid(); ) {}", "for (; routes.apply().hit; ) {}", "may have side effects"],
  ]);
});

describe("select and lookahead", () => {
  const inParser = (state: string): string =>
    `header_union W { H a; } parser p(packet_in packet, in T8 t, in error e) { state start { ${state} } }`;
  const select = (key: string): string => `transition select(${key}) { _: accept; }`;
  testRules(inParser, [
    [select("(bit<8>)t"), select("t"), "cannot choose by a value of type T8"],
    [select("e == error.NoError"), select("e"), "cannot choose by a value of type error"],
    [select("8w1"), select("1"), "cannot choose by a value of type int"],
    [select("8w1"), "transition select(8w1) { ...: accept; }", "cannot stand for a key"],
    ["bit other; transition start;", "bit start; transition start;", "is hidden"],
    ["packet.lookahead<H>();", "packet.lookahead<W>();", "fixed width"],
  ]);
});

describe("declarations", () => {
  const abstract = (methods: string, use: string): string =>
    `extern X { X(); ${methods} } extern Y { Y(X x); } ${use}`;
  const optional = "@optional abstract void m();";
  const generic = "abstract void m<A>(in A a);";
  const valueSet = (head: string): string => `parser p() { value_set${head} v; state start {} }`;
  const key = (rest: string): string =>
    `control c(in bit<8> x) { table t { key = { x + 1 : exact${rest}; } actions = {} } apply {} }`;
  const actions = (list: string): string =>
    `action a() {} control c() { action a() {} table t { actions = { ${list} } } apply {} }`;
  const boxed = (declaration: string, argument: string): string =>
    `header G<A> { A a; } ${declaration} typedef C<${argument}> D;`;
  const factory = (argument: string): string =>
    `extern X { void m(); } extern X make(in bit a); void f(in bit p) { make(${argument}).m(); }`;
  testRules(
    (snippet) => snippet,
    [
      [abstract(optional, "X() x = { void m() {} };"), abstract(optional, "X() x;"), "needs a list"],
      [abstract("", "Y(X()) y;"), abstract(optional, "Y(X()) y;"), "no bodies here"],
      [
        abstract(generic, "X() x = { void m(in bit a) {} };"),
        abstract(generic, "X() x = { void m<A>(in A a) {} };"),
        "cannot be generic",
      ],
      [
        abstract("abstract void m(); void m(in bit a);", "X() x = { void m() {} };"),
        abstract("abstract void m(); abstract void m(in bit a);", "X() x = { void m() {} };"),
        "cannot be overloaded",
      ],
      [
        abstract(optional, "X() x = { void m() { this.m(); } };"),
        abstract(optional, "X() x = { Y(this) y; };"),
        "'this' can be used only",
      ],
      ["struct G<A> { A a; } typedef G<S> B;", "struct G<A> { A a; } typedef G<G<S>> B;", "its own type"],
      ["void f() {} void f(in bit a) {}", "extern void f(); void f(in bit a) {}", "declared twice"],
      ["@a[1] struct A {}", "@a[8w1] struct A {}", "numbers without a width"],
      [valueSet("<E>(1)"), valueSet("<error>(1)"), "cannot hold"],
      [valueSet("<bit>(0)"), valueSet("<bit>(-1)"), "cannot be negative"],
      [key(' @name("next")'), key(""), "too complex"],
      [actions(".a;"), actions("a; .a;"), "listed twice"],
      [factory("1"), factory("p"), "known at compile time"],
      ["void f(bit p) { bit q = p; }", "void f(bit p) { const bit q = p; }", "known where it is declared"],
      ["@likely action a() {}", "@likely(1) action a() {}", "takes no arguments"],
      [
        boxed("control C<A>(in G<A> g);", "bit"),
        boxed("control C<A>(in G<A> g);", "E"),
        "a header cannot hold",
      ],
      [
        boxed("extern C<A> { G<A> get(); }", "bit"),
        boxed("extern C<A> { G<A> get(); }", "E"),
        "a header cannot hold",
      ],
      [
        boxed("parser C<A>(in A a);", "bit"),
        boxed("parser C<A>(in A a);", "string"),
        "cannot have the direction",
      ],
      [
        "extern void g<A>(); void f() { g<S>(); }",
        "extern void g<A>(); void f() { g<Run>(); }",
        "cannot be a type argument",
      ],
    ],
  );
});

describe("valid P4 that p4c cannot compile for BMv2", () => {
  const warningsOf = (body: string): string[] =>
    check(`action a(inout bit<8> x, in bit<8> y) { ${body} }`).warnings.map(({ message }) => message);

  it.each([
    ["x = x / 4;", "x = x / 3;", "a power of two"],
    ["x %= 8;", "x %= y;", "a divisor that is known"],
    ["switch (8w1) { 1: {} }", "switch (x) { 1: {} }", "a switch in an action"],
  ])("is silent on `%s` and warns of `%s`", (plain, awkward, cause) => {
    expect(warningsOf(plain)).toEqual([]);
    expect(warningsOf(awkward)).toEqual([expect.stringContaining(cause)]);
  });
});
