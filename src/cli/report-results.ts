import { JsonReporter } from "../report/json.js";
import type { Reporter, Summary } from "../report/reporter.js";
import { TerminalReporter } from "../report/terminal.js";
import { WarningReporter } from "../report/warnings.js";
import type { TestResult } from "../run/result.js";
import { EXIT, raiseExitStatus } from "./exit-status.js";
import { standardError, standardOutput } from "./streams.js";

type Noun = "test" | "program";

export const REPORTERS = {
  terminal: (noun: Noun) => new TerminalReporter(standardOutput, noun),
  json: () => new JsonReporter(standardOutput),
};

export type ReporterName = keyof typeof REPORTERS;

/** Prints results as they come, and sets the exit status by them. */
export async function reportResults(
  results: Iterable<TestResult> | AsyncIterable<TestResult>,
  name: ReporterName,
  noun: Noun,
  summarize: () => Summary = () => ({}),
): Promise<void> {
  const reporter: Reporter = REPORTERS[name](noun);
  const warnings = new WarningReporter(standardError);
  let anyRan = false;
  for await (const result of results) {
    warnings.add(result);
    reporter.add(result);
    raiseExitStatus(EXIT[result.status]);
    anyRan ||= result.status !== "skipped";
  }
  reporter.finish(summarize());
  if (!anyRan) raiseExitStatus(EXIT.error);
}
