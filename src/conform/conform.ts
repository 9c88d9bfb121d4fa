import { errorAt, warningAt, type Diagnostic } from "../base/diagnostics.js";
import type { Scenario } from "../fuzz/scenarios/scenario.js";
import { diagnosticsOf, resultOf, type TestResult } from "../run/result.js";
import type { Attachment } from "../target/external/attachment.js";
import type { LoadableProgram } from "../target/external/device.js";
import type { ExternalTarget } from "../target/external/external-target.js";
import type { P4RuntimeSettings } from "../target/external/p4runtime-settings.js";
import { Unsupported } from "../target/target.js";
import { stimuliOf, type Case } from "./case.js";
import { Examiner } from "./examiner.js";
import { readGivenCases } from "./given.js";
import { ScenarioMaker, type Covering } from "./made-up.js";
import { Reference } from "./reference.js";

export type Group = "given" | "generated" | "fuzzed" | "p4runtime";

export interface GroupedResult {
  readonly group: Group;
  readonly result: TestResult;
}

export interface ConformOptions {
  /** The files of the given tests. */
  readonly tests: readonly string[];
  readonly seed: number;
  /** How many tests to fuzz. */
  readonly runs: number;
  /** Where differences are saved. */
  readonly folder: string;
  readonly signal: AbortSignal;
  /** Set if the target is a P4Runtime device, whose protocol is then checked too. */
  readonly p4runtime?: P4RuntimeSettings;
}

type Planned = readonly [Group, Case | TestResult];

const MOST_GAPS_NAMED = 5;

function skipped(file: string, name: string, reasons: Diagnostic[]): TestResult {
  return { ...resultOf(file, "skipped", reasons), name };
}

/** What is not tried must not look as if it had passed. */
function gapsOf(program: string, { ruledOut }: Covering): TestResult {
  const places = ruledOut.slice(0, MOST_GAPS_NAMED).map(({ file, line, column, kind }) => {
    const hint =
      "it was reached only with a pause, an index out of range, or a packet that no attached port carries";
    return { ...warningAt(file, `this ${kind} is not tried on the target`, hint), line, column };
  });
  return skipped(program, `${ruledOut.length} of the program's parts`, places);
}

async function* plan(
  { pipeline, file }: LoadableProgram,
  maker: ScenarioMaker,
  options: ConformOptions,
): AsyncGenerator<Planned> {
  function* madeUp(group: Group, scenarios: Iterable<Scenario>): Generator<Planned> {
    let count = 0;
    for (const scenario of scenarios) {
      yield [
        group,
        { file: file.path, name: `${group} ${++count}`, scenario, stimuli: stimuliOf(scenario, pipeline) },
      ];
    }
    if (count > 0) return;
    const reason = "no packet was found that the target can take, and for which P4 says what happens";
    yield [group, skipped(file.path, group, [warningAt(file.path, reason)])];
  }

  for (const test of options.tests) {
    for (const given of readGivenCases(test, pipeline)) yield ["given", given];
  }
  const covering = await maker.covering();
  if (options.signal.aborted) return;
  yield* madeUp("generated", covering.scenarios);
  if (covering.ruledOut.length > 0) yield ["generated", gapsOf(file.path, covering)];
  if (options.runs > 0) yield* madeUp("fuzzed", maker.fuzzed(options.runs));
}

/** Holds a target against the embedded switch, on one program. It ends early if the target is gone for good. */
export async function* conform(
  program: LoadableProgram,
  target: ExternalTarget,
  options: ConformOptions,
): AsyncGenerator<GroupedResult> {
  const { pipeline, file } = program;
  const { seed, folder, signal } = options;
  target.introduce(pipeline, file);
  let attachment: Attachment;
  try {
    attachment = await target.attachment(pipeline);
  } catch (error) {
    const result =
      error instanceof Unsupported
        ? resultOf(file.path, "skipped", [warningAt(file.path, error.message)])
        : resultOf(file.path, "error", diagnosticsOf(error, file.path));
    if (!signal.aborted) yield { group: "generated", result };
    return;
  }

  const reference = new Reference(pipeline, !attachment.addsBytes);
  if (attachment.addsBytes && pipeline.resources.counters.some(({ unit }) => unit !== "packets")) {
    const reason = "the bytes of counters are not compared, as they include the packet-out header";
    yield { group: "generated", result: skipped(file.path, "byte counts", [warningAt(file.path, reason)]) };
  }

  const maker = new ScenarioMaker(reference, { seed, attachment, signal });
  const examiner = new Examiner({ program, target, reference, runner: maker.runner, folder });
  for await (const [group, planned] of plan(program, maker, options)) {
    if ("status" in planned) {
      yield { group, result: planned };
      continue;
    }
    const result = await examiner.examine(planned);
    // A test that was cut short has no result.
    if (signal.aborted && result.failures.length === 0) return;
    if (result.status !== "error" || signal.aborted) {
      yield { group, result };
      if (signal.aborted) return;
      continue;
    }

    const diagnostics = [...result.diagnostics];
    const isGone = !(await target.isReachable(pipeline));
    if (planned.scenario && result.failures.length === 0)
      diagnostics.push(await examiner.keep(planned, !isGone));
    if (isGone)
      diagnostics.push(errorAt(undefined, "the target is gone, so the remaining tests are not run"));
    yield { group, result: { ...result, diagnostics } };
    if (isGone) return;
  }

  if (options.p4runtime === undefined || signal.aborted) return;
  // The rules need to be the device's only controller.
  await target.close();
  const { ruleResults } = await import("./rules.js");
  for await (const result of ruleResults(options.p4runtime, program, signal))
    yield { group: "p4runtime", result };
}
