import { errorAt, InputError, warningAt } from "../../base/diagnostics.js";
import { pluralWithCommas } from "../../base/plural.js";
import { realPathOf } from "../../base/write-file.js";
import { chooseSuite, type Suite } from "../../fuzz/suite/choose.js";
import { isSettled } from "../../fuzz/suite/outlook.js";
import { Portable } from "../../fuzz/suite/portable.js";
import { programFlagsOf, SuiteWriter } from "../../fuzz/suite/write-suite.js";
import type { SubjectFiles } from "../../fuzz/subject.js";
import { formatUnreached } from "../../report/coverage-table.js";
import { printable } from "../../report/printable.js";
import { CoverageTally, type CoverageItem } from "../../run/coverage/tally.js";
import { planFiles } from "../../run/plan.js";
import { runSuite } from "../../run/run-suite.js";
import { EXIT, raiseExitStatus } from "../exit-status.js";
import type { GenerateFlags } from "../generate.js";
import { programOptionsOf } from "../options.js";
import { complain } from "../streams.js";
import { formatReach, say } from "./fuzz.js";
import { Session } from "./session.js";

function plan(written: readonly string[], program?: string) {
  return planFiles(
    written.map((file) => ({ file, named: true })),
    program,
  );
}

/** Portable tests find their program only if it, or the file that includes it, is the only one beside them. */
function needsProgramFlag(written: readonly string[], { program }: SubjectFiles, stub?: string): boolean {
  const right = [program, stub].flatMap((file) => (file === undefined ? [] : [realPathOf(file)]));
  return plan(written).some((one) => one.program === undefined || !right.includes(realPathOf(one.program)));
}

/** Runs the files as `stf run` does, so that no coverage is claimed which they do not have. */
async function measure(written: readonly string[], files: SubjectFiles, program: string | undefined) {
  const tally = new CoverageTally();
  for await (const event of runSuite(plan(written, program), { ...files.options, program, coverage: true })) {
    if (event.kind !== "result") continue;
    const { status, file, name, diagnostics } = event.result;
    if (status !== "passed") {
      const test = name === undefined ? "this test" : `the test "${name}"`;
      throw new InputError([...diagnostics, errorAt(file, `${test} does not pass, which is a fault of stf`)]);
    }
    for (const item of event.coverage ?? []) tally.add(item);
  }
  return tally.items();
}

function section(heading: string, items: readonly CoverageItem[]): string[] {
  const unreached = items.map((item) => ({ ...item, count: 0 }));
  const [, ...lines] = formatUnreached(unreached, Infinity);
  return lines.length === 0 ? [] : [heading, ...lines, ""];
}

function formatGaps({ failing, ruledOut, tests }: Suite, coverage: readonly CoverageItem[] = []): string[] {
  const keyOf = ({ file, line, column, kind, label }: CoverageItem) =>
    [file, line, column, kind, label].join();
  const leftOut = new Set([...failing, ...ruledOut].map(keyOf));
  const unreached = coverage.filter((item) => item.count === 0 && !leftOut.has(keyOf(item)));
  const unsettled = tests.filter(({ outlook }) => !isSettled(outlook)).length;
  const remark = `another switch may do otherwise in ${pluralWithCommas(unsettled, "test")}; a comment there says why`;
  return [
    ...section("not reached:", unreached),
    ...section("left out, as the program failed whenever a scenario got there:", failing),
    ...section("left out, as no way there was found that p4c's runner can say and check:", ruledOut),
    ...(unsettled > 0 ? [remark, ""] : []),
  ];
}

export async function generate(program: string, flags: GenerateFlags): Promise<void> {
  const files: SubjectFiles = {
    program,
    options: programOptionsOf(flags),
    setup: flags.setup,
    // These fail no test.
    allowed: ["undefined", "out_of_range"],
    coversByPassing: true,
  };
  const session = new Session(files, flags);
  const { search, progress } = session;
  const portable = flags.portable ? new Portable(search.subject) : undefined;
  const writer = new SuiteWriter(search.subject, files, flags.out, portable);
  for await (const { fault } of session.sightings()) {
    progress.clear();
    progress.findings++;
    const hint = "the suite avoids this; stf fuzz writes a test that shows it";
    complain([{ ...warningAt(program, fault.message, hint), ...fault.at }]);
  }
  const pace = progress.pace();

  const suite = await chooseSuite(search.subject, search.corpus, portable);
  if (suite.tests.length === 0) {
    say(formatGaps(suite));
    complain([errorAt(program, "no packet was found of which a passing test can be made")]);
    return raiseExitStatus(EXIT.failed);
  }
  const { written, stub } = writer.write(suite.tests);
  const named = needsProgramFlag(written, files, stub) ? program : undefined;
  const coverage = await measure(written, files, named);
  const target = written.length === 1 ? written.join() : flags.out;
  const command = ["stf run", target, ...(named ? ["--program", named] : []), ...programFlagsOf(files)];
  say([
    ...formatGaps(suite, coverage),
    `${pluralWithCommas(suite.tests.length, "test")}; ${formatReach(coverage)}; ${pace}; seed ${flags.seed}`,
    printable(`run them with: ${command.join(" ")}`),
  ]);
}
