import { NumberList } from "./number-list.js";
import type { Recording } from "./recording.js";
import type { Silence, Traffic } from "./traffic.js";

/** The outputs of a test, by their numbers, sorted by what must be said of them. */
export interface SortedOutputs {
  /** What left each port, in order. */
  readonly byPort: ReadonlyMap<number, Uint32Array>;
  /** What left although an `expect drop` or a `no_packet` spoke of its input. These can meet no `expect`. */
  readonly forbidden: readonly { readonly output: number; readonly silence: Silence }[];
}

export function sortOutputs({ inputs }: Traffic, recording: Recording): SortedOutputs {
  const lists = new Map<number, NumberList<Uint32Array>>();
  const forbidden: { output: number; silence: Silence }[] = [];
  const anySilence = inputs.statements.some(({ silence }) => silence !== undefined);
  const { ports } = recording;
  for (let output = 0; output < ports.length; output++) {
    const silence = anySilence ? inputs.statementOf(recording.inputs[output] ?? 0).silence : undefined;
    if (silence !== undefined) {
      forbidden.push({ output, silence });
      continue;
    }
    const port = ports[output] as number;
    let list = lists.get(port);
    if (list === undefined) lists.set(port, (list = new NumberList((length) => new Uint32Array(length))));
    list.push(output);
  }
  return { byPort: new Map([...lists].map(([port, list]) => [port, list.numbers])), forbidden };
}

/**
 * The verdict on a test's packets: each port gave just what was expected of it, one for one. The alignment
 * that explains a failure has no say in this.
 */
export function outputsAreRight(
  { expected, ignoresOutputs }: Traffic,
  recording: Recording,
  { byPort, forbidden }: SortedOutputs,
  namedPortsOnly: boolean,
): boolean {
  if (ignoresOutputs) return true;
  if (forbidden.length > 0) return false;
  if (!namedPortsOnly && [...byPort.keys()].some((port) => !expected.has(port))) return false;
  return [...expected].every(([port, wanted]) => {
    const outputs = byPort.get(port) ?? new Uint32Array();
    if (outputs.length !== wanted.count) return false;
    for (let index = 0; index < outputs.length; index++) {
      if (!wanted.accepts(index, recording.packets, outputs[index] as number)) return false;
    }
    return true;
  });
}
