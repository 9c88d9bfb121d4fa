import { conform, type GroupedResult } from "../conform/conform.js";
import { Tally } from "../conform/tally.js";
import { requireTestFiles } from "../run/discover.js";
import { loadProgram } from "../run/programs.js";
import type { TestResult } from "../run/result.js";
import type { ConformFlags } from "./conform.js";
import { catchInterrupt } from "./interrupt.js";
import { programOptionsOf } from "./options.js";
import { reportResults } from "./report-results.js";
import { complain, standardOutput } from "./streams.js";
import { withTarget } from "./target-flag.js";

async function* counted(results: AsyncIterable<GroupedResult>, tally: Tally): AsyncGenerator<TestResult> {
  for await (const grouped of results) {
    tally.add(grouped);
    yield grouped.result;
  }
}

export async function runConform(path: string, given: readonly string[], flags: ConformFlags): Promise<void> {
  const { pipeline, origin, warnings } = loadProgram({ path }, programOptionsOf(flags));
  complain(warnings);
  const program = { pipeline, file: origin };
  const signal = catchInterrupt();
  const options = {
    tests: requireTestFiles(given),
    seed: flags.seed,
    runs: flags.runs,
    folder: flags.out,
    signal,
  };
  const tally = new Tally();

  await withTarget(flags.target, { signal }, (target, settings) => {
    const p4runtime = settings.kind === "p4runtime" ? settings : undefined;
    const results = counted(conform(program, target, { ...options, p4runtime }), tally);
    return reportResults(results, flags.reporter, "test", () => ({
      stopped: signal.aborted ? "interrupt" : undefined,
    }));
  });
  const isForPeople = flags.reporter.every(({ name, file }) => file !== undefined || name === "terminal");
  if (isForPeople) standardOutput.write(`\n${tally.table().join("\n")}\n`);
}
