import { describe } from "vitest";
import { testRules } from "./snippets.js";

describe("parsers", () => {
  const inParser = (state: string): string => `
    parser p(packet_in packet) {
      H h; V v; H[2] stack; S s; N n; value_set<bit<8>>(4) values;
      state start { ${state} }
    }
    parser Parse(packet_in packet); package Only(Parse parse); Only(p()) main;`;
  const select = (keys: string, label: string): string => `transition select(${keys}) { ${label}: accept; }`;
  testRules(inParser, [
    ["transition accept;", "transition nowhere;", "no state 'nowhere'"],
    ["transition reject;", "transition start;", "never reaches"],
    ["packet.extract(stack.next);", "packet.extract(stack.last);", "read-only"],
    ["stack[0].setValid();", "stack.pop_front(1);", "cannot be used in a parser"],
    [select("h.a", "h.b"), select("h.a", "packet.lookahead<bit<8>>()"), "in a case of 'select'"],
    [select("h.a", "1 .. 2"), select("h.a", "1 .. h.b"), "bounds must be known"],
    ["packet.extract(h);", "packet.extract(s);", "only a header"],
    ["packet.extract(v, 8);", "packet.extract(v);", "has a varbit field"],
    ["h = packet.lookahead<H>();", "v = packet.lookahead<V>();", "fixed width"],
    ["verify(h.a == 1, error.NoMatch);", "exit;", "in a parser state"],
    [select("h.a, h.b", "(1 &&& 3, _)"), select("h.a, h.b", "1"), "1 value for 2 keys"],
    [select("n", "N.one .. 5"), select("s.b", "1"), "expected a value of type bool"],
    [select("h.a", "values"), select("h.a, h.b", "values"), "does not fit the keys"],
    [select("{ h.a, h.b }", "{ 1, 2 }"), select("h", "_"), "cannot choose"],
  ]);
});

describe("tables", () => {
  const inTable = (properties: string): string => `
    control c(inout H h) {
      action a(bit<8> d) {} action b(inout bit<8> p) {}
      table t { ${properties} }
      apply { t.apply(); }
    }`;
  const entries = (kind: string, list: string): string =>
    `key = { h.a : ${kind}; } actions = { a; } entries = { ${list} }`;
  testRules(inTable, [
    ["actions = {}", "size = 4;", "has no 'actions'"],
    ["actions = { a; }", "actions = { a; a; }", "listed twice"],
    ["actions = { b(h.a); }", "actions = { a(1); }", "from the entries"],
    [
      "key = { h.isValid() : exact; } actions = {}",
      "key = { h : exact; } actions = {}",
      "cannot have type H",
    ],
    ["actions = {} size = 4;", "actions = {} size = h.a;", "known at compile time"],
    ["actions = { a; } default_action = a(1);", "actions = {} default_action = a(1);", "not among"],
    [
      "actions = { a; } default_action = a(d = 1);",
      "actions = { a; } default_action = a(h.a);",
      "compile time",
    ],
    [
      "actions = { b(h.a); } default_action = b(h.a);",
      "actions = { b(h.a); } default_action = b(h.b);",
      "the same",
    ],
    [
      "actions = { @defaultonly a; } default_action = a(1);",
      "actions = { @tableonly a; } default_action = a(1);",
      "@tableonly",
    ],
    [entries("exact", "1: a(1); 2: a(1);"), entries("exact", "1: a(1); 1: a(2);"), "the same key"],
    [entries("ternary", "1 &&& 5: a(1);"), entries("exact", "1 &&& 5: a(1);"), "with a mask"],
    [entries("lpm", "0 &&& 0xf0: a(1);"), entries("lpm", "0 &&& 0x0f: a(1);"), "must be a prefix"],
    [
      entries("range", "priority = 1: 1 .. 2: a(1);"),
      entries("exact", "priority = 1: 1: a(1);"),
      "no priorities",
    ],
    [
      entries("ternary", "priority = 1: 1: a(1); 2: a(1);"),
      entries("ternary", "priority = 0: 1: a(1); 2: a(1);"),
      "negative",
    ],
  ]);
});
