import { expect, it } from "vitest";
import { InputError, type Diagnostic } from "../../../../src/base/diagnostics.js";
import { checkProgram } from "../../../../src/frontend/p4-16/check/check-program.js";
import type { CheckedProgram } from "../../../../src/frontend/p4-16/check/checked.js";
import core from "../../../../src/frontend/p4-16/core.p4?raw";
import { parseProgram } from "../../../../src/frontend/p4-16/syntax/parse-program.js";
import { preprocess } from "../../../../src/frontend/preprocess/preprocess.js";

/** Declarations that every snippet may use. They share its first line. */
const PRELUDE = [
  "header H { bit<8> a; bit<8> b; } header V { varbit<16> v; } header_union U { H h; V v; }",
  "struct S { bit<8> a; bool b; } enum E { x, y } enum bit<8> N { one = 1, two = 2 } type bit<8> T8;",
  "match_kind { range } control Run(); package Top(Run run);",
].join(" ");

/** Checks a snippet, which starts at line 3. */
export function check(snippet: string): CheckedProgram {
  const source = { path: "test.p4", text: `#include <core.p4>\n${PRELUDE}\n${snippet}\n` };
  const options = { includePaths: [], defines: [], builtInIncludes: new Map([["core.p4", core]]) };
  return checkProgram(parseProgram(preprocess(source, options).tokens));
}

export function errorsOf(snippet: string): readonly Diagnostic[] {
  try {
    check(snippet);
    return [];
  } catch (error) {
    if (error instanceof InputError) return error.diagnostics;
    throw error;
  }
}

/** A valid snippet, the same with one fault, and a part of the one error that the fault must cause. */
export type Rule = readonly [valid: string, invalid: string, cause: string];

export function testRules(wrap: (snippet: string) => string, rules: readonly Rule[]): void {
  it.each(rules)("takes `%s` and refuses `%s`", (valid, invalid, cause) => {
    expect(errorsOf(wrap(valid))).toEqual([]);
    expect(errorsOf(wrap(invalid)).map(({ message }) => message)).toEqual([expect.stringContaining(cause)]);
  });
}
