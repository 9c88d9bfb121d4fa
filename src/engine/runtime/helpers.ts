import { readBits, writeBits } from "../../base/bits.js";
import { checksumOfSum } from "../hash/simple-hashes.js";
import { DOUBLE_BITS } from "../layout.js";

const TWO_TO_32 = 2 ** 32;

const POWERS_OF_TWO = Float64Array.from({ length: DOUBLE_BITS + 1 }, (_, exponent) => 2 ** exponent);

/** Converts between a BigInt and two words with one allocation at most. */
const pair = new DataView(new ArrayBuffer(8));

/** What generated code calls by name. The doubles here are integers, and every modulus is a power of two. */
export const HELPERS = {
  powerOfTwo: (exponent: number) => POWERS_OF_TWO[exponent] as number,

  /** Much faster than `%` on doubles, and never negative. */
  modulo: (value: number, modulus: number) => value - Math.floor(value / modulus) * modulus,

  /** Takes a value from `-modulus` up to `modulus`. */
  wrapNegative: (value: number, modulus: number) => (value < 0 ? value + modulus : value),

  andDoubles: (a: number, b: number) => ((a / TWO_TO_32) & (b / TWO_TO_32)) * TWO_TO_32 + ((a & b) >>> 0),
  orDoubles: (a: number, b: number) => ((a / TWO_TO_32) | (b / TWO_TO_32)) * TWO_TO_32 + ((a | b) >>> 0),
  xorDoubles: (a: number, b: number) => ((a / TWO_TO_32) ^ (b / TWO_TO_32)) * TWO_TO_32 + ((a ^ b) >>> 0),

  // Division by zero is undefined, and so gives 0.
  divideBigints: (a: bigint, b: bigint) => (b === 0n ? 0n : a / b),
  remainderOfBigints: (a: bigint, b: bigint) => (b === 0n ? 0n : a % b),

  clampBigint(value: bigint, lowest: bigint, highest: bigint): bigint {
    if (value < lowest) return lowest;
    return value > highest ? highest : value;
  },

  joinWords(high: number, low: number): bigint {
    pair.setInt32(0, high);
    pair.setInt32(4, low);
    return pair.getBigUint64(0);
  },

  /** Bits 0 to 31. `secondWord` then gives bits 32 to 63 of the same value. */
  firstWord(value: bigint): number {
    pair.setBigUint64(0, value);
    return pair.getInt32(4);
  },
  secondWord: () => pair.getInt32(0),

  checksumOfSum,
  readBits,
  writeBits,
};
