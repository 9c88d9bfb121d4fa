import { refuse } from "../base/diagnostics.js";
import { NO_COLOURS } from "../report/colours.js";
import { TerminalReporter } from "../report/terminal.js";
import { discover, noTestUnder } from "../run/discover.js";
import { planFiles, type PlannedFile } from "../run/plan.js";
import type { TestResult as InnerResult } from "../run/result.js";
import { FileRunner } from "../run/run-file.js";
import { guarded, publicDiagnostic } from "./boundary.js";
import { innerOptionsOf } from "./program.js";
import type { TestOptions, TestResult } from "./types.js";

function publicResult(result: InnerResult): TestResult {
  const { file, name, status } = result;
  let text = "";
  new TerminalReporter({ write: (more) => (text += more), colours: NO_COLOURS }, "test").add(result);
  const failures = result.failures.map(({ kind, message, at, differences }) => {
    return { kind, message, file: at.file, line: at.line, differences };
  });
  const diagnostics = result.diagnostics.map(publicDiagnostic);
  return { file, name, status, diagnostics, failures, text: text.trimEnd() };
}

/** @internal The files under some paths, with one runner for them all. */
export class Suite {
  readonly files: readonly PlannedFile[];
  readonly grep: RegExp | undefined;
  private readonly runner: FileRunner;

  /** Throws an `InputError` if there is no file. */
  constructor(given: string | readonly string[], options: TestOptions) {
    const { program, seed, grep, strict, namedPortsOnly } = options;
    const paths = [given].flat();
    if (paths.length === 0) refuse(undefined, "no test found: the list of paths is empty");
    this.files = planFiles(discover(paths).files, program);
    if (this.files.length === 0) refuse(undefined, noTestUnder(paths.join("', '")));
    // With these flags, an expression would go on from where it last matched.
    this.grep = grep && new RegExp(grep, grep.flags.replace(/[gy]/g, ""));
    const flags = { program, seed, grep: this.grep, strict, namedPortsOnly };
    this.runner = new FileRunner({ ...innerOptionsOf(options), ...flags });
  }

  async run(planned: PlannedFile): Promise<TestResult[]> {
    const results: TestResult[] = [];
    for await (const event of this.runner.run(planned)) {
      if (event.kind === "result") results.push(publicResult(event.result));
    }
    return results;
  }

  refuseEmptyChoice(): never {
    return refuse(undefined, `no test matches ${this.grep}`);
  }
}

/** Runs STF files, or all under a folder, as `stf run` does. It throws only if there is no test. */
export function runTests(
  paths: string | readonly string[],
  options: TestOptions = {},
): Promise<TestResult[]> {
  return guarded(async () => {
    const suite = new Suite(paths, options);
    const results: TestResult[][] = [];
    for (const planned of suite.files) results.push(await suite.run(planned));
    return results.some(({ length }) => length > 0) ? results.flat() : suite.refuseEmptyChoice();
  });
}
