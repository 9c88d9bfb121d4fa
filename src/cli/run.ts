import type { Command } from "commander";
import { errorAt, warningAt } from "../base/diagnostics.js";
import { CoverageTally } from "../run/coverage/tally.js";
import { discover } from "../run/discover.js";
import type { GoldenLedger } from "../run/goldens/ledger.js";
import { planTests, type PlannedTest } from "../run/plan.js";
import { runSuite } from "../run/run-suite.js";
import { EmbeddedTarget } from "../target/embedded/embedded-target.js";
import { addCoverageFlags, applyCoverageFlags, wantsCoverage, type CoverageFlags } from "./coverage.js";
import { addCommonFlags, programOptionsOf, type CommonFlags } from "./options.js";
import { reportResults } from "./report-results.js";
import { complain } from "./streams.js";
import { addGrepFlag, addSeedFlag } from "./test-flags.js";

interface RunFlags extends CommonFlags, CoverageFlags {
  readonly seed: number;
  readonly grep?: RegExp;
  readonly strict?: boolean;
  readonly update?: boolean;
  readonly program?: string;
  readonly namedPortsOnly?: boolean;
}

const EXAMPLES = `
Examples:
  stf run router.stf                 run one test, on router.p4 beside it
  stf run tests --program main.p4    run every .stf under tests on main.p4`;

async function ledgerFor(tests: readonly PlannedTest[]): Promise<GoldenLedger> {
  const { GoldenLedger } = await import("../run/goldens/ledger.js");
  const { inputsOf } = await import("../run/goldens/inputs.js");
  return new GoldenLedger(inputsOf(tests));
}

async function run(paths: readonly string[], flags: RunFlags): Promise<void> {
  const { files, emptyFolders } = discover(paths.length > 0 ? paths : ["."]);
  const tests = planTests(files, flags.program);
  const diagnose = tests.length === 0 ? errorAt : warningAt;
  complain(
    emptyFolders.map((folder) => diagnose(undefined, `no test found: no .stf file under '${folder}'`)),
  );

  const { seed, grep, strict, update } = flags;
  const coverage = wantsCoverage(flags) ? new CoverageTally() : undefined;
  const results = runSuite(tests, {
    ...programOptionsOf(flags),
    target: new EmbeddedTarget({ seed, hazards: strict, coverage: coverage !== undefined }),
    grep,
    strict,
    ledger: update ? await ledgerFor(tests) : undefined,
    coverage,
    namedPortsOnly: flags.namedPortsOnly ?? false,
  });
  await reportResults(results, flags.reporter, "test", () => ({ coverage: coverage?.items() }));
  if (coverage !== undefined) applyCoverageFlags(coverage.items(), flags);
}

export function addRunCommand(stf: Command): void {
  const command = stf
    .command("run")
    .description("run STF tests")
    .argument("[path...]", "a test, or a folder to search for .stf files (default: this folder)")
    .option("--program <file>", "run every test on this program")
    .option("--named-ports-only", "overlook packets that leave a port which the test never names")
    .option("--strict", "fail on reading an undefined value, and on an index out of range")
    .option("--update", "write the goldens that are missing or outdated");
  for (const addFlags of [addGrepFlag, addSeedFlag, addCoverageFlags]) addFlags(command);
  addCommonFlags(command).addHelpText("after", EXAMPLES).action(run);
}
