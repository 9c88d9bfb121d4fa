import { locationOf } from "../base/source.js";
import type { Comparison, Step } from "../script/test-case.js";
import type { Failure } from "./result.js";

export type CounterStep = Extract<Step, { kind: "checkCounter" }>;

export interface Counts {
  readonly packets: bigint;
  readonly bytes: bigint;
}

const HOLDS: Readonly<Record<Comparison, (actual: bigint, wanted: bigint) => boolean>> = {
  "==": (actual, wanted) => actual === wanted,
  "!=": (actual, wanted) => actual !== wanted,
  "<": (actual, wanted) => actual < wanted,
  "<=": (actual, wanted) => actual <= wanted,
  ">": (actual, wanted) => actual > wanted,
  ">=": (actual, wanted) => actual >= wanted,
};

function cellName({ counter, cell }: CounterStep): string {
  return `${counter}(${"index" in cell ? cell.index : `$${cell.label}`})`;
}

export function describeCounts(step: CounterStep, { packets, bytes }: Counts): string {
  return `${cellName(step)}: packets ${packets}, bytes ${bytes}`;
}

/** The failure of a `check_counter`, if its condition does not hold. */
export function checkCounter(step: CounterStep, counts: Counts): Failure | undefined {
  if (step.condition === undefined) return undefined;
  const { unit, comparison, value } = step.condition;
  if (HOLDS[comparison](counts[unit], value)) return undefined;
  const expected = comparison === "==" ? `${value}` : `${comparison} ${value}`;
  return {
    kind: "counter",
    at: locationOf(step.span),
    message: `counter ${cellName(step)}`,
    differences: [{ field: unit, expected, actual: `${counts[unit]}` }],
    details: [],
  };
}
