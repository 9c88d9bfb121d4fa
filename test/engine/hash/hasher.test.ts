import { describe, expect, test } from "vitest";
import { Random } from "../../../src/base/random.js";
import { CRC16, CRC32, CustomCrc } from "../../../src/engine/hash/crc.js";
import { createHasher } from "../../../src/engine/hash/hasher.js";
import { Toeplitz } from "../../../src/engine/hash/toeplitz.js";
import type { HashAlgorithm } from "../../../src/ir/resources.js";

const CHECK = Buffer.from("123456789");

function hex(digits: string): Buffer {
  return Buffer.from(digits, "hex");
}

test.each<[HashAlgorithm, Buffer, bigint]>([
  ["crc16", CHECK, 0xbb3dn],
  ["crc16_custom", CHECK, 0xbb3dn],
  ["crcCCITT", CHECK, 0x29b1n],
  ["crc32", CHECK, 0xcbf43926n],
  ["crc32_custom", CHECK, 0xcbf43926n],
  ["csum16", hex("0001f203f4f5f6f7"), 0x220dn],
  ["csum16", hex("0000"), 0xffffn],
  ["csum16", hex("ffffffff"), 0n],
  ["csum16", hex("000102"), 0xfdfen],
  ["xor16", hex("1234ff00ab"), 0x4634n],
  ["xor32", hex("92345678ff00ff00ab"), 0xc634a978n],
  ["crc8_custom", CHECK, 0xf4n],
  ["crc64_custom", CHECK, 0x46a5a9388a5beffen],
  ["hash_ex", hex("0180ff7f"), 0x3e7aef63n],
  ["identity", hex("8102"), 0x8102n],
  ["identity", hex("8102830405"), 0x8102830405n],
  ["identity", hex("f102030485060708090a"), 0xf102030485060708n],
  ["toeplitz", CHECK, 0n],
  ["xxh64", hex(""), 0xef46db3751d8e999n],
  ["xxh64", Buffer.from("abc"), 0x44bc2cf5ad770999n],
  ["xxh64", Buffer.from("Nobody inspects the spammish repetition"), 0xfbcea83c8a378bf1n],
  ["xxh64", Buffer.from("The quick brown fox jumps over the lazy dog"), 0x0b242d361fda71bcn],
])("%s gives its check value, and reads no further than the length (%#)", (algorithm, input, wanted) => {
  const hasher = createHasher(algorithm, new Random(0));
  const padded = Buffer.concat([input, hex("5a5a5a5a")]);
  expect(hasher.wide(padded, input.length)).toBe(wanted);
  expect(hasher.narrow(padded, input.length)).toBe(Number(BigInt.asUintN(32, wanted)));
});

test.each<[HashAlgorithm, number[]]>([
  ["round_robin", [0, 1, 2, 3]],
  ["round_robin_consistent", [0, 1, 0, 2]],
])("%s counts, and starts again after a reset", (algorithm, wanted) => {
  const hasher = createHasher(algorithm, new Random(0));
  expect(["0a01", "0b01", "0a02", "0c01"].map((input) => hasher.narrow(hex(input), 1))).toEqual(wanted);
  hasher.reset?.();
  expect(hasher.narrow(hex("0c"), 1)).toBe(0);
});

describe("a custom CRC", () => {
  const plain = { reflectData: false, reflectRemainder: false };
  test.each([
    ["CRC-16/RIELLO", 16, { ...CRC16, polynomial: 0x1021, initial: 0xb2aa }, 0x63d0],
    ["CRC-16/GENIBUS", 16, { ...plain, polynomial: 0x1021, initial: 0xffff, finalXor: 0xffff }, 0xd64e],
    ["CRC-32/BZIP2", 32, { ...CRC32, ...plain }, 0xfc891918],
    ["CRC-32C", 32, { ...CRC32, polynomial: 0x1edc6f41 }, 0xe3069283],
    ["CRC-16/ARC, mirrored", 16, { ...CRC16, reflectRemainder: false }, 0xbcdd],
    ["CRC-16/UMTS, mirrored", 16, { ...CRC16, reflectData: false }, 0x177f],
  ] as const)("can be %s", (_, width, model, wanted) => {
    const crc = new CustomCrc(width, width === 16 ? CRC16 : CRC32);
    const before = crc.narrow(CHECK, 9);
    crc.configure(model);
    expect(crc.narrow(CHECK, 9)).toBe(wanted);
    crc.reset();
    expect(crc.narrow(CHECK, 9)).toBe(before);
  });

  test("refuses parameters that are too wide", () => {
    expect(() => new CustomCrc(16, CRC16).configure(CRC32)).toThrow("polynomial 0x4c11db7 does not fit");
  });
});

test("toeplitz gives the check values of receive-side scaling", () => {
  const hasher = new Toeplitz();
  hasher.setKey(hex("6d5a56da255b0ec24167253d43a38fb0d0ca2bcbae7b30b477cb2da38030f20c6a42b73bbeac01fa"));
  const flow = hex("420995bba18e64500aea06e6");
  expect([hasher.narrow(flow, 8), hasher.narrow(flow, 12)]).toEqual([0x323e8fc2, 0x51ccc178]);
  expect(() => hasher.setKey(hex("0102"))).toThrow("multiple of 4 bytes");
});

test("random follows the seed", () => {
  const hasher = createHasher("random", new Random(5));
  const twin = new Random(5);
  expect([hasher.narrow(CHECK, 9), hasher.narrow(CHECK, 9)]).toEqual([twin.nextUint32(), twin.nextUint32()]);
});
