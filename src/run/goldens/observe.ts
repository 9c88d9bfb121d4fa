import type { Step } from "../../script/test-case.js";
import { Playback } from "../playback.js";
import { Recording } from "../recording.js";
import type { PlaySetting } from "../traces/trace-test.js";
import { gatherTraffic, type Traffic } from "../traffic.js";

/** What a test makes leave the switch, whatever it expects. */
export interface Observation {
  readonly traffic: Traffic;
  readonly recording: Recording;
  readonly fault: Playback["fault"];
}

export async function observe(steps: readonly Step[], setting: PlaySetting): Promise<Observation> {
  const traffic = await gatherTraffic(steps);
  const recording = new Recording(setting.file);
  const device = await setting.target.open(setting.pipeline, recording);
  const playback = new Playback(device, traffic.inputs, recording);
  await playback.play(steps).finally(() => device.close());
  return { traffic, recording, fault: playback.fault };
}
