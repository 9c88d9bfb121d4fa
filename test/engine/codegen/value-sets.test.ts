import { expect, test } from "vitest";
import { switchFor } from "../../harness.js";

/** Packets that take the case leave port 1, and the others port 0. */
function selecting(keys: string, match: string) {
  const device = switchFor({
    declarations: "struct pair_t { bit<8> x; bit<8> y; }",
    states: `value_set<bit<8>>(4) one; value_set<pair_t>(4) two;
      state start { packet.extract(h.d); transition select(${keys}) { ${match}: taken; default: accept; } }
      state taken { std.egress_spec = 1; transition accept; }`,
  });
  const add = (name: string, value: bigint) => device.state.valueSet(`P.${name}`).add(value);
  return { add, takes: (hex: string) => device.send(hex)[0]?.startsWith("1:") };
}

test("a value set may be one element of a tuple", () => {
  const { add, takes } = selecting("h.d.a, h.d.b, h.d.c", "(1, one, 3 .. 4)");
  expect(takes("01020300")).toBe(false);
  add("one", 2n);
  expect(["01020300", "02020300", "01010300", "01020500"].map(takes)).toEqual([true, false, false, false]);
});

test("a value set of several fields takes a nested tuple of keys", () => {
  const { add, takes } = selecting("{ h.d.a, h.d.b }, h.d.c, h.d.d", "(two, one, 4)");
  add("two", 0x0102n);
  add("one", 3n);
  expect(["01020304", "02010304", "01020204", "01020303"].map(takes)).toEqual([true, false, false, false]);
});

test.each([
  ["(two, 1)", "does not fit the keys"],
  ["(one, 1, 2)", "3 values for 2 keys"],
])("%s is refused for two bytes", (match, cause) => {
  expect(() => selecting("h.d.a, h.d.b", match)).toThrow(cause);
});
