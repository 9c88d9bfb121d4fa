import { refuse } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import { formatLocation, locationOf } from "../../base/source.js";
import type { Journey } from "../../engine/trace.js";
import { isCheck, type Step } from "../../script/test-case.js";
import { observe } from "../goldens/observe.js";
import type { Recording } from "../recording.js";
import type { PlaySetting } from "../traces/trace-test.js";

export interface Outcome {
  readonly recording: Recording;
  /** Of the inputs that have a line of their own. */
  readonly journeys: ReadonlyMap<number, Journey>;
}

/** What leaves the switch in a test, and in which headers. Refuses a test on which the program fails. */
export async function play(steps: readonly Step[], setting: PlaySetting): Promise<Outcome> {
  const journeys = new Map<number, Journey>();
  const acting = steps.filter((step) => !isCheck(step));
  const { traffic, recording, fault } = await observe(acting, setting, (device, { inputs }) => {
    return (input, port, packet) => {
      if ("capture" in inputs.statementOf(input)) return device.send(port, packet);
      const traced = present(device.trace?.(port, packet));
      if (traced.fault !== undefined) throw traced.fault;
      journeys.set(input, traced.journey);
    };
  });
  if (fault === undefined) return { recording, journeys };
  const { span } = traffic.inputs.statementOf(fault.input);
  const place = formatLocation(locationOf(fault.error.span));
  return refuse(
    span,
    `nothing is recorded, because the program fails here: ${fault.error.message}`,
    `see ${place}`,
  );
}
