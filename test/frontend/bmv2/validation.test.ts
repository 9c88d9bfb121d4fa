import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { loadPipeline } from "../../../src/arch/architectures.js";
import { InputError, type Diagnostic } from "../../../src/base/diagnostics.js";
import { compileBmv2Json } from "../../../src/frontend/bmv2/index.js";
import { A, assign, B, entry, field, hex, jsonProgram, named, operation } from "./json-program.js";
import { primitive, state, withTable, type Json, type JsonParts } from "./json-program.js";

function errorsOf(text: string): readonly Diagnostic[] {
  try {
    loadPipeline(compileBmv2Json({ path: "x.json", text }).program).compile({ trace: false });
    return [];
  } catch (error) {
    if (error instanceof InputError) return error.diagnostics;
    throw error;
  }
}

function underlined({ excerpt = "", column = 1, length = 0 }: Diagnostic): string {
  return excerpt.slice(column - 1, column - 1 + length);
}

const doing = (...primitives: Json[]): JsonParts => ({ primitives });
const exact = (key: string, value = "0x1"): Json => entry({ match_type: "exact", key }, value);

describe("a fault in the JSON", () => {
  it.each<[cause: string, parts: JsonParts, place: string]>([
    ["there is no field of 'data_t' named 'aa'", doing(assign(field("d", "aa"), B)), '"aa"'],
    ["there is no header 'e'", doing(assign(field("e", "a"), B)), '"e"'],
    ["simple_switch has no primitive 'asign'", doing(primitive("asign", A, B)), '"asign"'],
    ["'assign' takes 2 parameters, but has 1", doing(primitive("assign", A)), "["],
    ["there is no operator '**'", doing(assign(A, operation("**", A, B))), '"**"'],
    ['must be a hexadecimal number, but is "0xg"', doing(assign(A, hex("0xg"))), '"0xg"'],
    ["there is no runtime_data 3 here", doing(assign(A, { type: "runtime_data", value: 3 })), "3"],
    ["a number is needed here, but this is a header", doing(assign(A, named("header", "d"))), "{"],
    ["only a parser can look ahead", doing(assign(A, { type: "lookahead", value: [0, 8] })), "["],
    ["there is no parse state 'start'", { states: [state("begin", [])] }, '"start"'],
    ["leads back to 't' in a cycle", withTable("exact", { next_tables: { set_b: "t" } }), '"t"'],
    ["'next_tables' lacks 'set_b'", withTable("exact", { next_tables: {} }), "{}"],
    ["a hexadecimal string of 1 byte", withTable("exact", { entries: [exact("0x0001")] }), '"0x0001"'],
    [
      "does not fit the 8 bits of 'value'",
      withTable("exact", { entries: [exact("0x01", "0x100")] }),
      '"0x100"',
    ],
    [
      "an earlier entry has the same key",
      withTable("exact", { entries: [exact("0x01"), exact("0x01")] }),
      "[",
    ],
    ["has neither 'true_next' nor", { ingress: { conditionals: [{ name: "c", expression: A }] } }, "{"],
    ["version 3.0 of the BMv2 JSON format", { top: { __meta__: { version: [3, 0] } } }, "["],
    ["no extern type 'Timer'", { top: { extern_instances: [{ name: "t", type: "Timer" }] } }, '"Timer"'],
    ["no hash algorithm 'md5'", { top: { calculations: [{ name: "h", algo: "md5", input: [] }] } }, '"md5"'],
    ["compiled for psa_switch", { top: { parsers: [{ name: "ingress_parser" }] } }, '"ingress_parser"'],
    ["'actions' must be an array, but is an object", { top: { actions: { name: "a" } } }, "{"],
    ["'deparsers' is missing", { top: { deparsers: undefined } }, "{"],
  ])("is shown where it stands: %s", (cause, parts, place) => {
    const errors = errorsOf(jsonProgram(parts));
    expect(errors).toMatchObject([{ file: "x.json", message: expect.stringContaining(cause) }]);
    expect(errors.map(underlined)).toEqual([place]);
  });

  it("has a line and a column if the text is no JSON", () => {
    expect(errorsOf('{\n  "headers": [1,]\n}')).toMatchObject([{ line: 2, column: 17 }]);
  });

  it.each(["", "null", "[]", "{}", "[".repeat(100_000)])("is an error in text %#", (text) => {
    expect(errorsOf(text)).toMatchObject([{ file: "x.json", severity: "error" }]);
  });

  it("never crashes the loader, whichever value is replaced", () => {
    const table = withTable("exact", { entries: [exact("0x01")] });
    const lines = jsonProgram({ ...table, ...doing(assign(A, operation("<<", A, B))) }).split("\n");
    const scalar = /("[^"]*"|\d+|true|false|null)(,?)$/;
    const indexes = [...lines.keys()].filter((index) => scalar.test(lines[index] ?? ""));
    const values = [
      "null",
      "0",
      "-1",
      "1.5",
      "4294967295",
      '""',
      '"*"',
      '"d"',
      '"__proto__"',
      "[]",
      "{}",
      "true",
    ];
    const mutation = fc.tuple(fc.constantFrom(...indexes), fc.constantFrom(...values));
    const isSound = ([index, value]: [number, string]): boolean => {
      const text = lines.with(index, (lines[index] ?? "").replace(scalar, `${value}$2`)).join("\n");
      return errorsOf(text).every(({ file, line }) => file === "x.json" && line !== undefined);
    };
    fc.assert(fc.property(mutation, isSound), { seed: 1, numRuns: 300 });
  });
});
