import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../../../src/base/diagnostics.js";
import type { Expression } from "../../../../src/frontend/p4-16/syntax/ast.js";
import { parseProgram } from "../../../../src/frontend/p4-16/syntax/parse-program.js";
import { preprocess } from "../../../../src/frontend/preprocess/preprocess.js";

function parse(text: string) {
  const options = { includePaths: [], defines: [], builtInIncludes: new Map() };
  return parseProgram(preprocess({ path: "main.p4", text }, options).tokens).declarations;
}

function expression(text: string): Expression {
  const last = parse(`struct T {} const T c = ${text};`).at(-1);
  if (last?.kind !== "constant") throw new Error("expected a constant");
  return last.value;
}

function shape(node: Expression): string {
  switch (node.kind) {
    case "name":
      return node.name;
    case "binary":
      return `(${shape(node.left)} ${node.operator} ${shape(node.right)})`;
    case "unary":
      return `${node.operator}${shape(node.operand)}`;
    case "cast":
      return `cast[${shape(node.operand)}]`;
    case "call":
      return `call<${node.typeArguments?.length ?? 0}>`;
    default:
      return node.kind;
  }
}

function errorOf(text: string): string {
  try {
    parse(text);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.diagnostics.map(({ line, column, message }) => `${line}:${column} ${message}`).join();
  }
  return "no error";
}

describe("expressions", () => {
  it.each([
    ["a - b - c * d", "((a - b) - (c * d))"],
    ["a & b == c | d", "((a & b) == (c | d))"],
    ["a ++ b >> c", "((a ++ b) >> c)"],
    ["(T) - a", "cast[-a]"],
    ["(b) - a", "(b - a)"],
    ["(bit<8>) a + b", "(cast[a] + b)"],
    ["(T.x) + a", "(typeMember + a)"],
    ["a < T.x", "(a < typeMember)"],
    ["f<bit<8>>(a) < b", "(call<1> < b)"],
    ["f<_, tuple<bit<8>>>()", "call<2>"],
    ["a[b +: 4]", "plusSlice"],
    ["{#}", "invalid"],
    ["{ a = 1, ..., }", "record"],
    ["T(1)", "construct"],
    ["type + key + apply", "((type + key) + apply)"],
  ])("reads %s", (text, expected) => {
    expect(shape(expression(text))).toBe(expected);
  });

  it.each([
    ["010", { value: 10n, width: undefined }],
    ["8w0x_fF", { value: 255n, width: 8, signed: false }],
    ["4s0b11", { value: 3n, width: 4, signed: true }],
    ["0o17", { value: 15n }],
    ["0D1_9", { value: 19n }],
  ])("reads the number %s", (text, expected) => {
    expect(expression(text)).toMatchObject(expected);
  });
});

describe("declarations", () => {
  it("lets a value hide a type, until its scope ends", () => {
    const [, inner, outer] = parse("struct T {} int f(int T) { return (T) - 1; } const int c = (T) - 1;");
    expect(inner).toMatchObject({ body: { statements: [{ value: { kind: "binary" } }] } });
    expect(outer).toMatchObject({ value: { kind: "cast" } });
  });

  it("splits off the type that a typedef declares", () => {
    expect(parse("typedef struct S { bit a[2]; } T;")).toMatchObject([
      { kind: "struct", fields: [{ type: { kind: "array" } }] },
      { kind: "typedef", name: "T", type: { name: "S" } },
    ]);
  });

  it("tells extern objects from extern functions", () => {
    const kinds = parse("extern E<T> { E(); T f<U>(); } extern E<bit> g(); extern T h<T>();").map(
      ({ kind }) => kind,
    );
    expect(kinds).toEqual(["extern", "externFunction", "externFunction"]);
  });

  it("reads every form of annotation", () => {
    expect(parse('@a @b(1, "x") @c(? (!)) @d[k = 1]\n@pragma e 1 2\nstruct S {}')[0]).toMatchObject({
      annotations: [
        { name: "a", text: "" },
        { name: "b", expressions: [{ value: 1n }, { value: "x" }] },
        { name: "c", text: "? (!)" },
        { name: "d", structured: true, pairs: [{ name: { text: "k" } }] },
        { name: "e", text: "1 2" },
      ],
    });
  });

  it("reads key sets", () => {
    const cases = ["(1, _)", "(1 &&& 2)", "(1) + 2", "1 .. 2", "default"].map((set) => `${set}: accept;`);
    const kinds = ["tuple", "tuple", "value", "range", "any"].map((kind) => ({ keySet: { kind } }));
    const [parser] = parse(`parser p() { state start { transition select(a) { ${cases.join("")} } } }`);
    expect(parser).toMatchObject({ states: [{ transition: { cases: kinds } }] });
  });

  it("reads loops, direct applications and compound assignments", () => {
    const body = "for (bit i = 0, j = 1; i < 1; i += 1) ; for (bit i in 0 .. 1) ; d.apply(); x >>= 1;";
    expect(parse(`control d(); control c() { apply { ${body} } }`)[1]).toMatchObject({
      body: {
        statements: [
          { kind: "for", init: [{ kind: "variable" }, { kind: "assign" }] },
          { kind: "forIn", high: { value: 1n } },
          { kind: "call", call: { callee: { kind: "typeMember" } } },
          { kind: "assign", operator: ">>" },
        ],
      },
    });
  });
});

describe("errors", () => {
  it.each([
    ["const bit a = 1\nconst bit b = 1;", "1:16 expected ';' after '1'"],
    ["struct S { bit table; }", "1:16 expected a name, but found 'table'"],
    ["struct S {\n bit a;\n", "1:10 this '{' is never closed"],
    ["const bit a = 0xZ;", "1:15 '0xZ' is not a number"],
    ["control c() { }", "1:15 expected a declaration or 'apply', but found '}'"],
    ["action a() { x + 1; }", "1:16 expected '=' or '(', but found '+'"],
    ["const bit a =\n", "1:14 expected an expression, but found the end of the file"],
  ])("places the fault in %j", (text, expected) => {
    expect(errorOf(text)).toBe(expected);
  });

  it.each(["(", "{", "-", "a+", "a?b:", "f<tuple<"])("limits the nesting of %s", (piece) => {
    expect(errorOf(`const bit a = ${piece}${piece.replace("f<", "").repeat(50_000)}`)).toContain(
      "nested too deeply",
    );
  });

  it("ends on any tokens, with nothing but an InputError", () => {
    const words = "control parser state table extern apply if for bit a T @ ( ) { } < > >> [ ] , ; = . : 1 _";
    const texts = fc.array(fc.constantFrom(...words.split(" ")), { maxLength: 25 });
    const starts = fc.constantFrom("", "action a() {", "control c() { table t {", "parser p() { state s {");
    const property = fc.property(starts, texts, (start, parts) => {
      expect(errorOf(`struct T {} ${start} ${parts.join(" ")}`)).toMatch(/^(1:\d+ |no error)/);
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });
});
