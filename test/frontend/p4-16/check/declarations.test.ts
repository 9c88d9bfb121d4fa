import { describe } from "vitest";
import { testRules } from "./snippets.js";

const asWritten = (snippet: string): string => snippet;

describe("types", () => {
  testRules(asWritten, [
    ["header A { S s; N n; T8 t; }", "header A { E e; }", "a header cannot hold"],
    ["header_union A { H h; }", "header_union A { S s; }", "a header union cannot hold"],
    ["struct A { H[2] h; error e; }", "struct A { int i; }", "a struct cannot hold"],
    ["struct A { S s; }", "struct A { A a; }", "its own declaration"],
    ["struct A { bit a; bit b; }", "struct A { bit a; bit a; }", "declared twice"],
    [
      "header G<X> { X x; } typedef G<bit> A;",
      "header G<X> { X x; } typedef G<H> A;",
      "a header cannot hold",
    ],
    ["struct G<X> { X x; } typedef G<H> A;", "struct G<X> { X x; } typedef G A;", "takes 1 type argument"],
    ["enum bit<2> A { a = 3 }", "enum bit<2> A { a = 4 }", "does not fit"],
    ["enum int<2> A { a = -2 }", "enum T8 A { a = 1 }", "must be bit<W> or int<W>"],
    ["type T8 A;", "type H A;", "'type' cannot be applied"],
    ["typedef bit<0> A;", "typedef int<0> A;", "at least 1"],
    ["typedef bit<(2 * 1024)> A;", "typedef bit<2049> A;", "at most"],
    ["const int k = 1 << 4000;", "const int k = 1 << (1 << 30);", "needs more than"],
    ["const bit exact = 1;", "match_kind { exact }", "declared twice"],
    ["error { Mine }", "error { NoMatch }", "declared twice"],
    ['@name("a" ++ "b") action a() {}', "@name(1) action a() {}", "takes one string"],
    ["@a[1] @b[1] action a() {}", "@a[1] @a(1) action a() {}", "cannot share its name"],
  ]);
});

describe("functions and actions", () => {
  testRules(asWritten, [
    [
      "bit f(in bool c) { if (c) return 1; else return 0; }",
      "bit f(in bool c) { if (c) return 1; }",
      "reach its end",
    ],
    ["void f() {} void g() { f(); }", "void f() { f(); }", "its own declaration"],
    ["X f<X>(in X p) { return p; }", "bool f<X>(in X p) { return p == p; }", "'==' cannot be applied"],
    ["extern int f();", "extern X { int f(); }", "cannot return"],
    ["extern X<Y> {} typedef X<H> A;", "extern X<Y> {} typedef X<Run> A;", "cannot be a type argument"],
    ["action a() { exit; }", "void f() { exit; }", "cannot stand in a function"],
    [
      "action a() {} action b() { a(); }",
      "action a() {} void f() { a(); }",
      "cannot be called in a function",
    ],
    ["action a(in bit i, bit d) {}", "action a(bit d, in bit i) {}", "must come before"],
    ["action a(inout bit p) { p = 1; }", "action a(in bit p) { p = 1; }", "'in' parameter"],
    ["action a(in bit p) { bit q; }", "action a(in bit p) { bit p; }", "hides a parameter"],
    ["extern void f(string s);", "extern void f(in string s);", "cannot have the direction"],
    ["extern void f(in bit p = 1);", "extern void f(out bit p = 1);", "cannot have a default"],
    ["extern void f(@optional in bit p);", "void f(@optional in bit p) {}", "@optional"],
    ["const bool k = static_assert(1 < 2);", 'const bool k = static_assert(2 < 1, "no");', "failed: no"],
  ]);
});

describe("calls", () => {
  const declarations = `
    extern void pair<X>(in X a, in X b); extern void get<X>(out X a); extern X make<X>();
    extern void two(in bit<8> a, in bool b = true); extern void fixed(bit<8> size);
    extern void over(in bit<8> a); extern void over(in bit<8> b);`;
  testRules(
    (statements) => `${declarations} void test(inout bit<8> x, in bit<4> y) { ${statements} }`,
    [
      ["pair(1, x);", "pair(1, 2);", "without a width"],
      ["pair({ 1, true }, (S){ 2, false });", "pair(x, y);", "expected a value of type bit<8>"],
      ["get<H>(_);", "get(_);", "cannot be inferred"],
      ["get(x);", "get(y);", "cannot be the 'out' argument"],
      ["x = make();", "make();", "cannot be inferred"],
      ["pair<_>(x, 1);", "pair<bit, bit>(1, 1);", "takes 1 type argument"],
      ["two(1);", "two();", "needs an argument for 'a'"],
      ["two(b = false, a = 1);", "two(a = 1, a = 1);", "two arguments"],
      ["two(1, false);", "two(_, false);", "only for an 'out' argument"],
      ["fixed(1);", "fixed(x);", "known at compile time"],
      ["over(b = 1);", "over(1);", "ambiguous"],
    ],
  );
});

describe("instances", () => {
  const abstract = "extern X { X(); abstract bit f(in bit p); }";
  const empty = "control c() { apply {} }";
  testRules(asWritten, [
    [
      `${empty} Top(c()) main;`,
      "control c(in bit p) { apply {} } Top(c()) main;",
      "expected a value of type Run",
    ],
    [
      `${empty} control d() { c() i; apply { i.apply(); c.apply(); } }`,
      `${empty} c() i;`,
      "at the top level",
    ],
    [
      `${empty} control d()(Run r) { apply { r.apply(); } }`,
      `${empty} control d()(c r) { apply {} }`,
      "the control 'c'",
    ],
    [
      `${empty} control d() { apply { c.apply(); } }`,
      `${empty} control d() { action a() { c.apply(); } apply {} }`,
      "in an action",
    ],
    [`${abstract} X() i = { bit f(in bit p) { return p; } };`, `${abstract} X() i;`, "has no body"],
    [
      `${abstract} X() i = { bit f(in bit q) { return 1; } };`,
      `${abstract} X() i = { void f(in bit p) {} };`,
      "differs",
    ],
    ["extern X<Y> { X(Y y); } X(8w1) i;", "extern X<Y> { X(); } X() i;", "cannot be inferred"],
    ["extern X { X(); } X() i;", "extern X { X(); } X() main;", "instance of a package"],
    [
      "extern X { void f(bit a); void f(bit b); }",
      "extern X { void f(bit a); void f(bool a); }",
      "declared twice",
    ],
    ["package P(Run a); package P(Run a, Run b);", "package P(Run a); package P(Run a);", "declared twice"],
  ]);
});
