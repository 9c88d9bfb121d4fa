import fc from "fast-check";
import { expect, it } from "vitest";
import { describeMatch, describeValue } from "../../src/control/describe.js";
import { parseValue, valueField } from "../../src/control/literals.js";

it.each([
  ["0XfF", 8, 255n],
  ["0b101", 3, 5n],
  ["0o17", 4, 15n],
  ["1_000", 16, 1000n],
  ["255.0.0.1", 32, 0xff000001n],
  ["0:A:0:0:0:1", 48, 0x000a00000001n],
  ["::", 128, 0n],
  ["2001:db8::1", 128, (0x20010db8n << 96n) | 1n],
  ["::ffff:10.0.0.1", 128, 0xffff0a000001n],
])("reads %s", (text, width, value) => {
  expect(parseValue(text, valueField("f", width))).toBe(value);
});

it.each([
  ["256", 8, "too wide"],
  ["-1", 8, "negative"],
  ["ff", 8, "not a valid value"],
  ["10.0.0.256", 32, "not a valid IPv4"],
  ["10.0.0.1", 48, "of 32 bits"],
  ["00:11:22:33:44", 48, "not a valid MAC"],
  ["1::2::3", 128, "not a valid IPv6"],
  ["1:2:3:4::5:6:7:8", 128, "not a valid IPv6"],
])("refuses %s", (text, width, message) => {
  expect(() => parseValue(text, valueField("f", width))).toThrow(message);
});

it.each([
  ["ipv4.ttl", 8, 63n, "63"],
  ["ipv4.hdrChecksum", 16, 0x66bdn, "0x66bd"],
  ["tcp.dstPort", 16, 80n, "80"],
  ["ipv4.dstAddr", 32, 0x0a000101n, "10.0.1.1"],
  ["tcp.seqNo", 32, 1n, "0x00000001"],
  ["dmac", 48, 0x020000000001n, "02:00:00:00:00:01"],
  ["ipv6.src", 128, (0x20010db8n << 96n) | 1n, "2001:db8::1"],
])("describes %s", (name, width, value, text) => {
  expect(describeValue(value, { name, width })).toBe(text);
});

it("describes matches", () => {
  const type = { name: "etherType", width: 16 };
  expect(
    describeMatch({ kind: "lpm", value: 0x0a000100n, prefixLength: 24 }, { name: "dst", width: 32 }),
  ).toBe("10.0.1.0/24");
  expect(describeMatch({ kind: "ternary", value: 0xa00n, mask: 0xff00n }, type)).toBe("0x0a00&&&0xff00");
  expect(describeMatch({ kind: "ternary", value: 0x800n, mask: 0xffffn }, type)).toBe("0x0800");
  expect(describeMatch({ kind: "ternary", value: 0n, mask: 0n }, type)).toBe("*");
  expect(describeMatch({ kind: "range", low: 5n, high: 9n }, type)).toBe("5->9");
});

it("reads back what it describes", () => {
  const sparse = fc.array(fc.constantFrom(0n, 1n, 0xabcdn), { maxLength: 8 });
  const value = fc.oneof(
    fc.bigInt(),
    sparse.map((groups) => groups.reduce((all, group) => (all << 16n) | group, 0n)),
  );
  const property = fc.property(fc.constantFrom(9, 32, 48, 128, 130), value, (width, drawn) => {
    const field = valueField("dstAddr", width);
    expect(parseValue(describeValue(drawn & field.max, field), field)).toBe(drawn & field.max);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
