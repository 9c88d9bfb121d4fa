import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { allOnes, readBits, saturate, wrap, writeBits } from "../../../src/base/bits.js";
import { binary, slice, unary, withSlice } from "../../../src/engine/codegen/operators.js";
import { convert, literal, type Value } from "../../../src/engine/codegen/values.js";
import { readScalar, writeScalars } from "../../../src/engine/codegen/wire.js";
import { CodeWriter } from "../../../src/engine/codegen/code-writer.js";
import type { Generator } from "../../../src/engine/codegen/generator.js";
import { representationOf } from "../../../src/engine/layout.js";
import { HELPERS } from "../../../src/engine/runtime/helpers.js";
import type { BinaryOperator } from "../../../src/ir/expressions.js";
import { bits, type BitsType } from "../../../src/ir/types.js";

const WIDTHS = Array.from({ length: 130 }, (_, index) => index + 1);
const TYPES = WIDTHS.flatMap((width) => [bits(width), bits(width, true)]);
const RUNS = { seed: 1, numRuns: 40 };

function fit(value: bigint, type: BitsType): bigint {
  return wrap(value, type.width, type.signed);
}

/** Any value of a type, often one at an edge of its range or of a machine word. */
function valueOf(type: BitsType): fc.Arbitrary<bigint> {
  const powers = fc.constantFrom(0, 31, 32, 52, 53, 63, 64, type.width - 1, type.width);
  const edges = fc.tuple(powers, fc.bigInt(-2n, 2n)).map(([power, step]) => (1n << BigInt(power)) + step);
  return fc.oneof(edges, fc.noBias(fc.bigInt(0n, allOnes(type.width)))).map((value) => fit(value, type));
}

function compile(parameters: string[], body: string): (...args: unknown[]) => unknown {
  const make = new Function(...Object.keys(HELPERS), `return (${parameters.join(", ")}) => { ${body} };`);
  return make(...Object.values(HELPERS));
}

function held(value: bigint, type: BitsType): number | bigint {
  return representationOf(type) === "bigint" ? value : Number(value);
}

/** Holds generated code against a definition in BigInt, with its operands as variables and as constants. */
function check(
  types: BitsType[],
  generate: (...operands: Value[]) => Value,
  define: (...values: bigint[]) => bigint,
) {
  const names = types.map((_, index) => `v${index}`);
  const generated = generate(...types.map((type, index) => ({ code: names[index], type })));
  const run = compile(names, `return ${generated.code};`);
  const expectResult = (result: unknown, values: bigint[]) => {
    const wanted = define(...values);
    const { type } = generated;
    const isRight = type.kind === "bits" ? result === held(wanted, type) : result === (wanted === 1n);
    if (!isRight) expect.fail(`${generated.code} on ${values.join(", ")} gave ${result}, not ${wanted}`);
  };
  const operands = fc.tuple(...types.map(valueOf));
  const variables = fc.property(operands, (values) => {
    expectResult(run(...values.map((value, index) => held(value, types[index]))), values);
  });
  const constants = fc.property(operands, (values) => {
    const { code } = generate(...values.map((value, index) => literal(value, types[index])));
    expectResult(compile([], `return ${code};`)(), values);
  });
  fc.assert(variables, RUNS);
  fc.assert(constants, { ...RUNS, numRuns: 4 });
}

const DEFINITIONS: [BinaryOperator, (a: bigint, b: bigint, type: BitsType) => bigint][] = [
  ["+", (a, b, type) => fit(a + b, type)],
  ["-", (a, b, type) => fit(a - b, type)],
  ["*", (a, b, type) => fit(a * b, type)],
  ["/", (a, b, type) => (b === 0n ? 0n : fit(a / b, type))],
  ["%", (a, b) => (b === 0n ? 0n : a % b)],
  ["&", (a, b) => a & b],
  ["|", (a, b) => a | b],
  ["^", (a, b) => a ^ b],
  ["|+|", (a, b, type) => saturate(a + b, type.width, type.signed)],
  ["|-|", (a, b, type) => saturate(a - b, type.width, type.signed)],
  ["==", (a, b) => BigInt(a === b)],
  ["!=", (a, b) => BigInt(a !== b)],
  ["<", (a, b) => BigInt(a < b)],
  ["<=", (a, b) => BigInt(a <= b)],
  [">", (a, b) => BigInt(a > b)],
  [">=", (a, b) => BigInt(a >= b)],
];

/** Second types that lie on both sides of each change of representation. */
const PARTNERS = [1, 8, 31, 32, 33, 53, 54, 64, 100].flatMap((width) => [bits(width), bits(width, true)]);

describe("generated arithmetic agrees with BigInt at widths 1 to 130", () => {
  it.each(DEFINITIONS)("%s", (operator, define) => {
    for (const type of TYPES) {
      check(
        [type, type],
        (a, b) => binary(operator, a, b),
        (a, b) => define(a, b, type),
      );
    }
  });

  it("negation and complement", () => {
    for (const type of TYPES) {
      check(
        [type],
        (a) => unary("-", a),
        (a) => fit(-a, type),
      );
      check(
        [type],
        (a) => unary("~", a),
        (a) => fit(~a, type),
      );
    }
  });

  it("shifts, by small and by huge amounts", () => {
    const capped = (amount: bigint) => (amount > 200n ? 200n : amount);
    for (const type of TYPES) {
      for (const amount of [bits(6), bits(8), bits(64)]) {
        check(
          [type, amount],
          (a, n) => binary("<<", a, n),
          (a, n) => fit(a << capped(n), type),
        );
        check(
          [type, amount],
          (a, n) => binary(">>", a, n),
          (a, n) => a >> capped(n),
        );
      }
    }
  });

  it("casts", () => {
    for (const type of TYPES) {
      for (const to of PARTNERS) {
        check(
          [type],
          (a) => convert(a, to),
          (a) => fit(a, to),
        );
      }
    }
  });

  it("concatenation", () => {
    TYPES.forEach((type, index) => {
      for (const low of PARTNERS.filter((_, partner) => (partner + index) % 3 === 0)) {
        check(
          [type, low],
          (a, b) => binary("++", a, b),
          (a, b) => (a << BigInt(low.width)) | (b & allOnes(low.width)),
        );
      }
    });
  });

  it("reading and writing slices", () => {
    for (const type of TYPES) {
      for (const part of [bits(1), bits(Math.ceil(type.width / 2)), bits(type.width)]) {
        const ones = allOnes(part.width);
        check(
          [type, bits(7)],
          (a, low) => slice(a, low, part),
          (a, low) => ((a & allOnes(type.width)) >> low) & ones,
        );
        check([type, bits(7), part], withSlice, (a, low, b) => fit((a & ~(ones << low)) | (b << low), type));
      }
    }
  });
});

describe("generated wire code at widths 1 to 130 and every bit offset", () => {
  const bytes = { array: "array", start: "start" };

  it("writes the bits of a value, and reads them back", () => {
    for (const type of TYPES) {
      for (let offset = 0; offset < 8; offset++) {
        const code = new CodeWriter();
        const { lines } = code.capture(() =>
          writeScalars({ code } as Generator, bytes, [{ code: "v", type }], offset),
        );
        const write = compile(["array", "start", "v"], lines.join("\n"));
        const read = compile(["array", "start"], `return ${readScalar(bytes, offset, type).code};`);
        for (const value of fc.sample(valueOf(type), { ...RUNS, numRuns: 6 })) {
          const written = new Uint8Array(20);
          write(written, 1, held(value, type));
          expect(readBits(written, 0, 160)).toBe(
            (value & allOnes(type.width)) << BigInt(152 - offset - type.width),
          );

          const amongOnes = new Uint8Array(20).fill(0xff);
          writeBits(amongOnes, 8 + offset, type.width, value);
          expect(read(amongOnes, 1)).toBe(held(value, type));
        }
      }
    }
  });
});
