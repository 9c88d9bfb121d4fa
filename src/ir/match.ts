export type MatchKind = "exact" | "lpm" | "ternary" | "range" | "optional";

/**
 * What an entry asks of one key field. Values are unsigned bit patterns, also for signed fields, and are 0 in
 * every bit that is not matched. An `optional` key takes a ternary match.
 */
export type FieldMatch =
  | { readonly kind: "exact"; readonly value: bigint }
  | { readonly kind: "lpm"; readonly value: bigint; readonly prefixLength: number }
  | { readonly kind: "ternary"; readonly value: bigint; readonly mask: bigint }
  | { readonly kind: "range"; readonly low: bigint; readonly high: bigint };

/** Whether entries can overlap in a way that only priorities settle. */
export function needsPriority(keys: readonly { readonly matchKind: string }[]): boolean {
  return keys.some(({ matchKind }) => matchKind !== "exact" && matchKind !== "lpm");
}

/** Priorities as they are written are 32-bit signed integers in every dialect. */
export const MAX_PRIORITY = 2 ** 31 - 1;

/**
 * Converts between BMv2's priorities (the smaller wins) and ours (the larger wins), in either direction.
 * p4c's runner sends an `add` of priority p to BMv2 as 10000 - p, and tests that mix the two rely on that.
 */
export function flipPriority(priority: number): number {
  return 10_000 - priority;
}
