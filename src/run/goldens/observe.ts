import { addTo } from "../../base/collections.js";
import type { Step } from "../../script/test-case.js";
import type { Switch } from "../../target/target.js";
import { Playback, type Deliver } from "../playback.js";
import { Recording } from "../recording.js";
import type { PlaySetting } from "../traces/trace-test.js";
import { gatherTraffic, type Traffic } from "../traffic.js";

/** What a test makes leave the switch, whatever it expects. */
export interface Observation {
  /** Without the expected captures, which may not have been written yet. */
  readonly traffic: Traffic;
  readonly recording: Recording;
  readonly fault: Playback["fault"];
}

/** `deliverer` may send the packets in a way of its own. */
export async function observe(
  steps: readonly Step[],
  setting: PlaySetting,
  deliverer?: (device: Switch, traffic: Traffic) => Deliver,
): Promise<Observation> {
  const acting = steps.filter(({ kind }) => kind !== "expectCapture");
  const traffic = await gatherTraffic(acting);
  const recording = new Recording(setting.file);
  const device = await setting.target.open(setting.pipeline, recording);
  const playback = new Playback(device, traffic.inputs, recording, deliverer?.(device, traffic));
  await playback.play(acting).finally(() => device.close());
  return { traffic, recording, fault: playback.fault };
}

/** The numbers of the outputs of each port, in order. */
export function outputsByPort({ ports }: Recording): Map<number, number[]> {
  const byPort = new Map<number, number[]>();
  ports.forEach((port, output) => addTo(byPort, port, output));
  return byPort;
}
