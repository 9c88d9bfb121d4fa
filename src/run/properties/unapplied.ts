import { warningAt } from "../../base/diagnostics.js";
import { locationOf } from "../../base/source.js";
import type { Property } from "../../script/properties/property.js";
import type { TestCase } from "../../script/test-case.js";
import type { Failure, TestResult } from "../result.js";

interface Standing {
  applied: number;
  vacuous: number;
  /** In how many tests it was judged. */
  tests: number;
  /** Whether every one of those has `ignore_unapplied`. */
  isExcused: boolean;
}

function failureOf({ name, span, isShared }: Property, { vacuous, tests }: Standing): Failure {
  const scope = isShared && tests > 1 ? `any of the file's ${tests} tests` : "the test";
  return {
    kind: "unapplied",
    at: locationOf(span),
    message: `the property "${name}" never applied`,
    differences: [],
    details: [
      vacuous === 0
        ? `no packet of ${scope} met its condition`
        : `it speaks of 'out', but no packet of ${scope} met its condition and left`,
    ],
    hint: "send a packet to which it applies, or write 'ignore_unapplied'",
  };
}

/** Follows the properties of one file through its tests, so that none passes without having applied. */
export class UnappliedWatch {
  private readonly standings = new Map<Property, Standing>();

  /** `testCount` counts all tests of the file, also those that are not run. */
  constructor(private readonly testCount: number) {}

  /** A test's own properties are settled with it, and those of the set-up with the last test that is run. */
  review(test: TestCase, result: TestResult, isLast: boolean): TestResult {
    if (result.properties === undefined) return result;
    const { steps } = test;
    const isExcused = steps.some(({ kind }) => kind === "ignoreUnapplied");
    const properties = steps.filter((step) => step.kind === "property");
    const failures = [...result.failures];
    const diagnostics = [...result.diagnostics];
    for (const property of properties) {
      const count = result.properties.find(({ name }) => name === property.name);
      if (count === undefined) continue;
      const standing = this.standings.get(property) ?? { applied: 0, vacuous: 0, tests: 0, isExcused };
      this.standings.set(property, standing);
      standing.applied += count.applied;
      standing.vacuous += count.vacuous;
      standing.tests++;
      standing.isExcused &&= isExcused;

      if (standing.applied > 0 || standing.isExcused || (property.isShared && !isLast)) continue;
      if (!property.isShared || standing.tests === this.testCount) {
        failures.push(failureOf(property, standing));
      } else {
        const message = `the property "${property.name}" never applied, so it has not passed`;
        const hint = `only ${standing.tests} of the file's ${this.testCount} tests were judged`;
        diagnostics.push(warningAt(property.span, message, hint));
      }
    }
    const hasFailed = failures.length > result.failures.length && result.status !== "error";
    return { ...result, status: hasFailed ? "failed" : result.status, failures, diagnostics };
  }
}
