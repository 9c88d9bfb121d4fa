import type { Diagnostic } from "../base/diagnostics.js";
import type { TracedInput } from "../run/traces/trace-test.js";

/** Renders traces as they come. Each test is begun, given its packets, and ended. */
export interface TraceReporter {
  begin(file: string, name: string | undefined): void;
  add(input: TracedInput): void;
  /** `errors` are what stopped the test, if anything did. */
  end(errors: readonly Diagnostic[]): void;
  finish(): void;
}
