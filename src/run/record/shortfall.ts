import { refuse } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import type { Span } from "../../base/source.js";
import { align, indicesOf } from "../explain/align.js";
import { outputsByPort } from "../goldens/observe.js";
import type { Recording } from "../recording.js";
import type { Expected, Traffic } from "../traffic.js";

/** An output that no line expects, and the nearest lines that expect earlier and later ones of its port. */
export interface Unmet {
  readonly output: number;
  readonly after?: Span;
  readonly before?: Span;
}

/** For each expectation of a port, in order, the first output that meets it. Nothing if they are not all met. */
function meetInOrder(count: number, outputCount: number, meets: (index: number, at: number) => boolean) {
  const positions: number[] = [];
  for (let at = 0; at < outputCount && positions.length < count; at++) {
    if (meets(positions.length, at)) positions.push(at);
  }
  return positions.length === count ? positions : undefined;
}

/** How a test's expectations stand against what it makes leave the switch. */
export class Shortfall {
  private readonly byPort: ReadonlyMap<number, readonly number[]>;

  constructor(
    private readonly traffic: Traffic,
    private readonly recording: Recording,
  ) {
    this.byPort = outputsByPort(recording);
  }

  /** The lines that do not hold. */
  *stale(): Generator<Span> {
    const { inputs, expected } = this.traffic;
    for (const input of new Set(this.recording.inputs)) {
      const { silence } = inputs.statementOf(input);
      if (silence !== undefined) yield silence.span;
    }
    for (const [port, wanted] of expected) {
      const outputs = this.byPort.get(port) ?? [];
      if (this.positionsOf(wanted, outputs) !== undefined) continue;
      const meets = this.meets(wanted, outputs);
      for (const gap of align(wanted.count, outputs.length, meets)) {
        for (const index of indicesOf(gap.expected)) {
          const expectation = wanted.statementOf(index);
          if ("pattern" in expectation) yield expectation.span;
          else refuse(expectation.span, "this golden is outdated", "first rewrite it with: stf run --update");
        }
      }
    }
  }

  /** In the order in which they left. No line may be stale. */
  unmet(): Unmet[] {
    const unmet: Unmet[] = [];
    for (const [port, outputs] of this.byPort) {
      const wanted = this.traffic.expected.get(port);
      const positions = wanted === undefined ? [] : present(this.positionsOf(wanted, outputs));
      const spanOf = (index: number) => (index in positions ? wanted?.statementOf(index).span : undefined);
      let met = 0;
      outputs.forEach((output, at) => {
        if (positions[met] === at) met++;
        else unmet.push({ output, after: spanOf(met - 1), before: spanOf(met) });
      });
    }
    return unmet.sort((one, other) => one.output - other.output);
  }

  private meets(wanted: Expected, outputs: readonly number[]) {
    return (index: number, at: number) => wanted.accepts(index, this.recording.packets, present(outputs[at]));
  }

  /** Where several outputs would meet a line, it is best taken for one of the packet above it. */
  private positionsOf(wanted: Expected, outputs: readonly number[]): number[] | undefined {
    const { inputs } = this.traffic;
    const meets = this.meets(wanted, outputs);
    const isOfPacketAbove = (index: number, at: number): boolean => {
      const sending = inputs.statementOf(present(this.recording.inputs[present(outputs[at])]));
      const next = inputs.statementOf(
        sending.first + ("capture" in sending ? sending.capture.packets.count : 1),
      );
      const { step } = wanted.statementOf(index);
      return sending.step < step && (next === sending || step < next.step);
    };
    return (
      meetInOrder(
        wanted.count,
        outputs.length,
        (index, at) => isOfPacketAbove(index, at) && meets(index, at),
      ) ?? meetInOrder(wanted.count, outputs.length, meets)
    );
  }
}
