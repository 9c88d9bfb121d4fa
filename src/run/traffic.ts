import { refuse } from "../base/diagnostics.js";
import { present } from "../base/invariant.js";
import type { Span } from "../base/source.js";
import type { PacketList } from "../capture/packet-list.js";
import { exactly, matches, type HexPattern } from "../packet/pattern.js";
import type { Leeway, Step, StepOf } from "../script/test-case.js";

export interface Capture {
  readonly file: string;
  readonly packets: PacketList;
}

/** A statement that stands for one packet, or for all those of a capture. */
interface Statement {
  readonly port: number;
  readonly span: Span;
  /** Its position among the test's steps. */
  readonly step: number;
  /** The number of its first packet: among all inputs, or among those expected on its port. */
  readonly first: number;
}

export type Silence = StepOf<"expectSilence">;

export type Sending = Statement & {
  /** The `expect drop` or `no_packet` that speaks of it. */
  silence?: Silence;
} & ({ readonly bytes: Uint8Array } | { readonly capture: Capture });

export type Expectation = Statement &
  Leeway &
  ({ readonly pattern: HexPattern } | { readonly capture: Capture });

/** Numbers the packets of some statements from 0, without an object for each. */
class Sequence<T extends Sending | Expectation> {
  readonly statements: T[] = [];
  count = 0;

  add(statement: T): void {
    this.statements.push(statement);
    this.count += "capture" in statement ? statement.capture.packets.count : 1;
  }

  statementOf(packet: number): T {
    let low = 0;
    let high = this.statements.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((this.statements[middle] as T).first <= packet) low = middle;
      else high = middle - 1;
    }
    return present(this.statements[low]);
  }
}

/** The packets that a test sends, in order. */
export class Inputs extends Sequence<Sending> {
  bytesOf(input: number): Uint8Array {
    const sending = this.statementOf(input);
    return "capture" in sending ? sending.capture.packets.at(input - sending.first) : sending.bytes;
  }
}

/** The packets that must leave one port, in order. */
export interface Expected {
  readonly count: number;
  accepts(index: number, packets: PacketList, packet: number): boolean;
  patternOf(index: number): HexPattern;
  statementOf(index: number): Expectation;
  /** Which of its statement's packets this is, from 0. */
  placeInStatement(index: number): number;
}

export class ExpectedAsWritten extends Sequence<Expectation> implements Expected {
  placeInStatement(index: number): number {
    return index - this.statementOf(index).first;
  }

  accepts(index: number, packets: PacketList, packet: number): boolean {
    const expectation = this.statementOf(index);
    if ("pattern" in expectation) return matches(expectation.pattern, packets.at(packet));
    return expectation.capture.packets.equals(index - expectation.first, packets, packet);
  }

  patternOf(index: number): HexPattern {
    const expectation = this.statementOf(index);
    if ("pattern" in expectation) return expectation.pattern;
    return exactly(expectation.capture.packets.at(index - expectation.first));
  }
}

/** What a test sends and expects. */
export interface Traffic {
  readonly inputs: Inputs;
  /** Has every port that the test names, also those on which it expects nothing. */
  readonly expected: ReadonlyMap<number, Expected>;
  /** Whether some expectation leaves its port or its place open. If so, `expected` must be arranged first. */
  readonly hasLeeway: boolean;
  readonly ignoresOutputs: boolean;
}

export function isLoose({ anyOf, group }: Leeway): boolean {
  return anyOf !== undefined || group !== undefined;
}

async function captureOf(
  step: StepOf<"sendCapture" | "expectCapture">,
  read: Map<string, Capture>,
): Promise<Capture> {
  const { readCapture } = await import("../capture/read-capture.js");
  const timed = step.kind === "sendCapture" && step.timed;
  const key = `${timed} ${step.path}`;
  const capture = read.get(key) ?? { file: step.path, packets: readCapture(step.path, step.span, { timed }) };
  read.set(key, capture);
  return capture;
}

function ignoresOutputs(steps: readonly Step[]): boolean {
  if (!steps.some(({ kind }) => kind === "ignoreOutputs")) return false;
  const idle = steps.find(
    ({ kind }) => kind === "expect" || kind === "expectCapture" || kind === "expectSilence",
  );
  return (
    idle === undefined || refuse(idle.span, "this would not be checked, since the test has 'ignore_outputs'")
  );
}

/** Gathers the packets of a test's steps, and reads the captures that they name. */
export async function gatherTraffic(steps: readonly Step[]): Promise<Traffic> {
  const inputs = new Inputs();
  const expected = new Map<number, ExpectedAsWritten>();
  const captures = new Map<string, Capture>();
  let earlySilence: Silence | undefined;
  let hasLeeway = false;

  function named(port: number): ExpectedAsWritten {
    let onPort = expected.get(port);
    if (onPort === undefined) expected.set(port, (onPort = new ExpectedAsWritten()));
    return onPort;
  }

  for (let index = 0; index < steps.length; index++) {
    const step = steps[index] as Step;
    if (step.kind === "expectSilence") {
      const latest = inputs.statements.at(-1);
      if (latest === undefined) earlySilence ??= step;
      else latest.silence ??= step;
    }
    if (!("port" in step)) continue;

    const { port, span } = step;
    const onPort = named(port);
    if (step.kind === "send") {
      inputs.add({ port, span, step: index, first: inputs.count, bytes: step.bytes });
    } else if (step.kind === "sendCapture") {
      inputs.add({ port, span, step: index, first: inputs.count, capture: await captureOf(step, captures) });
    } else {
      const { anyOf, group } = step;
      const data =
        step.kind === "expect" ? { pattern: step.pattern } : { capture: await captureOf(step, captures) };
      onPort.add({ port, span, step: index, first: onPort.count, anyOf, group, ...data });
      anyOf?.forEach(named);
      hasLeeway ||= isLoose(step);
    }
  }

  const [first] = inputs.statements;
  if (first !== undefined) first.silence ??= earlySilence;
  return { inputs, expected, hasLeeway, ignoresOutputs: ignoresOutputs(steps) };
}
