import { warningAt } from "../base/diagnostics.js";
import { endpointName, type Topology } from "../network/topology.js";
import type { TestCase } from "../script/test-case.js";
import {
  diagnosticsOf,
  type Cause,
  type NetworkOutline,
  type PacketTrace,
  type PathStep,
  type TestResult,
} from "./result.js";
import { traceTest, type PlaySetting, type TracedInput } from "./traces/trace-test.js";
import { traceTree } from "./traces/tree.js";
import { walk } from "./traces/walk.js";
import { gatherTraffic } from "./traffic.js";

const FIRST_PACKETS = 20;
const MOST_STEPS = 1000;

/** Ends the playing of a test. */
class SeenEnough extends Error {}

function keyOf({ sentAt, capture }: Pick<Cause, "sentAt" | "capture">): string {
  return [sentAt.file, sentAt.line, capture?.packet].join("\0");
}

function packetTraceOf(input: TracedInput): PacketTrace {
  const steps: PathStep[] = [];
  let omittedSteps = 0;
  for (const { item, depth } of walk(traceTree(input), ({ children }) => children)) {
    if (steps.length < MOST_STEPS) steps.push({ label: item.label, text: item.text, depth, at: item.at });
    else omittedSteps++;
  }
  const { number, port, place, sentAt, capture } = input;
  return { number, ...(place === undefined ? { port } : { place }), sentAt, capture, steps, omittedSteps };
}

function outlineOf({ switches, hosts, links }: Topology): NetworkOutline {
  return {
    switches: [...switches],
    hosts: [...hosts.keys()],
    links: links.map(({ ends, latency }) => {
      return { from: endpointName(ends[0]), to: endpointName(ends[1]), microseconds: latency };
    }),
  };
}

async function gatherTraces({ failures }: TestResult, { steps }: TestCase, setting: PlaySetting) {
  const blamed = new Set(failures.flatMap(({ cause }) => (cause === undefined ? [] : keyOf(cause))));
  const packets: PacketTrace[] = [];
  try {
    await traceTest(steps, setting, (input) => {
      if (input.number > FIRST_PACKETS && blamed.size === 0) throw new SeenEnough();
      if (blamed.delete(keyOf(input)) || input.number <= FIRST_PACKETS) packets.push(packetTraceOf(input));
    });
  } catch (error) {
    if (!(error instanceof SeenEnough)) throw error;
  }
  if (packets.length < FIRST_PACKETS) return { packets, omittedPackets: 0 };
  const { inputs } = await gatherTraffic(steps.filter(({ kind }) => kind !== "expectCapture"));
  return { packets, omittedPackets: inputs.count - packets.length };
}

/** Plays a test again, to add the ways of its first packets and of those behind its failures. The verdict stays. */
export async function withPacketTraces(
  result: TestResult,
  test: TestCase,
  setting: PlaySetting,
): Promise<TestResult> {
  if (result.status === "error" || result.status === "skipped") return result;
  try {
    const { topology } = setting.target;
    const network = topology && outlineOf(topology);
    return { ...result, network, ...(await gatherTraces(result, test, setting)) };
  } catch (error) {
    const [cause] = diagnosticsOf(error, setting.file);
    const warning = warningAt(setting.file, `the report has no traces of this test: ${cause?.message}`);
    return { ...result, diagnostics: [...result.diagnostics, warning] };
  }
}
