import type { Journey } from "../../engine/trace.js";
import { isCheck } from "../../script/test-case.js";
import { Playback } from "../playback.js";
import { Recording } from "../recording.js";
import type { FailedRun } from "./failed-run.js";

/** Runs the test again, and traces only the given inputs. Gives nothing if the target cannot trace. */
export async function traceInputs(
  run: FailedRun,
  wanted: ReadonlySet<number>,
): Promise<Map<number, Journey>> {
  const journeys = new Map<number, Journey>();
  if (wanted.size === 0) return journeys;
  const { inputs } = run.traffic;
  const last = Math.max(...wanted);
  const recording = new Recording(run.file);
  const device = await (run.target.reference ?? run.target).open(run.pipeline, recording);
  try {
    const trace = device.trace?.bind(device);
    if (trace === undefined) return journeys;
    const playback = new Playback(device, inputs, recording, (input, port, packet) => {
      if (wanted.has(input)) journeys.set(input, trace(port, packet).journey);
      else if (input < last) return device.send(port, packet);
      return undefined;
    });
    const steps = run.steps.slice(0, inputs.statementOf(last).step + 1);
    await playback.play(steps.filter((step) => !isCheck(step)));
    return journeys;
  } finally {
    await device.close();
  }
}
