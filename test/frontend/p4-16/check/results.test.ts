import { describe, expect, it } from "vitest";
import type { Expression } from "../../../../src/frontend/p4-16/check/checked-expressions.js";
import type { ControlDeclaration } from "../../../../src/frontend/p4-16/check/checked.js";
import { check, errorsOf } from "./snippets.js";

function controlOf(members: string): ControlDeclaration {
  const { main } = check(`control c() { ${members} } Top(c()) main;`);
  const type = main?.value.args[0]?.value.type;
  if (type?.kind !== "object" || type.declaration.kind !== "control") throw new Error("no control");
  return type.declaration;
}

function valueOf(type: string, expression: string): Expression | undefined {
  const [statement] = controlOf(`apply { ${type} v = ${expression}; }`).body;
  return statement?.kind === "declare" ? statement.value : undefined;
}

describe("constant folding", () => {
  it.each([
    ["bit<8>", "8w200 + 100", 44n],
    ["bit<8>", "8w200 |+| 100", 255n],
    ["int<8>", "-8s100 |-| 100", -128n],
    ["int<8>", "(int<8>)8w255 >> 3", -1n],
    ["bit<8>", "(1 << 200) >> 197", 8n],
    ["bit<8>", "4w1 ++ -4s1", 31n],
    ["bit<4>", "(-2)[7:4]", 15n],
    ["bit<8>", "N.two * 3", 6n],
    ["bit<8>", "((S){ b = true, a = 7 }).a", 7n],
    ["bit<8>", "U.maxSizeInBytes() + V.minSizeInBits()", 2n],
    ["bool", "(S){ 0, false } == (S)...", 1n],
    ["bool", "(H){ 0, 0 } == (H){#}", 0n],
    ["bool", "((H){ ... }).isValid()", 1n],
  ])("gives %s %s the value %i", (type, expression, value) => {
    expect(valueOf(type, expression)).toMatchObject({ kind: "constant", value });
  });
});

describe("the checked tree", () => {
  it("keeps the order in which fields were written", () => {
    expect(valueOf("S", "{ b = true, a = 7 }")).toMatchObject({
      values: [{ value: 7n }, { value: 1n }],
      order: [1, 0],
    });
  });

  it("keeps the order of named arguments, and adds default values", () => {
    const action = "action a(in bit<8> p, in bit<8> q, in bit<8> r = 3) {}";
    const [call] = controlOf(`${action} apply { a(q = 2, p = 1); }`).body;
    const args = [1, 0, 2].map((index) => ({ index, value: { value: BigInt(index + 1) } }));
    expect(call).toMatchObject({ value: { args } });
  });

  it("derives priorities from the entry before", () => {
    const { locals } = controlOf(`bit<8> k; table t {
      key = { k : ternary; } actions = { NoAction; } largest_priority_wins = false; priority_delta = 5;
      entries = { priority = 10: 1: NoAction; 2: NoAction; priority = 3: 3: NoAction; 4: NoAction; }
    } apply {}`);
    expect(locals[1]).toMatchObject({ entries: [10n, 15n, 3n, 8n].map((priority) => ({ priority })) });
  });
});

describe("diagnostics", () => {
  it("point at the name, and suggest a near one", () => {
    expect(errorsOf("action f(in bit<8> count) { bit<8> y = cuont_; bit<8> z = coun; }")[1]).toMatchObject({
      line: 3,
      column: 59,
      length: 4,
      hint: "did you mean 'count'?",
    });
  });

  it("report each fault once, and nothing that follows from it", () => {
    const errors = errorsOf(`const bit<8> k = true;
      struct R { bit<8> good; int bad; }
      action f(inout R r) { r.good = k; r.bad = 1; r.good = false; }`);
    expect(errors.map(({ line }) => line)).toEqual([3, 4, 5]);
  });

  it("warn of a constant that loses bits", () => {
    const { warnings } = check("const bit<8> k = 256; const bit<8> mask = -1;");
    expect(warnings.map(({ message }) => message)).toEqual(["256 does not fit in bit<8>, and becomes 0"]);
  });

  it("refuse an expression that is too deep to check", () => {
    const errors = errorsOf(`action f(inout bit x) { x = ${"x + ".repeat(50_000)}x; }`);
    expect(errors).toHaveLength(1);
  });
});
