import { bitLength, prefixMask } from "../../base/bits.js";
import { impossible, present } from "../../base/invariant.js";
import type { FieldMatch } from "../../ir/match.js";
import type { TableKey } from "../../ir/program.js";
import { widthOf } from "../../ir/types.js";

/** A range is hashed by the leading digits of this many bits that its bounds share. Coarser means fewer masks. */
const RANGE_DIGIT_BITS = 4;

interface FieldLayout {
  readonly width: number;
  /** Where its words start in the key. */
  readonly offset: number;
  readonly words: number;
  readonly keyMask: bigint | undefined;
}

/** A match as words: a key matches if `key & mask` is `value` and it lies within `bounds`. */
export interface Pattern {
  readonly value: Int32Array;
  readonly mask: Int32Array;
  /** For each range field: its offset, its word count, the low bound's words, the high bound's words. */
  bounds: number[] | undefined;
  /** The sum of the prefix lengths of the LPM fields. */
  prefixLength: number;
}

function writeWords(into: Int32Array | number[], offset: number, words: number, value: bigint): void {
  if (words === 1) {
    into[offset] = Number(value) | 0;
    return;
  }
  for (let word = 0; word < words; word++) {
    into[offset + word] = Number(BigInt.asIntN(32, value >> BigInt(32 * (words - 1 - word))));
  }
}

function writePrefixMask(into: Int32Array, { width, offset, words }: FieldLayout, length: number): void {
  for (let word = 0; word < words; word++) {
    const ignoredBits = width - length - 32 * (words - 1 - word);
    into[offset + word] = length === 0 || ignoredBits >= 32 ? 0 : -1 << Math.max(ignoredBits, 0);
  }
}

/** Compares `words` unsigned words of the key with a bound. */
function compare(
  key: Int32Array,
  offset: number,
  words: number,
  bounds: readonly number[],
  at: number,
): number {
  for (let word = 0; word < words; word++) {
    const own = (key[offset + word] as number) >>> 0;
    const bound = (bounds[at + word] as number) >>> 0;
    if (own !== bound) return own < bound ? -1 : 1;
  }
  return 0;
}

export function withinBounds(key: Int32Array, bounds: readonly number[]): boolean {
  for (let at = 0; at < bounds.length;) {
    const offset = bounds[at] as number;
    const words = bounds[at + 1] as number;
    if (compare(key, offset, words, bounds, at + 2) < 0) return false;
    if (compare(key, offset, words, bounds, at + 2 + words) > 0) return false;
    at += 2 + 2 * words;
  }
  return true;
}

/** Lays a table's key out in 32-bit words: field by field, most significant word first, right-aligned. */
export class KeyLayout {
  readonly wordCount: number;
  private readonly fields: FieldLayout[] = [];
  private pattern: Pattern | undefined = undefined;
  /** What `pattern` was made from. An insertion asks twice in a row. */
  private encoded: readonly FieldMatch[] | undefined = undefined;

  constructor(keys: readonly TableKey[]) {
    let offset = 0;
    for (const key of keys) {
      const width = widthOf(key.value.type);
      const words = Math.max(1, Math.ceil(width / 32));
      this.fields.push({ width, offset, words, keyMask: key.mask });
      offset += words;
    }
    this.wordCount = offset;
  }

  /** The result is valid until the next call. */
  encode(match: readonly FieldMatch[]): Pattern {
    if (match === this.encoded) return present(this.pattern);
    const { fields, wordCount } = this;
    if (match.length !== fields.length) impossible("an entry needs one match for each key");
    const pattern = (this.pattern ??= {
      value: new Int32Array(wordCount),
      mask: new Int32Array(wordCount),
      bounds: undefined,
      prefixLength: 0,
    });
    pattern.bounds = undefined;
    pattern.prefixLength = 0;
    for (let index = 0; index < fields.length; index++) {
      encodeField(pattern, fields[index] as FieldLayout, match[index] as FieldMatch);
    }
    const { value, mask } = pattern;
    for (let word = 0; word < wordCount; word++)
      value[word] = (value[word] as number) & (mask[word] as number);
    this.encoded = match;
    return pattern;
  }
}

function encodeField(pattern: Pattern, field: FieldLayout, match: FieldMatch): void {
  const { width, offset, words, keyMask } = field;
  const written = match.kind === "range" ? match.low : match.value;
  // As in BMv2, the key's own mask applies to an entry's value, and so to a range's low bound alone.
  const value = keyMask === undefined ? written : written & keyMask;
  writeWords(pattern.value, offset, words, value);
  switch (match.kind) {
    case "exact":
      writePrefixMask(pattern.mask, field, width);
      break;
    case "lpm":
      writePrefixMask(pattern.mask, field, match.prefixLength);
      pattern.prefixLength += match.prefixLength;
      break;
    case "ternary":
      writeWords(pattern.mask, offset, words, match.mask);
      break;
    case "range": {
      const varyingBits = Math.ceil(bitLength(value ^ match.high) / RANGE_DIGIT_BITS) * RANGE_DIGIT_BITS;
      writeWords(pattern.mask, offset, words, prefixMask(Math.max(width - varyingBits, 0), width));
      const bounds = (pattern.bounds ??= []);
      bounds.push(offset, words);
      writeWords(bounds, bounds.length, words, value);
      writeWords(bounds, bounds.length, words, match.high);
    }
  }
}
