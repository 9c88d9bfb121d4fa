import { locationOf, type Location } from "../../base/source.js";
import type { Terminals } from "../../network/terminals.js";
import type { Step } from "../../script/test-case.js";
import { Unsupported, type Switch, type TracedPacket } from "../../target/target.js";
import { Playback } from "../playback.js";
import { Recording } from "../recording.js";
import type { TestSetting } from "../run-test.js";
import { gatherTraffic } from "../traffic.js";

export type PlaySetting = Pick<TestSetting, "file" | "pipeline" | "target">;

/** One packet that a test sent, and its way. */
export interface TracedInput extends TracedPacket {
  /** Among all the packets of the test, counting from 1. */
  readonly number: number;
  readonly port: number;
  /** In a network, the host or the port at which it enters. `port` then means nothing. */
  readonly place?: string;
  /** Set for a ping, to the address. It has no bytes of its own: the host's frames are in the journey. */
  readonly ping?: string;
  readonly bytes: Uint8Array;
  readonly sentAt: Location;
  /** For a packet of a capture: which one, counting from 1. */
  readonly capture?: { readonly file: string; readonly packet: number };
}

/** A journey has the outputs, so they need not pile up here. */
export class ForgetfulRecording extends Recording {
  override transmit(): void {}
}

function entryOf(
  port: number,
  bytes: Uint8Array,
  terminals: Terminals | undefined,
): Pick<TracedInput, "place" | "ping" | "bytes"> {
  if (terminals === undefined) return { bytes };
  const place = terminals.nameOf(port);
  return terminals.at(port).pings
    ? { place, ping: bytes.join("."), bytes: new Uint8Array() }
    : { place, bytes };
}

/** A switch that traces all it is sent, and tells `visit`. */
function alwaysTracing(device: Switch, visit: (traced: TracedPacket) => void): Switch {
  const trace = device.trace?.bind(device);
  if (trace === undefined) throw new Unsupported("this target cannot trace packets");
  const tracing = Object.create(device) as Switch;
  tracing.send = (port, packet) => {
    const traced = trace(port, packet);
    visit(traced);
    if (traced.fault !== undefined) throw traced.fault;
  };
  tracing.trace = (port, packet) => {
    const traced = trace(port, packet);
    visit(traced);
    return traced;
  };
  return tracing;
}

/**
 * Plays a test on a fresh switch and hands over each packet's way as soon as it is known. Expectations and checks
 * are not judged. A fault of the program ends the test with the packet that has it.
 */
export async function traceTest(
  steps: readonly Step[],
  { file, pipeline, target }: PlaySetting,
  visit: (input: TracedInput) => void,
): Promise<void> {
  // An expected capture may not have been written yet.
  const acting = steps.filter((step) => step.kind !== "expectCapture");
  const { inputs } = await gatherTraffic(acting);
  const recording = new ForgetfulRecording(file);

  function describe(traced: TracedPacket): TracedInput {
    const { input } = recording;
    const sending = inputs.statementOf(input);
    return {
      ...traced,
      number: input + 1,
      port: sending.port,
      ...entryOf(sending.port, inputs.bytesOf(input), target.topology?.terminals),
      sentAt: locationOf(sending.span),
      capture:
        "capture" in sending ? { file: sending.capture.file, packet: input - sending.first + 1 } : undefined,
    };
  }

  const device = await target.open(pipeline, recording);
  try {
    const tracing = alwaysTracing(device, (traced) => visit(describe(traced)));
    await new Playback(tracing, inputs, recording).play(acting);
  } finally {
    await device.close();
  }
}
