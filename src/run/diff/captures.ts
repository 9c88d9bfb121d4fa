import type { PacketList } from "../../capture/packet-list.js";
import { describeValue } from "../../control/describe.js";
import { describePacket, printParts } from "../../packet/describe.js";
import { align, type Gap } from "../explain/align.js";
import { countBytes } from "../traces/tree.js";
import { MOST_LISTED, numbersOf, type Comparison, type PacketDifference, type Pair } from "./comparison.js";
import type { IgnoredNames } from "./ignored-names.js";
import { areAlike, fieldDifferences, viewPacket, type PacketView } from "./packet-view.js";
import type { FindFields } from "./parsed-fields.js";

const MOST_VIEWS_KEPT = 4096;
const LOOK_AHEAD = 16;
const MOST_CHARACTERS = 400;

export interface DiffOptions {
  readonly ignored: IgnoredNames;
  /** Names fields as a program does. */
  readonly findOwn?: FindFields;
}

/** The packets of one capture. Aligning asks for each several times. */
class Side {
  private readonly views = new Map<number, PacketView>();

  constructor(
    readonly packets: PacketList,
    private readonly options: DiffOptions,
  ) {}

  view(index: number): PacketView {
    if (this.views.size === MOST_VIEWS_KEPT) this.views.clear();
    const { ignored, findOwn } = this.options;
    const view = this.views.get(index) ?? viewPacket(this.packets.at(index), ignored, findOwn);
    this.views.set(index, view);
    return view;
  }
}

function distance(one: Uint8Array, other: Uint8Array): number {
  let count = Math.max(one.length, other.length);
  for (let index = 0; index < one.length; index++) if (one[index] === other[index]) count--;
  return count;
}

/** How many packets of the longer side to pass over, to reach the one that is most like `packet`. */
function bestSkip(packet: Uint8Array, longer: PacketList, from: number, surplus: number): number {
  const distances = Array.from({ length: Math.min(surplus, LOOK_AHEAD) + 1 }, (_, skip) =>
    distance(packet, longer.at(from + skip)),
  );
  return distances.indexOf(Math.min(...distances));
}

/** Sets each packet of a gap's shorter side against a like one of the longer. */
function* pairsIn({ expected, actual }: Gap, a: PacketList, b: PacketList): Generator<Pair> {
  let [inA, inB] = [expected.from, actual.from];
  while (inA < expected.to && inB < actual.to) {
    const surplus = expected.to - inA - (actual.to - inB);
    if (surplus > 0) {
      for (let skip = bestSkip(b.at(inB), a, inA, surplus); skip > 0; skip--) yield [inA++, undefined];
    } else if (surplus < 0) {
      for (let skip = bestSkip(a.at(inA), b, inB, -surplus); skip > 0; skip--) yield [undefined, inB++];
    }
    yield [inA++, inB++];
  }
  while (inA < expected.to) yield [inA++, undefined];
  while (inB < actual.to) yield [undefined, inB++];
}

function describeLone(bytes: Uint8Array): string {
  const text = printParts(describePacket(bytes, { naming: "fewest" }), describeValue);
  const shown = text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)}...` : text;
  return `${countBytes(bytes)}: ${shown}`;
}

function describePair(pair: Pair, a: Side, b: Side): PacketDifference {
  const [inA, inB] = pair;
  if (inA !== undefined && inB !== undefined) {
    return { ...numbersOf(pair), fields: fieldDifferences(a.view(inA), b.view(inB)), details: [] };
  }
  const bytes = inA === undefined ? b.packets.at(inB ?? 0) : a.packets.at(inA);
  return { ...numbersOf(pair), fields: [], details: [describeLone(bytes)] };
}

/** Compares the bytes of two captures' packets, in order. Timestamps do not count. */
export function diffCaptures(
  packetsA: PacketList,
  packetsB: PacketList,
  options: DiffOptions,
): Omit<Comparison, "a" | "b"> {
  const [a, b] = [new Side(packetsA, options), new Side(packetsB, options)];
  const agree = (inA: number, inB: number): boolean =>
    packetsA.equals(inA, packetsB, inB) || (!options.ignored.isEmpty && areAlike(a.view(inA), b.view(inB)));

  const differences: PacketDifference[] = [];
  let differing = 0;
  for (const gap of align(packetsA.count, packetsB.count, agree)) {
    for (const pair of pairsIn(gap, packetsA, packetsB)) {
      const [inA, inB] = pair;
      if (inA !== undefined && inB !== undefined && agree(inA, inB)) continue;
      if (differing++ < MOST_LISTED) differences.push(describePair(pair, a, b));
    }
  }
  return { packetsInA: packetsA.count, packetsInB: packetsB.count, differing, differences };
}
