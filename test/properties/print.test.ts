import fc from "fast-check";
import { expect, it } from "vitest";
import { parseStatements } from "../../src/script/parse.js";
import { printStatements } from "../../src/script/print.js";
import { Problems } from "../../src/script/problems.js";
import type { Statement } from "../../src/script/syntax.js";

const absent = { nil: undefined };
const path = fc.oneof(
  fc.stringMatching(/^(in|out|after)(\.[a-z_]\w{0,3}(\[\d\])?){1,2}$/),
  fc.stringMatching(/^[ !#-~]{1,8}$/),
  fc.constantFrom("dropped", "when", "then", "matches", "add"),
);
const literal = fc.oneof(fc.stringMatching(/^(0x[0-9a-f]{1,8}|\d|\$[A-Z]{1,3})$/), fc.ipV4(), fc.ipV6());
const pattern = fc.oneof(
  fc.stringMatching(/^0x[0-9a-f*]{1,4}$/),
  fc.tuple(literal, fc.constantFrom("&&&", "/", "->", ".."), literal).map((parts) => parts.join("")),
);
const operator = fc.constantFrom(..."|| && == != < <= > >= | ^ & << >> + - * %".split(" "));

const { expression } = fc.letrec((tie) => {
  const inner = tie("expression");
  return {
    expression: fc.oneof(
      { maxDepth: 4 },
      fc.record({ kind: fc.constant("name"), text: path }),
      fc.record({ kind: fc.constant("value"), text: literal }),
      fc.record({ kind: fc.constant("not"), operand: inner }),
      fc.record({ kind: fc.constant("binary"), operator, left: inner, right: inner }),
      fc.record({ kind: fc.constant("matches"), left: inner, pattern: fc.record({ text: pattern }) }),
      fc.record({
        kind: fc.constant("call"),
        name: fc.record({ text: path }),
        argument: inner,
        unit: fc.option(fc.constantFrom("packets", "bytes"), absent),
      }),
    ),
  };
});

const statement = fc.oneof(
  fc.constant({ kind: "ignoreUnapplied" }),
  fc.record({
    kind: fc.constant("property"),
    name: fc.record({ text: fc.stringMatching(/^[ !#-~]{0,4}[a-z#{}]$/) }),
    condition: fc.option(expression, absent),
    conclusion: expression,
  }),
);

function withoutSpans(value: unknown): unknown {
  return JSON.parse(JSON.stringify(value, (key, part: unknown) => (key === "span" ? undefined : part)));
}

it("parses the properties that it prints", () => {
  const roundTrip = fc.property(fc.array(statement), (statements) => {
    const problems = new Problems();
    const text = printStatements(statements as unknown as Statement[]);
    const parsed = parseStatements({ path: "t.stf", text }, problems);
    problems.throwIfAny();
    expect(withoutSpans(parsed)).toEqual(withoutSpans(statements));
  });
  fc.assert(roundTrip, { seed: 1, numRuns: 300 });
});
