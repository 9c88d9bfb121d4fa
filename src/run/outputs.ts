import type { Span } from "../base/source.js";
import type { Recording } from "./recording.js";
import type { Traffic } from "./traffic.js";

/** The outputs of a test, by their numbers, sorted by what must be said of them. */
export interface SortedOutputs {
  /** What left each port, in order. */
  readonly byPort: ReadonlyMap<number, readonly number[]>;
  /** What left although a `no_packet` spoke of its input. These can meet no `expect`. */
  readonly forbidden: readonly { readonly output: number; readonly span: Span }[];
}

export function sortOutputs({ inputs }: Traffic, recording: Recording): SortedOutputs {
  const byPort = new Map<number, number[]>();
  const forbidden: { output: number; span: Span }[] = [];
  const anySilence = inputs.statements.some(({ silencedAt }) => silencedAt !== undefined);
  recording.ports.forEach((port, output) => {
    const span = anySilence ? inputs.statementOf(recording.inputs[output] ?? 0).silencedAt : undefined;
    const onPort = byPort.get(port);
    if (span !== undefined) forbidden.push({ output, span });
    else if (onPort === undefined) byPort.set(port, [output]);
    else onPort.push(output);
  });
  return { byPort, forbidden };
}

/**
 * The verdict on a test's packets: each port gave just what was expected of it, one for one. The alignment
 * that explains a failure has no say in this.
 */
export function outputsAreRight(
  { expected }: Traffic,
  recording: Recording,
  { byPort, forbidden }: SortedOutputs,
  namedPortsOnly: boolean,
): boolean {
  if (forbidden.length > 0) return false;
  if (!namedPortsOnly && [...byPort.keys()].some((port) => !expected.has(port))) return false;
  return [...expected].every(([port, wanted]) => {
    const outputs = byPort.get(port) ?? [];
    if (outputs.length !== wanted.count) return false;
    return outputs.every((output, index) => wanted.accepts(index, recording.packets, output));
  });
}
