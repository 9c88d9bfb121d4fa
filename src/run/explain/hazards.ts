import type { Failure } from "../result.js";
import type { MetHazard } from "../strict.js";
import { FailureWriter } from "./describe-failure.js";
import type { FailedRun } from "./failed-run.js";
import { traceInputs } from "./replay.js";

const HINT = "this reads as 0 here, but hardware may give any value; --strict makes it a failure";

export async function explainHazards(run: FailedRun, met: readonly MetHazard[]): Promise<Failure[]> {
  const writer = new FailureWriter(run, await traceInputs(run, new Set(met.map(({ input }) => input))));
  return met.map(({ input, hazard }) => ({
    ...writer.fault(input, hazard),
    kind: "hazard",
    hint: hazard.kind === "undefined" ? HINT : undefined,
  }));
}
