import { errorAt } from "../base/diagnostics.js";
import { titleOf } from "../report/failure.js";
import type { PlannedFile } from "../run/plan.js";
import { diagnosticsOf } from "../run/result.js";
import { chosenNamesOf } from "../run/test-names.js";
import { EXIT, raiseExitStatus } from "./exit-status.js";
import type { RunFlags } from "./run-flags.js";
import { complain, standardOutput } from "./streams.js";

/** Prints a line for each test that a run with these flags would have. It loads no program. */
export function listTests(files: readonly PlannedFile[], { grep, shard }: RunFlags): void {
  let count = 0;
  for (const { file } of files) {
    try {
      for (const name of chosenNamesOf(file, grep)) {
        standardOutput.write(`${titleOf({ file, name })}\n`);
        count++;
      }
    } catch (error) {
      complain(diagnosticsOf(error, file));
      raiseExitStatus(EXIT.error);
    }
  }
  if (count > 0 || grep === undefined || shard !== undefined) return;
  complain([errorAt(undefined, `no test matches --grep '${grep.source}'`)]);
  raiseExitStatus(EXIT.error);
}
