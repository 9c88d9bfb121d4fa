import { describe } from "vitest";
import { testRules } from "./snippets.js";

const inControl = (statements: string): string => `
  control c() {
    bit<8> x; bit<16> w; int<8> s; bool ok; H h; U u; H[2] stack; S st; E e; N n; T8 t;
    apply { ${statements} }
  }
  Top(c()) main;`;

describe("operators", () => {
  testRules(inControl, [
    ["x = x + 1;", "x = x + w;", "different types: bit<8> and bit<16>"],
    ["x = n + 1;", "n = n + 1;", "expected a value of type N"],
    ["ok = t == 1;", "t = t + 1;", "'+' cannot be applied"],
    ["x = 8w1 << x;", "x = 1 << x;", "needs a width"],
    ["x = x >> w;", "x = x >> s;", "must be unsigned"],
    ["x = x << 300;", "x = x << -1;", "cannot be negative"],
    ["w = x ++ s;", "w = x ++ 1;", "'++' cannot be applied"],
    ["x = x / 2;", "x = x / 0;", "division by zero"],
    ["x = x % 2;", "x = x % x;", "divisor must be known"],
    ["s = s * 2;", "s = s / 2;", "not defined for signed"],
    ["x = ~8w1;", "x = ~1;", "needs a value with a width"],
    ["x = ok ? 1 : 2;", "x = x ? 1 : 2;", "expected a value of type bool"],
    ["ok = h == { 1, 2 };", "ok = h == st;", "different types"],
    ["ok = e == E.x;", "ok = e < E.x;", "'<' cannot be applied"],
    ["x <<= w;", "x += w;", "different types"],
  ]);
});

describe("casts and conversions", () => {
  testRules(inControl, [
    ["w = (bit<16>)(bit<8>)s;", "w = (bit<16>)s;", "cannot be cast"],
    ["ok = (bool)x[0:0];", "ok = (bool)x;", "cannot be cast"],
    ["ok = (bool)1;", "ok = (bool)2;", "only 0 and 1"],
    ["t = (T8)x;", "t = (T8)w;", "cannot be cast"],
    ["n = (N)x;", "e = (E)x;", "cannot be cast"],
    ["st = { 1, true };", "st = { 1 };", "takes 2 values, not 1"],
    ["st = { b = true, ... };", "st = { b = true };", "'a' of S has no value"],
    ["st = { b = true, a = 1 };", "st = { c = true, ... };", "no field 'c'"],
    ["st = { 1, ... };", "st = { ..., true };", "must come last"],
    ["h = {#}; u = {#};", "st = {#};", "cannot have type S"],
    ["stack = { h, {#} };", "u = { h, {#} };", "cannot have type U"],
  ]);
});

describe("parts of values", () => {
  testRules(inControl, [
    ["x = w[15:8];", "x = w[16:9];", "bit 16 is out of range"],
    ["x = w[7:0];", "x = w[0:7];", "higher bit first"],
    ["x = w[x+:8];", "x = w[x:0];", "must be a constant"],
    ["h = stack[1]; h = stack[x];", "h = stack[2];", "out of range"],
    ["x = (bit<8>)stack.size;", "h = stack.next;", "only in a parser"],
    ["stack.push_front(1);", "stack.pop_front(x);", "known at compile time"],
    ["ok = u.isValid();", "u.setValid();", "no method 'setValid'"],
    ["x = h.minSizeInBits();", "x = e.minSizeInBits();", "can be serialized"],
    ["x[3:0] = 1;", "const bit<8> k = 1; k = 2;", "it is a constant"],
  ]);
});

describe("statements", () => {
  testRules(inControl, [
    ["switch (e) { E.x: E.y: {} }", "switch (e) { E.x: E.x: {} }", "stands twice"],
    ["switch (x) { 1: {} default: {} }", "switch (x) { default: {} 1: {} }", "follow 'default'"],
    ["switch (n) { N.one: {} }", "switch (n) { 1: {} }", "expected a value of type N"],
    ["switch (x) { N.one: {} }", "switch (x) { x: {} }", "known at compile time"],
    ["for (bit<8> i in 1 .. 3) { break; }", "continue;", "only in a loop"],
    ["for (H each in stack) {}", "for (S each in stack) {}", "cannot take elements"],
    [
      "for (bit<8> i = 0; i < 3; i += 1) { x = i; }",
      "for (bit<8> i = 0; i < 3; i += 1) {} x = i;",
      "not declared",
    ],
    ["bit<8> y; { bit<4> y; }", "bit<8> y; bit<4> y;", "declared twice"],
    ["return;", "return 1;", "only a function"],
  ]);
});
