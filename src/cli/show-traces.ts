import { errorAt, InputError } from "../base/diagnostics.js";
import { JsonTraceReporter } from "../report/trace-json.js";
import type { TraceReporter } from "../report/trace-reporter.js";
import { TerminalTraceReporter } from "../report/trace-terminal.js";
import { diagnosticsOf } from "../run/result.js";
import { isChosen } from "../run/test-names.js";
import { loadTestFile } from "../run/traces/load-test-file.js";
import { traceTest, type PlaySetting } from "../run/traces/trace-test.js";
import type { TestCase } from "../script/test-case.js";
import { EXIT, raiseExitStatus } from "./exit-status.js";
import { programOptionsOf } from "./options.js";
import { complain, standardOutput } from "./streams.js";
import type { TraceFlags } from "./trace.js";

async function traceOne({ name, steps, errors }: TestCase, setting: PlaySetting, reporter: TraceReporter) {
  reporter.begin(setting.file, name);
  try {
    if (errors !== undefined) throw new InputError(errors);
    await traceTest(steps, setting, (input) => {
      reporter.add(input);
      if (input.fault !== undefined) raiseExitStatus(EXIT.failed);
    });
    reporter.end([]);
  } catch (error) {
    reporter.end(diagnosticsOf(error, setting.file));
    raiseExitStatus(EXIT.error);
  }
}

export async function showTraces(file: string, flags: TraceFlags): Promise<void> {
  const { grep } = flags;
  const Reporter = flags.reporter === "json" ? JsonTraceReporter : TerminalTraceReporter;
  const reporter = new Reporter(standardOutput);
  try {
    const { tests, pipeline, target, warnings } = await loadTestFile(file, flags, programOptionsOf(flags));
    complain(warnings);
    const chosen = tests.filter(({ name }) => isChosen(file, name, grep));
    if (chosen.length === 0) {
      complain([errorAt(file, `no test matches --grep '${grep?.source}'`)]);
      raiseExitStatus(EXIT.error);
    }
    for (const test of chosen) await traceOne(test, { file, pipeline, target }, reporter);
  } catch (error) {
    reporter.begin(file, undefined);
    reporter.end(diagnosticsOf(error, file));
    raiseExitStatus(EXIT.error);
  }
  reporter.finish();
}
