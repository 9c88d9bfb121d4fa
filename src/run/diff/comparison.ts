/** Beyond these, the packets that differ are only counted. */
export const MOST_LISTED = 100;

export interface FieldDifference {
  readonly field: string;
  readonly a: string;
  readonly b: string;
}

/** Two packets that stand against each other, or one that only one side has. */
export interface PacketDifference {
  /** Its number on each side, counting from 1. */
  readonly inA?: number;
  readonly inB?: number;
  readonly fields: readonly FieldDifference[];
  /** A lone packet's contents, or the first step of a trace that differs, with its context. */
  readonly details: readonly string[];
}

/** How two captures, or two traces, differ. Plain data. */
export interface Comparison {
  readonly a: string;
  readonly b: string;
  readonly packetsInA: number;
  readonly packetsInB: number;
  /** How many packets differ, listed or not. */
  readonly differing: number;
  readonly differences: readonly PacketDifference[];
}

/** The positions, from 0, of two packets that stand against each other. One may be absent. */
export type Pair = readonly [number | undefined, number | undefined];

export function numbersOf([a, b]: Pair): Pick<PacketDifference, "inA" | "inB"> {
  return { inA: a === undefined ? undefined : a + 1, inB: b === undefined ? undefined : b + 1 };
}
