import type { Pipeline } from "../arch/architecture.js";
import { warningAt, type Diagnostic } from "../base/diagnostics.js";
import { readScript } from "../script/read-script.js";
import { resolveScript } from "../script/resolve-script.js";
import { declaresNetwork } from "../script/statements/network-declarations.js";
import type { Script } from "../script/syntax.js";
import type { TestCase } from "../script/test-case.js";
import { EmbeddedTarget } from "../target/embedded/embedded-target.js";
import type { Eventually, Target } from "../target/target.js";
import { ProgramFinder, type ProgramChoice } from "./choose-program.js";
import { CoverageTally, type CoverageItem } from "./coverage/tally.js";
import { isLucid } from "./discover.js";
import type { GoldenLedger } from "./goldens/ledger.js";
import { runWithGoldens } from "./goldens/run-with-goldens.js";
import type { PlannedFile } from "./plan.js";
import { ProgramCache, type ProgramOptions } from "./programs.js";
import { UnappliedWatch } from "./properties/unapplied.js";
import { diagnosticsOf, resultOf, type TestResult } from "./result.js";
import { isChosen, testNamesIn } from "./test-names.js";

/** How tests are run. Plain data, so that each worker gets a copy. */
export interface RunOptions extends ProgramOptions {
  /** Runs every test on this program. */
  readonly program?: string;
  readonly seed?: number;
  /** Chooses tests by name, or by path in a file with no named tests. */
  readonly grep?: RegExp;
  readonly strict?: boolean;
  readonly namedPortsOnly?: boolean;
  readonly coverage?: boolean;
  /** Whether results carry the traces of their packets. */
  readonly traces?: boolean;
}

/** What cannot be shared between threads. */
export interface LocalOptions {
  /** Stands in for the embedded switch. */
  readonly target?: Target;
  /** Present if the goldens that are missing or outdated are to be written. */
  readonly ledger?: GoldenLedger;
  readonly afterPacket?: () => Eventually<void>;
}

export type FileEvent = Readonly<
  /** `index` counts the chosen tests of the file. */
  | { kind: "begin"; index: number; name?: string }
  | { kind: "result"; result: TestResult; coverage?: readonly CoverageItem[] }
  /** `inputs` are the files on which the results depend. */
  | { kind: "end"; inputs: readonly string[] }
>;

export type SuiteEvent = FileEvent & { readonly planned: PlannedFile };

interface LoadedFile {
  readonly tests: readonly TestCase[];
  readonly pipeline: Pipeline;
  readonly target: Target;
  readonly warnings: readonly Diagnostic[];
}

/** Runs files of tests one after another, in the order of their positions, and loads each program once. */
export class FileRunner {
  private readonly finder: ProgramFinder;
  private readonly programs: ProgramCache;
  private readonly embedded: EmbeddedTarget;
  private readonly target: Target;
  private readonly tally: CoverageTally | undefined;

  constructor(
    private readonly options: RunOptions,
    private readonly local: LocalOptions = {},
  ) {
    const { seed, strict, coverage } = options;
    const { target, afterPacket } = local;
    this.finder = new ProgramFinder(options.program);
    this.programs = new ProgramCache(options);
    this.embedded = new EmbeddedTarget({ seed, hazards: strict, coverage, afterPacket });
    this.target = target ?? this.embedded;
    this.tally = coverage ? new CoverageTally() : undefined;
  }

  /** Leaves out the first `skip` tests. Whatever goes wrong is in a result. */
  async *run(planned: PlannedFile, skip = 0): AsyncGenerator<FileEvent> {
    const { file } = planned;
    if (isLucid(file)) return yield* this.runLucid(file);
    const inputs = new Set([file]);
    try {
      const loaded = await this.load(planned, inputs);
      if (loaded !== undefined) yield* this.runTests(file, loaded, skip);
    } catch (error) {
      yield { kind: "result", result: resultOf(file, "error", diagnosticsOf(error, file)) };
    }
    yield { kind: "end", inputs: [...inputs] };
  }

  private async *runLucid(file: string): AsyncGenerator<FileEvent> {
    const { runLucidTest } = await import("./lucid-test.js");
    const { grep, seed } = this.options;
    const inputs = new Set([file]);
    if (isChosen(file, undefined, grep)) {
      yield { kind: "begin", index: 0 };
      const result =
        this.local.target === undefined
          ? await runLucidTest(file, { seed, inputs, update: this.local.ledger !== undefined })
          : resultOf(file, "skipped", [warningAt(file, "a Lucid program runs on no external target")]);
      yield { kind: "result", result };
    }
    yield { kind: "end", inputs: [...inputs] };
  }

  /** Gives nothing if none of the file's tests is chosen. */
  private async load(planned: PlannedFile, inputs: Set<string>): Promise<LoadedFile | undefined> {
    const { file } = planned;
    const { grep } = this.options;
    const script = readScript(file);
    for (const part of script.files) inputs.add(part);
    if (!testNamesIn(script).some((name) => isChosen(file, name, grep))) return undefined;

    const loaded = declaresNetwork(script)
      ? await this.loadNetwork(script, planned, inputs)
      : this.loadSwitch(script, planned, inputs);
    for (const { steps } of loaded.tests) {
      for (const step of steps) if ("path" in step) inputs.add(step.path);
    }
    return loaded;
  }

  private async loadNetwork(script: Script, planned: PlannedFile, inputs: Set<string>): Promise<LoadedFile> {
    const { file } = planned;
    const { loadNetwork } = await import("./network/load-network.js");
    const load = (own?: ProgramChoice) =>
      this.programs.take(own ?? this.finder.choose(file, script.program), planned);
    return loadNetwork(script, { file, load, option: this.options.program, embedded: this.embedded, inputs });
  }

  private loadSwitch(script: Script, planned: PlannedFile, inputs: Set<string>): LoadedFile {
    const program = this.programs.take(this.finder.choose(planned.file, script.program), planned);
    for (const part of program.files) inputs.add(part);

    const { pipeline } = program;
    this.target.introduce?.(pipeline, program.origin);
    const { tests, warnings } = resolveScript(script, pipeline);
    return { tests, pipeline, target: this.target, warnings: [...program.warnings, ...warnings] };
  }

  private async *runTests(file: string, loaded: LoadedFile, skip: number): AsyncGenerator<FileEvent> {
    const chosen = loaded.tests.filter(({ name }) => isChosen(file, name, this.options.grep));
    const unapplied = new UnappliedWatch(loaded.tests.length);
    for (const [index, test] of chosen.entries()) {
      if (index < skip) continue;
      yield { kind: "begin", index, name: test.name };
      const result = unapplied.review(test, await this.runOne(file, test, loaded), test === chosen.at(-1));
      yield { kind: "result", result, coverage: this.tally?.drain() };
    }
  }

  private async runOne(
    file: string,
    test: TestCase,
    { pipeline, target, warnings }: LoadedFile,
  ): Promise<TestResult> {
    if (target.topology !== undefined && this.local.target !== undefined) {
      const reason = warningAt(file, "a network runs on no external target");
      return { ...resultOf(file, "skipped", [reason]), name: test.name };
    }
    const { strict, namedPortsOnly = false } = this.options;
    const setting = { file, pipeline, target, strict, namedPortsOnly, coverage: this.tally };
    let result = await runWithGoldens(test, setting, this.local.ledger);
    if (this.target.reference !== undefined) {
      result = (await import("./external-result.js")).asExternalResult(result, test);
    } else if (this.options.traces) {
      const { withPacketTraces } = await import("./packet-traces.js");
      result = await withPacketTraces(result, test, setting);
    }
    return { ...result, name: test.name, diagnostics: [...warnings, ...result.diagnostics] };
  }
}
