import { present } from "../../base/invariant.js";
import type { UndefinedOutputs } from "../../run/undefined-values.js";
import type { Cell, Digest, Output } from "../../target/embedded/probed-switch.js";
import type { Counterparts } from "./counterparts.js";
import type { Fault } from "./fault.js";
import type { Rig } from "./rig.js";

/** What is undefined in each of the two programs. What is so in both is no difference. */
export type Leeway = readonly [UndefinedOutputs, UndefinedOutputs];

function difference(id: string, message: string): Fault {
  return { kind: "difference", id: `difference ${id}`, message };
}

/** The positions of the outputs that count, in an order that no two ports can change. */
function inOrder(outputs: readonly Output[], inputCount: number): number[] {
  const positions: number[] = [];
  outputs.forEach(({ input }, position) => input < inputCount && positions.push(position));
  return positions.sort((first, second) => {
    const [a, b] = [present(outputs[first]), present(outputs[second])];
    return a.input - b.input || a.port - b.port;
  });
}

function differenceOfOutputs(ours: Rig, theirs: Rig, leeway: Leeway | undefined): Fault | undefined {
  const [ourOutputs, theirOutputs] = [ours.device.outputs, theirs.device.outputs];
  const unsettled = Math.max(...(leeway?.map((side) => side.firstUnsettledInput ?? Infinity) ?? [Infinity]));
  const inputCount = Math.min(unsettled, ours.fault ? ours.device.input : Infinity);
  const [ourOrder, theirOrder] = [inOrder(ourOutputs, inputCount), inOrder(theirOutputs, inputCount)];
  for (let rank = 0; rank < Math.max(ourOrder.length, theirOrder.length); rank++) {
    const [ourPosition = -1, theirPosition = -1] = [ourOrder[rank], theirOrder[rank]];
    const [a, b] = [ourOutputs[ourPosition], theirOutputs[theirPosition]];
    if (!a || !b || a.input !== b.input)
      return difference("count", "the programs do not send the same number of packets");
    if (a.port !== b.port)
      return difference(
        "port",
        `a packet leaves by port ${a.port}, but by port ${b.port} in the other program`,
      );
    if (Buffer.compare(a.bytes, b.bytes) === 0) continue;
    const [ourMask, theirMask] = [leeway?.[0].masks[ourPosition], leeway?.[1].masks[theirPosition]];
    const differs = (byte: number, at: number) =>
      ((byte ^ (b.bytes[at] ?? 0)) & ~((ourMask?.[at] ?? 0) & (theirMask?.[at] ?? 0))) !== 0;
    if (a.bytes.length !== b.bytes.length) {
      return difference(
        "bytes",
        `a packet leaves with ${a.bytes.length} bytes, but with ${b.bytes.length} in the other program`,
      );
    }
    const at = a.bytes.findIndex(differs);
    if (at !== -1) return difference("bytes", `the programs send packets that differ from byte ${at} on`);
  }
  return undefined;
}

/** The first register or counter cell that the latest run has left different, as each program has it. */
export function differingCells(
  ours: Rig,
  theirs: Rig,
  counterparts: Counterparts,
): readonly [Cell, Cell] | undefined {
  const { cellArrays, cellIndexes } = ours.device.probe;
  for (const [position, array] of cellArrays.entries()) {
    const pair = counterparts.arrays(array);
    const index = present(cellIndexes[position]);
    if (pair === undefined || index >= pair.size) continue;
    const cells = [ours.device.cell(pair.ours, index), theirs.device.cell(pair.theirs, index)] as const;
    if (cells[0].values.some((value, at) => value !== cells[1].values[at])) return cells;
  }
  return undefined;
}

/** A digest of the other program that ours did not send for the same packet, or one of ours where it sent none. */
export function differingDigest(
  ours: Rig,
  theirs: Rig,
): { readonly input: number; readonly wanted?: Digest } | undefined {
  const [ourDigests, theirDigests] = [ours.device.digests, theirs.device.digests];
  const contentOf = ({ input, fields }: Digest) => [input, ...fields.map(({ value }) => value)].join();
  const wanted = theirDigests.find(
    (digest) => !ourDigests.some((own) => contentOf(own) === contentOf(digest)),
  );
  if (wanted !== undefined) return { input: wanted.input, wanted };
  return ourDigests.find(({ input }) => !theirDigests.some((digest) => digest.input === input));
}

/** How two switches differ after the same scenario. */
export function differenceOf(
  ours: Rig,
  theirs: Rig,
  counterparts: Counterparts,
  leeway?: Leeway,
): Fault | undefined {
  const fault = ours.fault ?? theirs.fault;
  if (fault !== undefined && (ours.fault === undefined || theirs.fault === undefined)) {
    const { source, line, column } = fault.span;
    const message = `only one of the programs fails on a packet: ${fault.message}`;
    return {
      ...difference(`fault ${source.path}:${line}`, message),
      at: { file: source.path, line, column },
    };
  }
  const ofOutputs = differenceOfOutputs(ours, theirs, leeway);
  if (ofOutputs !== undefined || fault !== undefined) return ofOutputs;
  if (differingDigest(ours, theirs)) return difference("digest", "the programs send digests that differ");
  const [cell] = differingCells(ours, theirs, counterparts) ?? [];
  return (
    cell &&
    difference(`${cell.kind} ${cell.name}`, `the programs leave the ${cell.kind} '${cell.name}' different`)
  );
}
