import fc from "fast-check";
import { expect, it } from "vitest";
import { parseStatements } from "../../src/script/parse.js";
import { printStatements } from "../../src/script/print.js";
import { Problems } from "../../src/script/problems.js";
import type { Deferred } from "../../src/script/scanner.js";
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

const identifier = fc.stringMatching(/^[A-Za-z_]\w{0,4}$/);
const constant = identifier.map((text) => `$${text}`);
const port = word(fc.oneof(fc.nat().map(String), constant));
const ports = word(
  fc.array(port, { minLength: 1, maxLength: 3 }).map((all) => all.map(({ text }) => text).join("|")),
);
const condition = fc.record({
  comparison: fc.constantFrom("==", "!=", "<", "<=", ">", ">="),
  value: word(fc.oneof(literal, constant)),
});
const entry = {
  table: name,
  priority: fc.option(port, absent),
  keys: fc.array(binding, { minLength: 1, maxLength: 3 }),
  action,
};

const namedPart = fc.oneof(
  fc.record({
    kind: fc.constant("header"),
    name: fc.oneof(name, word(fc.constantFrom("text", "same", "drop"))),
    args: fc.array(binding, { maxLength: 3 }),
  }),
  fc.record({ kind: fc.constant("text"), text: fc.stringMatching(/^[ !#-~]{0,8}$/) }),
  fc.record({ kind: fc.constant("constant"), text: identifier }),
);
const hexPart = fc.record({ kind: fc.constant("hex"), text: fc.stringMatching(/^[0-9a-f*]{1,20}$/) });

/** Two runs of hex never stand side by side, as they would be read as one. */
function partsOf(minLength: number) {
  const pairs = fc.array(fc.tuple(fc.option(hexPart), namedPart), { minLength, maxLength: 3 });
  return fc.tuple(pairs, fc.option(hexPart)).map((parts) => parts.flat(2).filter((part) => part !== null));
}

const line = fc.oneof(
  fc.record({ kind: kind("packetParts"), port, parts: partsOf(1) }),
  fc.record({ kind: kind("expectParts"), port: ports, parts: partsOf(1), exact: fc.boolean() }),
  fc.record({ kind: kind("expectSame"), port: ports, parts: partsOf(0) }),
  fc.record({
    kind: kind("const"),
    name: word(identifier),
    value: fc.oneof(word(fc.oneof(literal, pair)), ports, fc.record({ parts: partsOf(2) })),
  }),
  fc.record({ kind: kind("checkRegister"), register: name, cell: port, condition }),
  fc.record({ kind: kind("checkEntries"), table: name, condition }),
  fc.record({ kind: kind("forbid"), hazard: fc.constantFrom("undefined", "outOfRange") }),
  fc.record({ kind: kind("checkEntry"), ...entry }),
  fc.record({ kind: kind("checkTable"), table: name, outcome: fc.constantFrom("hit", "miss") }),
  fc.record({ kind: kind("checkAction"), action }),
  fc.record({ kind: kind("checkDigest"), digest: fc.option(action, absent) }),
  fc.record({ kind: kind("packetCapture"), port, path: name, timed: fc.boolean() }),
  fc.record({ kind: kind("packet"), port: number, digits: fc.stringMatching(/^([0-9a-f]{2}){1,20}$/) }),
  fc.record({
    kind: kind("expect"),
    port: number,
    pattern: fc.record({ digits: fc.stringMatching(/^[0-9a-f*]{0,20}$/), exact: fc.boolean() }),
  }),
  fc.record({ kind: kind("expectCapture"), port: number, path: name }),
  fc.record({
    kind: kind("add"),
    entry: fc.record(entry).map((syntax) => ({ read: () => syntax })),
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
  fc.record({ kind: kind("wait", "noPacket", "removeAll", "expectDrop", "ignoreOutputs") }),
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

function blocksOf(inner: fc.Arbitrary<unknown>) {
  const body = fc.array(inner, { maxLength: 3 });
  return fc.oneof(
    fc.record({
      kind: kind("test"),
      name: word(fc.stringMatching(/^[ !#-~]{0,4}[a-z#{}]$/)),
      body,
      errors: fc.constant([]),
    }),
    fc.record({ kind: kind("repeat"), count: port, counter: fc.option(word(identifier), absent), body }),
    fc.record({ kind: kind("unordered"), body }),
  );
}

const statement = fc.oneof(line, blocksOf(fc.oneof(line, blocksOf(line))));

function withoutSpans(value: unknown): unknown {
  function plain(key: string, part: unknown): unknown {
    if (key === "span") return undefined;
    return key === "entry" ? (part as Deferred<unknown>).read() : part;
  }
  return JSON.parse(JSON.stringify(value, plain));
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
