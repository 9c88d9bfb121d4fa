import { locationOf } from "../../base/source.js";
import type { Property } from "../../script/properties/property.js";
import type { PropertyCount } from "../result.js";
import type { Verdict } from "./judge.js";

export type Tally = Record<Verdict, number>;

export function emptyTally(): Tally {
  return { idle: 0, vacuous: 0, held: 0, violated: 0 };
}

export function countOf({ name, span }: Property, { held, violated, vacuous }: Tally): PropertyCount {
  const { file, line } = locationOf(span);
  return { name, file, line, applied: held + violated, violated, vacuous };
}

export function addTally(sum: Tally, tally: Tally): void {
  for (const verdict of Object.keys(tally) as Verdict[]) sum[verdict] += tally[verdict];
}
