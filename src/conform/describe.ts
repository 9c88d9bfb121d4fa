import { toHex } from "../base/bits.js";
import { describeValue } from "../control/describe.js";
import type { Journey } from "../engine/trace.js";
import { abridge, comparePacket } from "../packet/compare.js";
import { patternByField, type HexPattern } from "../packet/pattern.js";
import { layoutAtEnd, wayOnPort } from "../run/explain/journey.js";
import { packetBytes } from "../run/packet-bytes.js";
import type { Failure } from "../run/result.js";
import { unpaired, type LooseFrame } from "./allowance.js";
import type { Frame } from "./case.js";
import type { Divergence } from "./judge.js";

/** A failure, but for its place. */
export interface Description extends Omit<Failure, "at" | "cause"> {
  /** The same for differences that likely have one cause. */
  readonly signature: string;
}

const MOST_DIFFERENCES = 24;
const MOST_BYTES_SHOWN = 64;

export function patternOf({ bytes, free }: LooseFrame): HexPattern {
  const mask = free.map((bits) => ~bits);
  return patternByField({ value: mask.map((bits, at) => bits & (bytes[at] ?? 0)), mask }, [], true);
}

function show({ bytes }: Frame): string {
  return `${abridge(toHex(bytes), MOST_BYTES_SHOWN)} (length ${bytes.length})`;
}

function wrongPacket(wanted: LooseFrame, got: Frame, journey: Journey): Description {
  const layout = layoutAtEnd(wayOnPort(journey, wanted.port, wanted.bytes));
  const pattern = patternOf(wanted);
  const differences = comparePacket(pattern, got.bytes, layout, describeValue).slice(0, MOST_DIFFERENCES);
  const parts = { differences, details: [], bytes: packetBytes(pattern, got.bytes, layout) };
  if (wanted.port !== got.port) {
    const message = `port ${wanted.port}: the target sends the packet to port ${got.port} instead`;
    return { ...parts, kind: "wrongPort", message, signature: "port" };
  }
  // Where a payload differs changes with the headers before it.
  const field = differences[0]?.field.replace(/^bytes? .*/, "bytes");
  return {
    ...parts,
    kind: "mismatch",
    message: `port ${got.port}: the target's packet differs`,
    signature: `field ${field}`,
  };
}

function describePackets(
  { allowance, got }: Extract<Divergence, { kind: "packets" }>,
  journey: Journey,
): Description {
  const [[wanted], strays] = unpaired(allowance.nearest(got), got);
  const stray = strays.find(({ port }) => port === wanted?.port) ?? strays[0];
  if (wanted !== undefined && stray !== undefined) return wrongPacket(wanted, stray, journey);
  if (wanted !== undefined) {
    return {
      kind: "missing",
      signature: "missing",
      message: `port ${wanted.port}: the target sends no packet`,
      differences: [],
      details: [`expected ${show(wanted)}`],
      bytes: packetBytes(patternOf(wanted), undefined),
    };
  }
  return {
    kind: "unexpected",
    signature: "unexpected",
    message: `port ${stray?.port}: only the target sends a packet`,
    differences: [],
    details: strays.slice(0, 1).map((frame) => `got ${show(frame)}`),
    bytes: packetBytes(undefined, stray?.bytes),
  };
}

/** `journey` is that of the packet concerned, if one is. */
export function describeDivergence(divergence: Divergence, journey: Journey): Description {
  if (divergence.kind === "packets") return describePackets(divergence, journey);
  if (divergence.kind === "refusal") {
    const { stimulus, message } = divergence;
    const isPacket = stimulus.kind === "packet";
    return {
      kind: isPacket ? "fault" : "check",
      signature: `refusal ${isPacket ? "packet" : stimulus.operation.kind}`,
      message: isPacket ? "only the target fails on this packet" : "only the target refuses this command",
      differences: [],
      details: [message],
    };
  }
  const { reading, wanted, got } = divergence;
  const differences = [...new Set([...wanted.keys(), ...got.keys()])]
    .map((field) => ({
      field,
      expected: wanted.get(field) ?? "nothing",
      actual: got.get(field) ?? "nothing",
    }))
    .filter(({ expected, actual }) => expected !== actual);
  return {
    kind: reading.operation.kind === "readCounter" ? "counter" : "check",
    signature: reading.subject,
    message: `${reading.subject} differs on the target`,
    differences: differences.slice(0, MOST_DIFFERENCES),
    details: [],
  };
}
