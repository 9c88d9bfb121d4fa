import { writeFile } from "../base/write-file.js";
import { JsonReporter } from "../report/json.js";
import type { Noun, Reporter, Sink, Summary } from "../report/reporter.js";
import { TerminalReporter } from "../report/terminal.js";
import { WarningReporter } from "../report/warnings.js";
import { diagnosticsOf, type TestResult } from "../run/result.js";
import { EXIT, raiseExitStatus } from "./exit-status.js";
import type { ReporterChoice, ReporterName } from "./reporter-flag.js";
import { complain, standardError, standardOutput } from "./streams.js";

type ReporterClass = new (sink: Sink, noun: Noun) => Reporter;

const LOADERS: Record<ReporterName, () => ReporterClass | Promise<ReporterClass>> = {
  terminal: () => TerminalReporter,
  json: () => JsonReporter,
  junit: async () => (await import("../report/junit.js")).JunitReporter,
  tap: async () => (await import("../report/tap.js")).TapReporter,
  github: async () => (await import("../report/github.js")).GithubReporter,
  html: async () => (await import("../report/html.js")).HtmlReporter,
};

async function open({ name, file }: ReporterChoice, noun: Noun): Promise<Reporter> {
  const Format = await LOADERS[name]();
  if (file === undefined) return new Format(standardOutput, noun);
  const { Spool } = await import("../report/spool.js");
  const spool = new Spool();
  const reporter = new Format(spool, noun);
  return {
    add: (result) => reporter.add(result),
    finish(summary) {
      reporter.finish(summary);
      writeFile(file, spool.drain());
    },
  };
}

/** A report that cannot be written does not cost the others. */
function finish(reporter: Reporter, summary: Summary): void {
  try {
    reporter.finish(summary);
  } catch (error) {
    complain(diagnosticsOf(error, undefined));
    raiseExitStatus(EXIT.error);
  }
}

/** Reports results as they come, and sets the exit status by them. `summarize` is called after the last. */
export async function reportResults(
  results: Iterable<TestResult> | AsyncIterable<TestResult>,
  choices: readonly ReporterChoice[],
  noun: Noun,
  summarize: () => Summary = () => ({}),
): Promise<void> {
  const printing = choices.some(({ file }) => file === undefined);
  const all: readonly ReporterChoice[] = printing ? choices : [{ name: "terminal" }, ...choices];
  const reporters = await Promise.all(all.map((choice) => open(choice, noun)));
  const warnings = new WarningReporter(standardError);
  let anyRan = false;
  for await (const result of results) {
    warnings.add(result);
    for (const reporter of reporters) reporter.add(result);
    raiseExitStatus(EXIT[result.status]);
    anyRan ||= result.status !== "skipped";
  }
  const summary = summarize();
  for (const reporter of reporters) finish(reporter, summary);
  if (summary.stopped !== undefined) raiseExitStatus(summary.stopped === "bail" ? EXIT.failed : EXIT.error);
  // Whether a sharded suite ran anything shows only when it is merged.
  if (!anyRan && summary.shard === undefined) raiseExitStatus(EXIT.error);
}
