/** Priorities are 32-bit signed integers in every dialect. */
export const MAX_PRIORITY = 2 ** 31 - 1;

/** p4c's runner sends an `add` of priority p to BMv2 as 10000 - p. Tests that mix the two rely on that. */
const PIVOT = 10000;

/** Converts between BMv2's priorities (the smaller wins) and ours (the larger wins), in either direction. */
export function flipPriority(priority: number): number {
  return PIVOT - priority;
}
