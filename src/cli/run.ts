import type { Command } from "commander";
import { errorAt, warningAt } from "../base/diagnostics.js";
import { discover, noTestUnder } from "../run/discover.js";
import { planFiles, type PlannedFile } from "../run/plan.js";
import { EXIT, raiseExitStatus } from "./exit-status.js";
import { catchInterrupt } from "./interrupt.js";
import { addRunFlags, type RunFlags } from "./run-flags.js";
import { runRound } from "./run-round.js";
import { complain } from "./streams.js";

const EXAMPLES = `
Examples:
  stf run router.stf                 run one test, on router.p4 beside it
  stf run tests --program main.p4    run every .stf under tests on main.p4
  stf run --shard 2/4 --reporter json=shard-2.json`;

function planSuite(paths: readonly string[], { program }: RunFlags): PlannedFile[] {
  const { files, emptyFolders } = discover(paths);
  const suite = planFiles(files, program);
  const diagnose = suite.length === 0 ? errorAt : warningAt;
  complain(emptyFolders.map((folder) => diagnose(undefined, noTestUnder(folder))));
  if (suite.length === 0) raiseExitStatus(EXIT.error);
  return suite;
}

async function shareOf(suite: PlannedFile[], { shard }: RunFlags): Promise<PlannedFile[]> {
  if (shard === undefined) return suite;
  const { isInShard } = await import("../run/shard.js");
  return suite.filter(({ file }) => isInShard(file, shard));
}

async function run(given: readonly string[], flags: RunFlags): Promise<void> {
  const paths = given.length > 0 ? given : ["."];
  const suite = planSuite(paths, flags);
  const files = await shareOf(suite, flags);

  if (flags.list) return (await import("./list.js")).listTests(files, flags);
  const signal = catchInterrupt();
  if (flags.watch) return (await import("./watch.js")).watch(paths, flags, signal);
  await runRound({ suite, files, signal }, flags);
}

export function addRunCommand(stf: Command): void {
  const command = stf
    .command("run")
    .description("run STF tests")
    .argument(
      "[path...]",
      "a test, or a folder to search for .stf and Lucid .dpt tests (default: this folder)",
    );
  addRunFlags(command).addHelpText("after", EXAMPLES).action(run);
}
