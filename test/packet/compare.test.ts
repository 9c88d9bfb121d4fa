import fc from "fast-check";
import { expect, test } from "vitest";
import { comparePacket } from "../../src/packet/compare.js";
import { layOut } from "../../src/packet/layout.js";
import { matches } from "../../src/packet/pattern.js";

const LAYOUT = layOut([
  {
    header: "a",
    fields: [
      { name: "x", width: 3 },
      { name: "y", width: 5 },
    ],
  },
  { header: "b", fields: [{ name: "z", width: 16 }] },
]);

function compare(digits: string, packet: string, exact = true): string[] {
  const differences = comparePacket({ digits, exact }, Buffer.from(packet, "hex"), LAYOUT, String);
  return differences.map(({ field, expected, actual }) => `${field}: ${expected}, ${actual}`);
}

test("names fields, and gives bytes beyond them", () => {
  expect(compare("210000aabbcc", "220000aa0000")).toEqual(["a.y: 1, 2", "bytes 4-5: bbcc, 0000"]);
});

test("shows wildcards as they were written", () => {
  expect(compare("*11*3*", "022030")).toEqual(["a.y: 0b*0001, 0b00010", "b.z: 0x1*3*, 0x2030"]);
});

test("gives lengths, and the bytes that one side lacks", () => {
  expect(compare("00", "000102")).toEqual(["length: 1 byte, 3 bytes", "bytes 1-2: nothing, 0102"]);
  expect(compare("00**", "00", false)).toEqual(["length: at least 2 bytes, 1 byte", "byte 1: **, nothing"]);
});

test("finds a difference just when the pattern does not match, as a regular expression judges it", () => {
  const digits = fc.string({ unit: fc.constantFrom("0", "1", "*", "*"), maxLength: 10 });
  const packets = fc
    .array(fc.constantFrom("00", "01", "10"), { maxLength: 5 })
    .map((bytes) => bytes.join(""));
  const property = fc.property(digits, fc.boolean(), packets, (digits, exact, packet) => {
    const wanted = new RegExp(`^${digits.replaceAll("*", ".")}${exact ? "$" : ""}`).test(packet);
    expect(matches({ digits, exact }, Buffer.from(packet, "hex"))).toBe(wanted);
    expect(compare(digits, packet, exact).length === 0).toBe(wanted);
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
