import { present } from "../../base/invariant.js";
import { locationOf } from "../../base/source.js";
import { describeValue } from "../../control/describe.js";
import { compareValue, type Difference } from "../../packet/compare.js";
import type { Step, WantedValue } from "../../script/test-case.js";
import type { Failure } from "../result.js";

const MOST_LISTED = 5;

/** A check that did not hold, and the input of which it spoke, if it did. */
export interface FailedCheck {
  readonly failure: Failure;
  readonly input?: number;
}

export function failureOf(
  { span }: Step,
  message: string,
  differences: readonly Difference[],
  details: readonly string[] = [],
): Failure {
  return { kind: "check", at: locationOf(span), message, differences, details };
}

export function compareValues(wanted: readonly WantedValue[], actual: readonly bigint[]): Difference[] {
  return wanted.flatMap((one) => compareValue(one, one, present(actual[one.position]), describeValue));
}

export function listSome<Item>(items: readonly Item[], describe: (item: Item) => string): string {
  const more = items.length > MOST_LISTED ? [`and ${items.length - MOST_LISTED} more`] : [];
  return [...items.slice(0, MOST_LISTED).map(describe), ...more].join(", ");
}
