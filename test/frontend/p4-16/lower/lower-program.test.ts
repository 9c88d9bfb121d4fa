import { describe, expect, it } from "vitest";
import { present } from "../../../../src/base/invariant.js";
import { compileSource } from "../../../../src/frontend/load.js";
import type { Program, Table } from "../../../../src/ir/program.js";

const PRELUDE = `#include <core.p4>
match_kind { range, optional, selector, fuzzy }
header H { bit<8> a; int<8> s; @name("renamed") bit<8> b; }
struct S { H h; H[2] stack; }
extern Counter { Counter(bit<32> size); void count(in bit<8> index); }
control C(inout S s);
package Top(C c);
`;

function compile(text: string) {
  return compileSource(
    { path: "main.p4", text: PRELUDE + text },
    { includePaths: [], defines: [], builtInIncludes: new Map() },
  );
}

function lower(locals: string, body: string, globals = ""): Program {
  return present(
    compile(`${globals} control c(inout S s) { ${locals} apply { ${body} } } Top(c()) main;`).program,
  );
}

function table(properties: string): Table {
  const program = lower(`action a(int<8> x) {} table t { actions = { a; } ${properties} }`, "t.apply();");
  return present(program.tables[0]);
}

function bodyOf(body: string, globals = "", locals = "") {
  return present(lower(locals, body, globals).blocks.get("c")).body;
}

const names = (items: readonly { name: string }[]): string[] => items.map(({ name }) => name);

describe("instances and names", () => {
  const sub = `control Sub(inout S s)(bit<32> n) {
    Counter(n + 1) k; action a() { k.count(0); } table t { actions = { a; } size = n; } apply { t.apply(); } }`;

  it("gives no program for a fragment", () => {
    expect(compile("").program).toBeUndefined();
  });

  it("makes each instance with its own path and constants", () => {
    const program = lower('Sub(1) x; @name(".top") Sub(2) y;', "x.apply(s); y.apply(s); x.apply(s);", sub);
    expect(program.tables.map(({ name, size }) => [name, size])).toEqual([
      ["c.x.t", 1],
      ["top.t", 2],
    ]);
    expect(names(program.externs)).toEqual(["c.x.k", "top.k"]);
    expect(program.externs[1]?.settings.get("size")).toMatchObject({
      value: { kind: "constant", value: 3n },
    });
  });

  it("names a direct application by its type, and an argument by its parameter", () => {
    const globals = `${sub} control Direct(inout S s) { Sub(1) x; apply { x.apply(s); } }
      control Outer(inout S s)(C inner) { apply { inner.apply(s); } }`;
    const program = lower("Outer(Sub(1)) o;", "Direct.apply(s); o.apply(s);", globals);
    expect(names(program.tables)).toEqual(["c.Direct.x.t", "c.o.inner.t"]);
  });

  it("shares a top-level action, and adds NoAction as the default", () => {
    const locals = "table t { actions = { g; } } table u { actions = { g; } default_action = g; }";
    const [t, u] = lower(locals, "t.apply(); u.apply();", "action g() {}").tables;
    expect(t?.actions.map(({ action, scope }) => `${action.name} ${scope}`)).toEqual([
      "g anywhere",
      "NoAction defaultOnly",
    ]);
    expect(u?.actions).toHaveLength(1);
    expect(u?.actions[0]?.action).toBe(t?.actions[0]?.action);
  });

  it("refuses a clash of names only among what is used", () => {
    const locals = '@name("x") table t { actions = {} } @name("x") table u { actions = {} }';
    expect(() => lower(locals, "t.apply(); u.apply();")).toThrow("'c.x' is given to more than one table");
    expect(names(lower(locals, "u.apply();").tables)).toEqual(["c.x", "c.x_0"]);
  });

  it("names keys as p4c does", () => {
    const keys = ["s.h.isValid()", "s.h.a[5:2]", "s.h.a & 0x0f", "s.h.a & 12", "s.stack[1].a", "s.h.b"];
    const lowered = table(`key = { ${keys.map((key) => `${key}: exact;`).join("")} s.h.a: selector; }`);
    expect(names(lowered.keys)).toEqual([
      "s.h.$valid$",
      "s.h.a[5:2]",
      "s.h.a & 0xf",
      "s.h.a & 12",
      "s.stack[1].a",
      "s.h.renamed",
    ]);
    expect(lowered.keys[2]?.mask).toBe(15n);
    expect(lowered.selectorKeys).toHaveLength(1);
  });

  it("marks a match kind that it does not know", () => {
    expect(table("key = { s.h.a: fuzzy; }").keys[0]?.foreignMatchKind).toBe("fuzzy");
  });
});

describe("entries", () => {
  /** The entries' positions, from the winner down. */
  function ranking(properties: string): number[] {
    const { entries } = table(`key = { s.h.a: ternary; } ${properties}`);
    const priority = (index: number): number => present(entries[index]).priority;
    return [...entries.keys()].sort((a, b) => priority(b) - priority(a));
  }

  it("turns key sets and arguments into bit patterns", () => {
    const { entries } = table(`key = { s.h.s: exact; s.h.a: lpm; s.h.b: ternary; s.stack[0].a: range; }
      const entries = { (-1, 0xff &&& 0xf0, _, 3) : a(-2); }`);
    expect(entries[0]).toMatchObject({
      args: [254n],
      isConst: true,
      match: [
        { kind: "exact", value: 255n },
        { kind: "lpm", value: 0xf0n, prefixLength: 4 },
        { kind: "ternary", value: 0n, mask: 0n },
        { kind: "range", low: 3n, high: 3n },
      ],
    });
  });

  it("orders them so that the larger priority wins", () => {
    const written = "entries = { priority=1: 1 : a(0); priority=5: 2 : a(0); }";
    expect(ranking("const entries = { 1 : a(0); 2 : a(0); }")).toEqual([0, 1]);
    expect(ranking("const entries = { 1 : a(0) @priority(3); 2 : a(0) @priority(1); }")).toEqual([1, 0]);
    expect(ranking(written)).toEqual([1, 0]);
    expect(ranking(`largest_priority_wins = false; ${written}`)).toEqual([0, 1]);
  });

  it("refuses a mask that is no prefix", () => {
    expect(() => table("key = { s.h.a: lpm; } const entries = { 1 &&& 1 : a(0); }")).toThrow("prefix");
  });
});

describe("code", () => {
  it("specializes a generic function for each type", () => {
    const body = bodyOf("s.h.a = id(s.h.a); s.h.s = id(s.h.s);", "T id<T>(in T x) { return x; }");
    expect(body).toMatchObject(
      [false, true].map((signed) => ({ value: { callee: { returns: { signed } } } })),
    );
  });

  it("keeps the written order of named arguments that have effects", () => {
    const globals = "bit<8> bump(inout bit<8> x) { x += 1; return x; } void f(in bit<8> p, in bit<8> q) {}";
    expect(bodyOf("f(q = bump(s.h.a), p = s.h.a);", globals)).toMatchObject([
      {
        value: {
          args: [{ kind: "call" }, { kind: "field" }],
          callee: { body: [{ value: { callee: { name: "f" } } }] },
        },
      },
    ]);
    expect(bodyOf("f(q = 1, p = 2);", globals)).toMatchObject([
      { value: { args: [{ value: 2n }, { value: 1n }] } },
    ]);
  });

  it("declares a variable for an ignored result", () => {
    const body = bodyOf("f(_);", "void f(out bit<8> x) { x = 1; }");
    expect(body).toMatchObject([{ kind: "declare" }, { value: { args: [{ kind: "variable" }] } }]);
  });

  it("counts a range in a type that can pass its end", () => {
    expect(bodyOf("for (bit<8> i in 0 .. 255) { s.h.a += i; }").at(-1)).toMatchObject({
      kind: "loop",
      condition: { operator: "<=", left: { type: { width: 9 } } },
    });
  });

  it("gives int values a width that holds them", () => {
    const [statement] = bodyOf("log(-1, 1 << 40);", "extern void log(int a, int b);");
    const args = [{ signed: true }, { width: 41 }].map((type) => ({ value: { kind: "constant", type } }));
    expect(statement).toMatchObject({ value: { kind: "externCall", args } });
  });

  it("fills in an optional argument that is left out", () => {
    const body = bodyOf("d.apply();", "control d(@optional inout bool b) { apply {} }");
    expect(body).toMatchObject([{ kind: "declare" }, { value: { args: [{ type: { kind: "bool" } }] } }]);
  });

  it("chooses among an array of externs at run time", () => {
    const cases = [0, 1].map((index) => ({ body: [{ value: { instance: { name: `c.k[${index}]` } } }] }));
    expect(bodyOf("k[s.h.a].count(1);", "", "Counter(1) k[2];")).toMatchObject([
      { value: { callee: { body: [{ kind: "switch", cases }] } } },
    ]);
  });

  it("lowers a parser, with the start state first and no packet parameter", () => {
    const { program } = compile(`parser P(packet_in b, out S s); package Only(P p);
      parser p(packet_in b, out S s) {
        value_set<bit<8>>(4) known;
        state more { verify(s.h.a == 1, error.NoMatch); b.advance(8); transition accept; }
        state start { b.extract(s.h); transition select(s.h.a) { known: more; 1 .. 2: accept; } } }
      Only(p()) main;`);
    const cases = [{ match: [{ valueSet: { name: "p.known", size: 4 } }] }, { match: [{ kind: "range" }] }];
    expect(program?.blocks.get("p")).toMatchObject({
      parameters: [{ direction: "out" }],
      states: [
        { name: "start", body: [{ kind: "extract" }], cases },
        { name: "more", body: [{ kind: "verify" }, { kind: "advance" }] },
      ],
    });
  });
});
