import { existsSync } from "node:fs";
import { addTo } from "../../base/collections.js";
import { InputError } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import type { PacketList } from "../../capture/packet-list.js";
import { hasCaptureName, readCapture } from "../../capture/read-capture.js";
import { writeCapture, type TimedPacket } from "../../capture/write-capture.js";
import type { Step } from "../../script/test-case.js";
import type { PlaySetting } from "../traces/trace-test.js";
import { fingerprintOf, type Claim } from "./ledger.js";
import { observe, outputsByPort, type Observation } from "./observe.js";

export type CaptureExpectation = Step & { readonly kind: "expectCapture" };

/** What the golden of an `expect PORT FILE` line should hold. */
export interface CaptureClaim extends Claim {
  readonly step: CaptureExpectation;
  readonly packets: () => Iterable<TimedPacket>;
}

/** An `expect` line of one port. */
interface Share {
  readonly step: Step;
  /** How many packets the test has sent above it. */
  readonly sentAbove: number;
  /** What its golden holds, if it has one that can be read. */
  readonly stored?: PacketList;
}

export function isCaptureExpectation(step: Step): step is CaptureExpectation {
  return step.kind === "expectCapture";
}

/** Each gets its number among the test's outputs as its time, so that merged captures keep their order. */
export function* timedOutputs(all: PacketList, outputs: readonly number[]): Generator<TimedPacket> {
  for (const output of outputs) yield { bytes: all.at(output), microseconds: output };
}

/** A damaged capture is outdated. A file that neither reads nor is named like one may be anything, and is refused. */
function readIfWhole({ path, span }: CaptureExpectation): PacketList | undefined {
  try {
    return existsSync(path) ? readCapture(path, span) : undefined;
  } catch (error) {
    if (error instanceof InputError && hasCaptureName(path)) return undefined;
    throw error;
  }
}

function sharesByPort(steps: readonly Step[], { traffic: { inputs } }: Observation): Map<number, Share[]> {
  const shares = new Map<number, Share[]>();
  let sendings = 0;
  for (const step of steps) {
    if (step.kind === "send" || step.kind === "sendCapture") sendings++;
    if (step.kind !== "expect" && step.kind !== "expectCapture") continue;
    const sentAbove = inputs.statements[sendings]?.first ?? inputs.count;
    const stored = isCaptureExpectation(step) ? readIfWhole(step) : undefined;
    addTo(shares, step.port, { step, sentAbove, stored });
  }
  return shares;
}

/**
 * How many of a port's outputs go to each of its lines. `causes` are the inputs of these outputs. If the sizes of
 * the goldens no longer add up, each takes what comes of the packets between it and its neighbour.
 */
function divide(shares: readonly Share[], causes: readonly number[]): number[] {
  const sizes = shares.map(({ step, stored }) => (isCaptureExpectation(step) ? (stored?.count ?? NaN) : 1));
  if (sizes.reduce((sum, size) => sum + size) === causes.length) return sizes;

  const lastCapture = shares.findLastIndex(({ step }) => isCaptureExpectation(step));
  const standsAbovePackets = shares[0]?.sentAbove === 0;
  let taken = 0;
  return shares.map(({ step, sentAbove }, index) => {
    let end = taken + 1;
    if (index === lastCapture) {
      end = causes.length - (shares.length - 1 - index);
    } else if (isCaptureExpectation(step)) {
      const limit = standsAbovePackets ? (shares[index + 1]?.sentAbove ?? Infinity) : sentAbove;
      end = causes.findLastIndex((input) => input < limit) + 1;
    }
    const size = Math.max(0, end - taken);
    taken += size;
    return size;
  });
}

function claimOf(
  step: CaptureExpectation,
  stored: PacketList | undefined,
  all: PacketList,
  outputs: number[],
) {
  const { path, span } = step;
  const packets = () => timedOutputs(all, outputs);
  function* contents(): Generator<Uint8Array> {
    for (const output of outputs) yield all.at(output);
  }
  const holds =
    stored?.count === outputs.length && outputs.every((output, index) => stored.equals(index, all, output));
  const write = holds ? undefined : () => writeCapture(path, packets(), span);
  return { step, path, span, packets, write, fingerprint: fingerprintOf(contents()) };
}

/** Plays a test, and says what each of its capture goldens should hold. */
export async function claimCaptures(steps: readonly Step[], setting: PlaySetting): Promise<CaptureClaim[]> {
  const observation = await observe(steps, setting);
  const { recording } = observation;
  const byPort = outputsByPort(recording);
  return [...sharesByPort(steps, observation)].flatMap(([port, shares]) => {
    const outputs = byPort.get(port) ?? [];
    const causes = outputs.map((output) => present(recording.inputs[output]));
    const sizes = divide(shares, causes);
    let end = 0;
    return shares.flatMap(({ step, stored }, index) => {
      const own = outputs.slice(end, (end += present(sizes[index])));
      return isCaptureExpectation(step) ? [claimOf(step, stored, recording.packets, own)] : [];
    });
  });
}
