import type { Hasher } from "./hasher.js";

const PRIME_1 = 0x9e3779b185ebca87n;
const PRIME_2 = 0xc2b2ae3d27d4eb4fn;
const PRIME_3 = 0x165667b19e3779f9n;
const PRIME_4 = 0x85ebca77c2b2ae63n;
const PRIME_5 = 0x27d4eb2f165667c5n;
const STRIPE_BYTES = 32;

function wrap64(value: bigint): bigint {
  return BigInt.asUintN(64, value);
}

function rotate(value: bigint, by: bigint): bigint {
  const word = wrap64(value);
  return wrap64(word << by) | (word >> (64n - by));
}

function round(accumulator: bigint, lane: bigint): bigint {
  return wrap64(rotate(accumulator + lane * PRIME_2, 31n) * PRIME_1);
}

/** Consumes the whole stripes before `end`, in four lanes, and merges the lanes. */
function hashStripes(input: DataView, end: number): bigint {
  const lanes = [PRIME_1 + PRIME_2, PRIME_2, 0n, -PRIME_1].map((start, lane) => {
    let accumulator = start;
    for (let offset = lane * 8; offset < end; offset += STRIPE_BYTES) {
      accumulator = round(accumulator, input.getBigUint64(offset, true));
    }
    return accumulator;
  });
  const [first, second, third, fourth] = lanes as [bigint, bigint, bigint, bigint];
  let hash = rotate(first, 1n) + rotate(second, 7n) + rotate(third, 12n) + rotate(fourth, 18n);
  for (const lane of lanes) hash = wrap64((hash ^ round(0n, lane)) * PRIME_1 + PRIME_4);
  return hash;
}

/** XXH64 with the seed 0. */
export class Xxh64 implements Hasher {
  readonly width = 64;

  narrow(bytes: Uint8Array, length: number): number {
    return Number(BigInt.asUintN(32, this.wide(bytes, length)));
  }

  wide(bytes: Uint8Array, length: number): bigint {
    const input = new DataView(bytes.buffer, bytes.byteOffset, length);
    let offset = length - (length % STRIPE_BYTES);
    let hash = (offset > 0 ? hashStripes(input, offset) : PRIME_5) + BigInt(length);
    for (; offset + 8 <= length; offset += 8) {
      hash = rotate(hash ^ round(0n, input.getBigUint64(offset, true)), 27n) * PRIME_1 + PRIME_4;
    }
    if (offset + 4 <= length) {
      hash = rotate(hash ^ (BigInt(input.getUint32(offset, true)) * PRIME_1), 23n) * PRIME_2 + PRIME_3;
      offset += 4;
    }
    for (; offset < length; offset++) {
      hash = rotate(hash ^ (BigInt(input.getUint8(offset)) * PRIME_5), 11n) * PRIME_1;
    }
    hash = wrap64(hash);
    hash = wrap64((hash ^ (hash >> 33n)) * PRIME_2);
    hash = wrap64((hash ^ (hash >> 29n)) * PRIME_3);
    return hash ^ (hash >> 32n);
  }
}
