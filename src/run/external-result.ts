import { warningAt } from "../base/diagnostics.js";
import type { TestCase } from "../script/test-case.js";
import type { TestResult } from "./result.js";

const BORROWED_PATH = "the path shown is that of the embedded switch, since the target tells none";

/** Keeps what the embedded switch found out from passing for the word of an external one. */
export function asExternalResult(result: TestResult, { steps }: TestCase): TestResult {
  const unjudged = steps.find(({ kind }) => kind === "forbid" || kind === "property");
  if (result.status === "passed" && unjudged !== undefined) {
    const what = unjudged.kind === "forbid" ? "of what 'forbid' forbids" : "what a property needs";
    const reason = warningAt(unjudged.span, `an external switch does not tell ${what}`);
    return { ...result, status: "skipped", diagnostics: [...result.diagnostics, reason] };
  }
  const failures = result.failures.map((failure) =>
    failure.cause?.path.length ? { ...failure, details: [...failure.details, BORROWED_PATH] } : failure,
  );
  return { ...result, failures };
}
