import { describe, expect, it } from "vitest";
import { switchFor, type Parts } from "../../../harness.js";

/** The bytes that leave for one packet. */
function run(parts: Parts, packet = "01020304"): string {
  return switchFor(parts).send(packet).join(" ").replace(/^0:/, "");
}

it("computes a tuple once for 'select', in its turn among the keys", () => {
  const declarations = "tuple<bit<8>, bit<8>> bump(inout bit<8> x) { x = x + 1; return { 7, 8 }; }";
  const states = `
    state start {
      packet.extract(h.d);
      transition select(h.d.a, bump(h.d.a), h.d.a) { (1, (7, 8), 2): taken; default: accept; }
    }
    state taken { h.d.d = 9; transition accept; }`;
  expect(run({ declarations, states })).toBe("02020309");
});

it("assigns to a slice of a serializable enum", () => {
  const ingress = "Kind kind = Kind.one; kind[7:4] = 3; h.d.a = kind;";
  expect(run({ declarations: "enum bit<8> Kind { one = 1 }", ingress })).toBe("31020304");
});

describe("a signed range in an entry", () => {
  function matching(ranges: string, keys: readonly string[]): string[] {
    const device = switchFor({
      locals: `action mark() { std.egress_spec = 1; }
        table t {
          key = { (int<8>)h.d.a: range @name("a"); (int<8>)h.d.b: range @name("b"); }
          actions = { mark; }
          const entries = { (${ranges}): mark(); }
        }`,
      ingress: "t.apply();",
    });
    return keys.filter((key) => device.send(`${key}0000`)[0]?.startsWith("1:"));
  }

  it.each([
    ["-2 .. 1, _", ["fe00", "ff00", "0000", "0100"]],
    ["-3 .. -2, _", ["fd00", "fe00"]],
    ["1 .. -2, _", []],
  ])("%s takes the numbers between its ends", (ranges, taken) => {
    expect(matching(ranges, ["8000", "fd00", "fe00", "ff00", "0000", "0100", "0200"])).toEqual(taken);
  });

  it("spans zero in several keys", () => {
    const inside = ["ffff", "ff01", "01ff", "0101"];
    expect(matching("-1 .. 1, -1 .. 1", [...inside, "02ff", "fffe"])).toEqual(inside);
  });
});

describe("a hash algorithm that is not written in the call", () => {
  const HASH = "hash(h.d.a, chosen, 8w0, { h.d.d }, 16w256);";
  const locals = `action mix(HashAlgorithm chosen) { ${HASH} }
    action change(out HashAlgorithm other) { other = HashAlgorithm.crc16; }
    table t { actions = { mix; } }`;
  const DECLARE = "HashAlgorithm chosen = HashAlgorithm.identity;";

  it.each([`${DECLARE} ${HASH}`, `${DECLARE} mix(chosen); mix(HashAlgorithm.identity);`])(
    "is found in `%s`",
    (ingress) => expect(run({ locals, ingress })).toBe("04020304"),
  );

  it.each([
    `${DECLARE} if (h.d.a == 1) { chosen = HashAlgorithm.crc16; } ${HASH}`,
    `${DECLARE} change(chosen); ${HASH}`,
    "mix(HashAlgorithm.identity); mix(HashAlgorithm.crc16);",
    "mix(HashAlgorithm.identity); t.apply();",
  ])("is refused in `%s`", (ingress) => {
    expect(() => run({ locals, ingress })).toThrow("must be a constant");
  });
});

it.each([
  ["action a(string s) {}", 'a("x");', "a string or a match kind"],
  ["action a(varbit<8> v) {} table t { actions = { a; } }", "t.apply();", "a varbit cannot be kept"],
  ["register<varbit<8>>(1) r;", "varbit<8> v; r.read(v, 0);", "a varbit cannot be kept"],
  ["register<varbit<8>>(1) r;", "varbit<8> v; r.write(0, v);", "a varbit cannot be kept"],
  [
    "action a(byte_t b) {} table t { actions = { a; } default_action = a({#}); }",
    "t.apply();",
    "an invalid header",
  ],
])("refuses to run `%s` with `%s`", (locals, ingress, cause) => {
  expect(() => run({ locals, ingress })).toThrow(cause);
});
