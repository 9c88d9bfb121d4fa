import { present } from "../base/invariant.js";
import type { Span } from "../base/source.js";
import type { PacketList } from "../capture/packet-list.js";
import { exactly, matches, type HexPattern } from "../packet/pattern.js";
import type { Step } from "../script/test-case.js";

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

export type Sending = Statement & {
  /** The `no_packet` that speaks of it. */
  silencedAt?: Span;
} & ({ readonly bytes: Uint8Array } | { readonly capture: Capture });

export type Expectation = Statement & ({ readonly pattern: HexPattern } | { readonly capture: Capture });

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
export class Expected extends Sequence<Expectation> {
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
}

async function captureOf(file: string, span: Span, read: Map<string, Capture>): Promise<Capture> {
  const { readCapture } = await import("../capture/read-capture.js");
  const capture = read.get(file) ?? { file, packets: readCapture(file, span) };
  read.set(file, capture);
  return capture;
}

/** Gathers the packets of a test's steps, and reads the captures that they name. */
export async function gatherTraffic(steps: readonly Step[]): Promise<Traffic> {
  const inputs = new Inputs();
  const expected = new Map<number, Expected>();
  const captures = new Map<string, Capture>();
  let earlySilence: Span | undefined;

  for (let index = 0; index < steps.length; index++) {
    const step = steps[index] as Step;
    if (step.kind === "expectSilence") {
      const latest = inputs.statements.at(-1);
      if (latest === undefined) earlySilence ??= step.span;
      else latest.silencedAt ??= step.span;
    }
    if (!("port" in step)) continue;

    const { port, span } = step;
    const onPort = expected.get(port) ?? new Expected();
    expected.set(port, onPort);
    const sending = { port, span, step: index, first: inputs.count };
    const expecting = { port, span, step: index, first: onPort.count };
    if (step.kind === "send") inputs.add({ ...sending, bytes: step.bytes });
    else if (step.kind === "expect") onPort.add({ ...expecting, pattern: step.pattern });
    else {
      const capture = await captureOf(step.path, span, captures);
      if (step.kind === "sendCapture") inputs.add({ ...sending, capture });
      else onPort.add({ ...expecting, capture });
    }
  }

  const [first] = inputs.statements;
  if (first !== undefined) first.silencedAt ??= earlySilence;
  return { inputs, expected };
}
