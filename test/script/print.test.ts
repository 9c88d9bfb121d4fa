import fc from "fast-check";
import { expect, it } from "vitest";
import { parseStatements } from "../../src/script/parse.js";
import { printStatements } from "../../src/script/print.js";
import { Problems } from "../../src/script/problems.js";
import type { Statement } from "../../src/script/syntax.js";

function word(text: fc.Arbitrary<string>) {
  return fc.record({ text });
}

function kind(...kinds: Statement["kind"][]) {
  return fc.constantFrom(...kinds);
}

const name = word(
  fc.oneof(
    fc.stringMatching(/^[a-z_$][\w$.]{0,8}$/),
    fc.stringMatching(/^[ !#-~]{1,8}$/),
    fc.constantFrom("add", "packet", "bytes", "h.f[7:4]", "a.pcap"),
  ),
);
const number = word(fc.nat().map(String));
const literal = fc.oneof(
  fc.stringMatching(/^(0x[0-9a-f*]{1,8}|0b[01*]{1,8}|[1-9]\d{0,5})$/),
  fc.ipV4(),
  fc.ipV6(),
);
const pair = fc
  .tuple(literal, fc.constantFrom("&&&", "/", "->", ".."), literal)
  .map((parts) => parts.join(""));
const binding = fc.record({ name, value: word(fc.oneof(literal, pair)) });
const action = fc.record({ name, args: fc.array(binding, { maxLength: 3 }) });
const absent = { nil: undefined };

const statement = fc.oneof(
  fc.record({ kind: kind("packet"), port: number, digits: fc.stringMatching(/^([0-9a-f]{2}){1,20}$/) }),
  fc.record({
    kind: kind("expect"),
    port: number,
    pattern: fc.record({ digits: fc.stringMatching(/^[0-9a-f*]{0,20}$/), exact: fc.boolean() }),
  }),
  fc.record({ kind: kind("packetCapture", "expectCapture"), port: number, path: name }),
  fc.record({
    kind: kind("add"),
    table: name,
    priority: fc.option(number, absent),
    keys: fc.array(binding, { minLength: 1, maxLength: 3 }),
    action,
    label: fc.option(fc.stringMatching(/^[A-Z]\w{0,3}$/), absent),
  }),
  fc.record({ kind: kind("setDefault"), table: name, action }),
  fc.record({
    kind: kind("checkCounter"),
    counter: name,
    cell: fc.oneof(number, word(fc.constant("$A"))),
    condition: fc.option(
      fc.record({
        unit: fc.constantFrom("packets", "bytes"),
        comparison: fc.constantFrom("==", "!=", "<", "<=", ">", ">="),
        value: number,
      }),
      absent,
    ),
  }),
  fc.record({ kind: kind("wait", "noPacket", "removeAll") }),
  fc.record({
    kind: kind("advance"),
    microseconds: fc.oneof(
      fc.maxSafeNat(),
      fc.nat().map((ms) => ms * 1000),
    ),
  }),
  fc.record({ kind: kind("include", "program"), path: name }),
  fc.record({
    kind: kind("command"),
    text: fc.constantFrom("mc_dump", 'table_add "t #1" a 1/8 => 2', "mc_node_create 1\n\n  2 3"),
  }),
);

function withoutSpans(value: unknown): unknown {
  return JSON.parse(JSON.stringify(value, (key, part: unknown) => (key === "span" ? undefined : part)));
}

it("parses what it prints", () => {
  const property = fc.property(fc.array(statement), (statements) => {
    const problems = new Problems();
    const text = printStatements(statements as unknown as Statement[]);
    const parsed = parseStatements({ path: "t.stf", text }, problems);
    problems.throwIfAny();
    expect(withoutSpans(parsed)).toEqual(withoutSpans(statements));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
