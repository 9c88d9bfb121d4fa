import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import fc from "fast-check";
import { afterAll, describe, expect, it } from "vitest";
import { InputError } from "../../../src/base/diagnostics.js";
import { preprocess, type PreprocessOptions } from "../../../src/frontend/preprocess/preprocess.js";

function run(text: string, options: Partial<PreprocessOptions> = {}, file = "main.p4") {
  return preprocess(
    { path: file, text },
    { includePaths: [], defines: [], builtInIncludes: new Map(), ...options },
  );
}

function output(...args: Parameters<typeof run>): string {
  return run(...args)
    .tokens.map((token) => token.text)
    .join(" ")
    .trim();
}

function positions(text: string): string[] {
  return run(text)
    .tokens.slice(0, -1)
    .map((token) => `${token.text}@${token.line}:${token.column}`);
}

describe("tokens", () => {
  it("takes the longest operator, and keeps numbers whole", () => {
    expect(output("a|+|=8w0xff..8'255&&&0x_f>>=b")).toBe("a |+|= 8w0xff .. 8'255 &&& 0x_f >>= b");
  });

  it("drops comments, but not from strings", () => {
    expect(output('a /* b\n */ "c//\\"d" // e\nf')).toBe('a "c//\\"d" f');
  });

  it("joins continued lines and keeps their positions", () => {
    expect(positions("ab\\\ncd \\\n e\nf")).toEqual(["abcd@1:1", "e@3:2", "f@4:1"]);
  });

  it("tells where lines end, also around macros", () => {
    const { tokens } = run("#define E\n#define T x y\na E\nb \\\n c\nE T");
    expect(tokens.filter((token) => token.startsLine).map((token) => token.text)).toEqual([
      "a",
      "b",
      "x",
      "",
    ]);
  });

  it("puts a macro's body at its use, and its arguments where they stand", () => {
    expect(positions("#define F(x) [x]\n  F( y)")).toEqual(["[@2:3", "y@2:6", "]@2:3"]);
  });

  it("follows #line and line markers", () => {
    expect(output('#line 40\n__LINE__\n# 7 "other.p4" 2\n__FILE__ __LINE__')).toBe('40 "other.p4" 7');
  });
});

describe("macros", () => {
  it.each([
    ["#define A B\n#define B A\nA B", "A B"],
    ["#define F(x) x\nF + F((1,2))", "F + ( 1 , 2 )"],
    ["#define F (x)\nF", "( x )"],
    ["#define f(a) a*g\n#define g(a) f(a)\nf(2)(9)", "2 * 9 * g"],
    ["#define F(x) x F\nF(F(1))(2)", "1 F F ( 2 )"],
    ['#define S(x) #x\nS(a  +"b")', '"a +\\"b\\""'],
    ["#define N 8\n#define C(a,b) a##b\n#define X(a,b) C(a,b)\nC(N,w1) X(N,w1)", "Nw1 8w1"],
    ["#define C(a,b,c) [a##b##c]\nC(,,) C(x,,z) C(,y,)", "[ ] [ xz ] [ y ]"],
    ["#define C(a) hdr.##a\nC(x)", "hdr . x"],
    ["#define V(a,...) a(__VA_ARGS__)\nV(f,1,2) V(g)", "f ( 1 , 2 ) g ( )"],
    ["#define V(a,r...) f(a,##r)\nV(1) V(1,2)", "f ( 1 ) f ( 1 , 2 )"],
    ["#define V(...) f(0 __VA_OPT__(,) __VA_ARGS__)\nV() V(1)", "f ( 0 ) f ( 0 , 1 )"],
    ["#define I(x) x = {#}\nI(h)", "h = { # }"],
    ["#define A 1\n#undef A\nA", "A"],
  ])("expands %j", (text, expected) => {
    expect(output(text)).toBe(expected);
  });

  it("takes definitions from -D", () => {
    expect(output("A B F(3)", { defines: ["A", "B=x==2", "F(x)=x+x"] })).toBe("1 x == 2 3 + 3");
  });

  it("warns of a changed definition, an unknown directive and #warning", () => {
    const { warnings } = run("#define A 1\n#define A 1\n#define A 2\n#defin B\n#warning mind this");
    expect(warnings.map(({ line }) => line)).toEqual([3, 4, 5]);
    expect(warnings[1]?.hint).toBe("did you mean 'define'?");
  });
});

describe("conditionals", () => {
  it.each([
    ["1 + 2 * 3 == 7 && 010 == 8 && 0x10UL == 16", true],
    ["defined A && defined(A) && !defined B && B == 0 && A == 2", true],
    ["-1 < 0u", false],
    ["1 | 2 == 2 ? -7 / 2 == -3 : 0", true],
    ["0 && 1 / 0", false],
    ["1 << 99999999999", false],
  ])("takes %s as %s", (condition, holds) => {
    expect(output(`#define A 2\n#if ${condition}\nyes\n#else\nno\n#endif`)).toBe(holds ? "yes" : "no");
  });

  it("takes one branch, and does not read the others", () => {
    const text = '#if 0\n"\n#if ?\n#else\n#error\n#endif\n#elif 1\na\n#elif 1/0\nb\n#else\nc\n#endif\nd';
    expect(output(text)).toBe("a d");
  });
});

describe("includes", () => {
  const root = mkdtempSync(path.join(tmpdir(), "stf-includes-"));
  afterAll(() => rmSync(root, { recursive: true }));
  mkdirSync(path.join(root, "lib"));
  const files = {
    "a.p4": "beside",
    "lib/a.p4": "library",
    "once.p4": "#pragma once\nx",
    "loop.p4": '#include "loop.p4"',
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(path.join(root, name), text);
  const main = path.join(root, "main.p4");
  const builtInIncludes = new Map([
    ["a.p4", "ours"],
    ["b.p4", "ours"],
  ]);

  it("searches the file's folder for quotes only, then -I, then our own", () => {
    const text = '#include "a.p4"\n#include <a.p4>\n#define B "b.p4"\n#include B';
    const options = { includePaths: [path.join(root, "lib")], builtInIncludes };
    expect(output(text, options, main)).toBe("beside library ours");
    expect(run(text, options, main).files).toEqual([
      main,
      path.join(root, "a.p4"),
      path.join(root, "lib/a.p4"),
    ]);
  });

  it("honours #pragma once", () => {
    expect(output('#include "once.p4"\n#include "lib/../once.p4"', {}, main)).toBe("x");
  });

  it("stops a file that includes itself", () => {
    expect(() => run('#include "loop.p4"', {}, main)).toThrow("includes are nested more than");
  });
});

describe("errors", () => {
  const doubling = Array.from({ length: 40 }, (_, n) => `#define M${n + 1} M${n} M${n}\n`).join("");
  it.each([
    ["#if 1", "this #if has no #endif"],
    ["#endif", "this #endif has no #if"],
    ["#if 1\n#else\n#else\n#endif", "comes after the #else"],
    ["#if 1 +\n#endif", "expected a value"],
    ["#if 1 / 0\n#endif", "divides by zero"],
    ["#error no good", "#error no good"],
    ["#include <none.p4>", "cannot find the include file 'none.p4'"],
    ["#define F(a,a)", "two parameters named 'a'"],
    ["#define F(a) a\nF(1,2)", "takes 1 argument, but is given 2"],
    ["#define F(a) a\nF(1", "no closing ')'"],
    ["/* a", "comment is never closed"],
    ['"a', "string is never closed"],
    [`${doubling}M40`, "macros expand to more than"],
    [`#define F(a) a\n${"F(".repeat(600)}${")".repeat(600)}`, "macros are nested more than"],
  ])("refuses case %#", (text, message) => {
    expect(() => run(text)).toThrow(message);
  });

  it("throws nothing but an InputError", () => {
    const pieces = '\n#define ,\n#if ,\n#else,\n#endif,\n,A,F,(,),#,##,...,", ,/,*,\\,1,defined'.split(",");
    const texts = fc.array(fc.constantFrom(",", ...pieces), { maxLength: 30 }).map((parts) => parts.join(""));
    const property = fc.property(texts, (text) => {
      try {
        return run(text).tokens.at(-1)?.kind === "end";
      } catch (error) {
        return error instanceof InputError;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });
});
