import { allOnes, bitLength, countOnes, prefixMask } from "../base/bits.js";
import { Refusal } from "../base/diagnostics.js";
import { checkFits, parseValue, parseWholeNumber, type ValueField } from "../control/literals.js";
import {
  exactMatch,
  prefixMatch,
  rangeMatch,
  ternaryMatch,
  wildcardMatch,
  type KeyField,
} from "../control/matches.js";
import type { FieldMatch } from "../ir/match.js";

export type Warn = (message: string, hint?: string) => void;

/** Hex or binary digits, of which some may be `*`. */
interface Digits {
  /** With 0 for each `*`. */
  readonly value: bigint;
  /** The bits of the digits that are not `*`, as far as the key reaches. */
  readonly mask: bigint;
  /** How many bits all the digits stand for. */
  readonly width: number;
}

function parseDigits(text: string, key: ValueField): Digits | undefined {
  if (!/^(?:0x[0-9a-f*][0-9a-f*_]*|0b[01*][01*_]*)$/i.test(text)) return undefined;
  const prefix = text.slice(0, 2).toLowerCase();
  const digits = text.slice(2).replaceAll("_", "");
  const written = digits.replace(/[^*]/g, prefix === "0x" ? "f" : "1");
  return {
    value: checkFits(BigInt(prefix + digits.replaceAll("*", "0")), key, text),
    mask: BigInt(prefix + written.replaceAll("*", "0")) & key.max,
    width: digits.length * (prefix === "0x" ? 4 : 1),
  };
}

function split(text: string, separator: string): [string, string] | undefined {
  const at = text.indexOf(separator);
  return at === -1 ? undefined : [text.slice(0, at), text.slice(at + separator.length)];
}

/** The value before `/LENGTH`, which may have `*` only where the prefix has ended. */
function parsePrefixValue(text: string, key: ValueField, mask: bigint): bigint {
  const digits = text.includes("*") ? parseDigits(text, key) : undefined;
  if (digits === undefined) return parseValue(text, key);
  const stars = allOnes(digits.width) & ~digits.mask;
  if ((stars & mask) !== 0n) throw new Refusal(`'${text}' has a '*' within the prefix`);
  return digits.value;
}

/** `VALUE&&&MASK` or `VALUE/LENGTH`. */
function parseMasked(text: string, key: ValueField): { value: bigint; mask: bigint } | undefined {
  const masked = split(text, "&&&");
  if (masked !== undefined) return { value: parseValue(masked[0], key), mask: parseValue(masked[1], key) };
  const prefixed = split(text, "/");
  if (prefixed === undefined) return undefined;
  const mask = prefixMask(parseWholeNumber(prefixed[1], "prefix length", key.width), key.width);
  return { value: parsePrefixValue(prefixed[0], key, mask), mask };
}

/** A value of which some bits may be anything. Unlike in a key, digits that are left out in front are 0. */
export function parseMaskedValue(text: string, field: ValueField): { value: bigint; mask: bigint } {
  if (text === "*") return { value: 0n, mask: 0n };
  const masked = parseMasked(text, field);
  if (masked !== undefined) return { value: masked.value & masked.mask, mask: masked.mask };
  const digits = text.includes("*") ? parseDigits(text, field) : undefined;
  if (digits === undefined) return { value: parseValue(text, field), mask: field.max };
  return { value: digits.value, mask: digits.mask | (field.max & ~allOnes(digits.width)) };
}

function parseTernary(text: string, key: KeyField, warn: Warn): FieldMatch {
  const masked = parseMasked(text, key);
  if (masked !== undefined) return ternaryMatch(key, masked.value, masked.mask);
  const digits = parseDigits(text, key);
  if (digits === undefined) return ternaryMatch(key, parseValue(text, key), key.max);
  if (digits.width < key.width && !text.includes("*")) {
    warn(
      `${text} matches only the low ${digits.width} of the ${key.width} bits of '${key.name}'`,
      "write every digit, with '*' for those that may be anything",
    );
  }
  return ternaryMatch(key, digits.value, digits.mask);
}

function parsePrefix(text: string, key: KeyField, warn: Warn): FieldMatch {
  const masked = parseMasked(text, key);
  if (masked !== undefined) {
    const length = key.width - bitLength(key.max ^ masked.mask);
    if (masked.mask === prefixMask(length, key.width)) return prefixMatch(key, masked.value, length);
    throw new Refusal(`'${key.name}' is an lpm key, and the mask in '${text}' is not a prefix`);
  }
  const digits = parseDigits(text, key);
  if (digits !== undefined) {
    const length = countOnes(digits.mask);
    if (digits.mask !== prefixMask(length, key.width)) {
      warn(
        `${text} is taken as the first ${length} of the ${key.width} bits of '${key.name}'`,
        "write every digit with '*' only at the end, or write VALUE/LENGTH",
      );
    }
    return prefixMatch(key, digits.value, length);
  }
  const value = parseValue(text, key);
  if (/[.:]/.test(text)) return prefixMatch(key, value, key.width);
  throw new Refusal(
    `the lpm key '${key.name}' needs a prefix length`,
    `did you mean '${text}/${key.width}'?`,
  );
}

function parseRange(text: string, key: KeyField): FieldMatch {
  const [low, high] = split(text, "->") ?? split(text, "..") ?? [text, text];
  return rangeMatch(key, parseValue(low, key), parseValue(high, key));
}

/** What the VALUE of `KEY:VALUE` asks of a key. */
export function parseKeyValue(text: string, key: KeyField, warn: Warn): FieldMatch {
  const wildcard = text === "*" ? wildcardMatch(key) : undefined;
  if (wildcard !== undefined) return wildcard;
  switch (key.matchKind) {
    case "exact":
      if (/[*/&>]|\.\./.test(text)) {
        throw new Refusal(`'${key.name}' is an exact key, so it needs one value, not '${text}'`);
      }
      return exactMatch(key, parseValue(text, key));
    case "lpm":
      return parsePrefix(text, key, warn);
    case "range":
      return parseRange(text, key);
    default:
      return parseTernary(text, key, warn);
  }
}
