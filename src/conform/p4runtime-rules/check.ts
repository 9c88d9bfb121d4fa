import { errorAt, Refusal, warningAt } from "../../base/diagnostics.js";
import { resultOf, type TestResult } from "../../run/result.js";
import { TargetLost, type LoadableProgram } from "../../target/external/device.js";
import type { P4RuntimeSettings } from "../../target/external/p4runtime-settings.js";
import { DeviceRefusal } from "../../target/p4runtime/client/channel.js";
import { Session } from "../../target/p4runtime/client/session.js";
import { RemoteControl } from "../../target/p4runtime/control/control.js";
import { pipelineFor } from "../../target/p4runtime/pipeline.js";
import { Unsupported } from "../../target/target.js";
import { EXTERN_RULES } from "./extern-rules.js";
import { FORMAT_RULES } from "./format-rules.js";
import { Probe } from "./probe.js";
import { Breach, type Rule } from "./rule.js";
import { SERVICE_RULES } from "./service-rules.js";
import { TABLE_RULES } from "./table-rules.js";

export const RULES: readonly Rule[] = [...SERVICE_RULES, ...FORMAT_RULES, ...TABLE_RULES, ...EXTERN_RULES];

async function emptyDevice(control: RemoteControl): Promise<void> {
  await control.apply({ kind: "resetState" }).catch((error: unknown) => {
    throw error instanceof Refusal ? new TargetLost(`cannot empty the device: ${error.message}`) : error;
  });
}

async function judge(rule: Rule, control: RemoteControl, file: string): Promise<TestResult> {
  try {
    await emptyDevice(control);
    await rule.check(new Probe(control.session, control.binding));
    return resultOf(file, "passed", []);
  } catch (error) {
    if (error instanceof Unsupported || (error instanceof DeviceRefusal && error.code === "UNIMPLEMENTED")) {
      return resultOf(file, "skipped", [warningAt(file, error.message)]);
    }
    if (!(error instanceof Breach || error instanceof Refusal)) throw error;
    const isMalformed = error instanceof Refusal && !(error instanceof DeviceRefusal);
    const message = isMalformed ? `the device's answer is not valid: ${error.message}` : error.message;
    return resultOf(file, "failed", [
      errorAt(file, message, `see section ${rule.section} of the P4Runtime specification`),
    ]);
  }
}

/** A rule may have made another controller the primary for a while, so each has a session of its own. */
async function withControl<Result>(
  settings: P4RuntimeSettings,
  program: LoadableProgram,
  use: (control: RemoteControl) => Promise<Result>,
): Promise<Result> {
  // A backup needs an id below ours, and above 0.
  const session = new Session({ ...settings, electionId: Math.max(settings.electionId, 2) });
  try {
    await session.becomePrimary();
    const pipeline = await pipelineFor(session, settings, program);
    return await use(new RemoteControl(session, { ...pipeline, schema: program.pipeline, priorityShift: 0 }));
  } finally {
    await session.close();
  }
}

/** One result for each rule. No other controller may be connected. Throws `TargetLost` if the device goes. */
export async function* checkP4RuntimeRules(
  settings: P4RuntimeSettings,
  program: LoadableProgram,
  signal: AbortSignal,
  rules = RULES,
): AsyncGenerator<TestResult> {
  for (const rule of rules) {
    if (signal.aborted) return;
    const result = await withControl(settings, program, (control) => judge(rule, control, program.file.path));
    yield { ...result, name: `P4Runtime ${rule.section}: ${rule.name}` };
  }
}
