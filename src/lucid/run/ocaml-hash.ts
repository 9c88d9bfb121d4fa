/** A value as it lies in OCaml's memory: a whole number, or a tagged block of fields. */
export type OcamlValue = bigint | { readonly tag: number; readonly fields: readonly OcamlValue[] };

/** `Hashtbl.hash` looks at no more numbers than this, among no more values than that. */
const MOST_NUMBERS = 10;
const MOST_VALUES = 100;

/** From here on, a number is no machine word but a row of 64-bit limbs. */
const LEAST_BIG_NUMBER = 1n << 62n;

function rotateLeft(word: number, by: number): number {
  return (word << by) | (word >>> (32 - by));
}

/** One round of MurmurHash3. */
function mix(hash: number, word: number): number {
  const scrambled = Math.imul(rotateLeft(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593);
  return (Math.imul(rotateLeft(hash ^ scrambled, 13), 5) + 0xe6546b64) | 0;
}

function finish(hash: number): number {
  const first = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return (second ^ (second >>> 16)) & 0x3fffffff;
}

function lowWord(value: bigint): number {
  return Number(BigInt.asIntN(32, value));
}

function wordOfNumber(value: bigint): number {
  if (value < LEAST_BIG_NUMBER) {
    const tagged = 2n * value + 1n;
    return lowWord(tagged ^ (tagged >> 32n));
  }
  let hash = 0;
  for (let rest = value; rest > 0n; rest >>= 64n) hash = mix(mix(hash, lowWord(rest)), lowWord(rest >> 32n));
  return hash;
}

/** OCaml's `Hashtbl.seeded_hash`, for numbers that are not negative. It walks the value breadth first. */
export function ocamlHash(seed: bigint, value: OcamlValue): bigint {
  let hash = lowWord(seed);
  let numbers = 0;
  const queue = [value];
  for (const next of queue) {
    if (typeof next === "bigint") {
      hash = mix(hash, wordOfNumber(next));
      if (++numbers === MOST_NUMBERS) break;
    } else {
      hash = mix(hash, (next.fields.length << 10) | next.tag);
      queue.push(...next.fields.slice(0, MOST_VALUES - queue.length));
    }
  }
  return BigInt(finish(hash));
}
