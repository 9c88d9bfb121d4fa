import type { Random } from "../../base/random.js";
import type { HashAlgorithm } from "../../ir/resources.js";
import { CRC8, CRC16, CRC32, CRC_CCITT, Crc, Crc64, CustomCrc } from "./crc.js";
import { ConsistentRoundRobin, RoundRobin } from "./round-robin.js";
import { Identity, InternetChecksum, MixedFnv, RandomHash, XorOfWords } from "./simple-hashes.js";
import { Toeplitz } from "./toeplitz.js";
import { Xxh64 } from "./xxh64.js";

/** A hash of the first `length` bytes of a buffer. */
export interface Hasher {
  /** How many bits the result has, at most 64. */
  readonly width: number;
  /** The low 32 bits of the result, unsigned. */
  narrow(bytes: Uint8Array, length: number): number;
  /** The whole result. */
  wide(bytes: Uint8Array, length: number): bigint;
  /** Only algorithms that take parameters or keep state have it. */
  reset?(): void;
}

export function createHasher(algorithm: HashAlgorithm, random: Random): Hasher {
  switch (algorithm) {
    case "crc8_custom":
      return new Crc(8, CRC8);
    case "crc64_custom":
      return new Crc64();
    case "crc16":
      return new Crc(16, CRC16);
    case "crc32":
      return new Crc(32, CRC32);
    case "crcCCITT":
      return new Crc(16, CRC_CCITT);
    case "crc16_custom":
      return new CustomCrc(16, CRC16);
    case "crc32_custom":
      return new CustomCrc(32, CRC32);
    case "csum16":
      return new InternetChecksum();
    case "xor16":
      return new XorOfWords(16);
    case "xor32":
      return new XorOfWords(32);
    case "hash_ex":
      return new MixedFnv();
    case "round_robin":
      return new RoundRobin();
    case "round_robin_consistent":
      return new ConsistentRoundRobin();
    case "identity":
      return new Identity();
    case "random":
      return new RandomHash(random);
    case "toeplitz":
      return new Toeplitz();
    case "xxh64":
      return new Xxh64();
  }
}
