import { bitLength, countOnes, prefixMask } from "../../base/bits.js";
import { present } from "../../base/invariant.js";
import type { FieldMatch } from "../../ir/match.js";
import type { TableEntry } from "../tables/entry.js";
import type { NamedValue, NearestEntry } from "../trace.js";

/** How many bits keep a value from matching; for a prefix, all from the first that differs. */
function distance(match: FieldMatch, { value, width }: NamedValue): number {
  switch (match.kind) {
    case "exact":
      return countOnes(value ^ match.value);
    case "ternary":
      return countOnes((value ^ match.value) & match.mask);
    case "lpm":
      return bitLength(
        ((value ^ match.value) & prefixMask(match.prefixLength, width)) >> BigInt(width - match.prefixLength),
      );
    case "range":
      if (value < match.low) return bitLength(match.low - value);
      return value > match.high ? bitLength(value - match.high) : 0;
  }
}

/** The entry that a key missed by the fewest fields, and then by the fewest bits. */
export function nearestEntry(
  entries: readonly TableEntry[],
  key: readonly NamedValue[],
): NearestEntry | undefined {
  let nearest: NearestEntry | undefined;
  let nearestBits = Infinity;
  for (const { match, priority, origin } of entries) {
    const distances = match.map((field, index) => distance(field, present(key[index])));
    const differing = distances.flatMap((bits, index) => (bits > 0 ? [index] : []));
    const bits = distances.reduce((sum, count) => sum + count, 0);
    const fewerFields = (nearest?.differing.length ?? Infinity) - differing.length;
    if (fewerFields < 0 || (fewerFields === 0 && bits >= nearestBits)) continue;
    nearest = { match, priority, origin, differing };
    nearestBits = bits;
  }
  return nearest;
}
