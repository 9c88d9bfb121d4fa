import { Refusal } from "../base/diagnostics.js";
import type { FieldMatch, MatchKind } from "../ir/match.js";
import type { ValueField } from "./literals.js";

// Every dialect builds its matches here, so that equal entries are equal data however they were written.

export interface KeyField extends ValueField {
  readonly matchKind: MatchKind;
  /** For a key written `field & constant`, the constant. */
  readonly mask: bigint | undefined;
}

function underKeyMask(value: bigint, key: KeyField): bigint {
  return key.mask === undefined ? value : value & key.mask;
}

export function exactMatch(key: KeyField, value: bigint): FieldMatch {
  return { kind: "exact", value: underKeyMask(value, key) };
}

export function ternaryMatch(key: KeyField, value: bigint, mask: bigint): FieldMatch {
  return { kind: "ternary", value: underKeyMask(value & mask, key), mask };
}

export function prefixMatch(key: KeyField, value: bigint, prefixLength: number): FieldMatch {
  const ignored = BigInt(key.width - prefixLength);
  const prefix = (value >> ignored) << ignored;
  return { kind: "lpm", value: underKeyMask(prefix, key), prefixLength };
}

export function rangeMatch(key: KeyField, low: bigint, high: bigint): FieldMatch {
  if (low > high) throw new Refusal(`the range for '${key.name}' is empty: ${low} is above ${high}`);
  return { kind: "range", low, high };
}

/** The match that takes every value. An exact key has none. */
export function wildcardMatch(key: KeyField): FieldMatch | undefined {
  switch (key.matchKind) {
    case "exact":
      return undefined;
    case "lpm":
      return prefixMatch(key, 0n, 0);
    case "range":
      return rangeMatch(key, 0n, key.max);
    default:
      return ternaryMatch(key, 0n, 0n);
  }
}
