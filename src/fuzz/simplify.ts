// The ways in which a scenario can be made smaller or plainer.
import { isDeepStrictEqual } from "node:util";
import { readBits, writeBits } from "../base/bits.js";
import { present } from "../base/invariant.js";
import { derivedFields } from "../packet/derive.js";
import { overlap, type BitRange } from "../packet/layout.js";
import { positionsIn, type PlacedHeader } from "../packet/placed.js";
import type { Runner } from "./judging/runner.js";
import { dissectStep, type Trail } from "./judging/trail.js";
import { rangeOf, writeDerived, type Dissection } from "./scenarios/headers.js";
import { narrowest, widest } from "./scenarios/matches.js";
import {
  withSetting,
  withStep,
  type Entry,
  type Packet,
  type Scenario,
  type Setting,
} from "./scenarios/scenario.js";
import { fieldGene, genesOfSettings, genesOfStep, type Gene } from "./search/genes.js";
import { runRepaired } from "./search/repair.js";

/** Makes one candidate, when it is wanted. */
export type Move = () => Scenario;

/** Beyond this many, packets are only left out, and not made plainer one by one. */
const MOST_PACKETS_IN_DETAIL = 12;

/** Without a half, a quarter and so on, down to without each one. */
function omissions<Item>(items: readonly Item[], fewest: number): (() => Item[])[] {
  const moves: (() => Item[])[] = [];
  for (let size = items.length - fewest; size > 0; size >>= 1) {
    for (let start = 0; start + size <= items.length; start += size)
      moves.push(() => items.toSpliced(start, size));
  }
  return moves;
}

/** The packet without one header. The one before it takes over its last field, which often names the next. */
function withoutHeader(bytes: Uint8Array, headers: readonly PlacedHeader[], index: number): Uint8Array {
  const header = present(headers[index]);
  const shorter = Uint8Array.from([...bytes.subarray(0, header.start), ...bytes.subarray(header.end)]);
  const [from, to] = [header, present(headers[index - 1])].map((placed) => positionsIn(placed).at(-1));
  if (from && from.width === to?.width)
    writeBits(shorter, to.offset, to.width, readBits(bytes, from.offset, from.width));
  return shorter;
}

/** With one member alone, or with zeros for the arguments of the others. */
function smallerGroups({ alternatives, ...alone }: Entry): Entry[] {
  if (alternatives === undefined) return [];
  const cleared = alternatives.flatMap((member, index) =>
    member.args.map((_, position) =>
      alternatives.with(index, { ...member, args: member.args.with(position, 0n) }),
    ),
  );
  return [
    ...[alone.action, ...alternatives].map((action) => ({ ...alone, action })),
    ...cleared.map((plainer) => ({ ...alone, alternatives: plainer })),
  ];
}

class Simplifier {
  private readonly scenario: Scenario;
  private readonly packets: { index: number; packet: Packet; dissection: Dissection }[];
  private readonly genes: readonly Gene[];

  constructor(
    private readonly runner: Runner,
    private readonly trail: Trail,
  ) {
    const { scenario } = trail;
    const { pipeline } = runner.subject;
    this.scenario = scenario;
    this.packets = scenario.steps.flatMap((packet, index) => {
      const dissection = dissectStep(trail, index);
      return packet.kind === "packet" && dissection !== undefined ? [{ index, packet, dissection }] : [];
    });
    this.genes = this.inDetail().flatMap(({ index }) => genesOfStep(trail, index, pipeline));
  }

  moves(): Move[] {
    const { settings, steps } = this.scenario;
    return [
      ...omissions(steps, 1).map((fewer) => () => ({ settings, steps: fewer() })),
      ...omissions(settings, 0).flatMap((fewer) =>
        this.asItIsAndRepaired(() => ({ settings: fewer(), steps })),
      ),
      ...this.inDetail().flatMap(({ index, packet, dissection }) => this.shorter(index, packet, dissection)),
      ...this.plainerTogether(),
      ...this.inDetail().flatMap(({ index, packet, dissection }) => this.plainer(index, packet, dissection)),
      ...this.plainerSettings(),
      ...steps.flatMap((step, index) =>
        step.kind === "pause" ? this.shorterPause(index, step.microseconds) : [],
      ),
    ];
  }

  private inDetail() {
    return this.packets.slice(-MOST_PACKETS_IN_DETAIL);
  }

  private asItIsAndRepaired(move: Move): Move[] {
    const record = (edited: Scenario) => this.runner.record(edited);
    return [move, () => runRepaired(record, this.trail, move(), { genes: this.genes }).trail.scenario];
  }

  private shorter(index: number, packet: Packet, { headers, end }: Dissection): Move[] {
    const { bytes } = packet;
    const replacing = (shorter: () => Uint8Array) => () =>
      withStep(this.scenario, index, { ...packet, bytes: shorter() });
    const spare = bytes.length - end;
    const lengths = [...headers.map((header) => header.end), end];
    for (let cut = spare >> 1; cut > 0; cut >>= 1) lengths.push(bytes.length - cut);
    return [
      ...headers.slice(1).map((_, position) => replacing(() => withoutHeader(bytes, headers, position + 1))),
      ...lengths.map((length) => replacing(() => Uint8Array.from(bytes.subarray(0, Math.max(length, 1))))),
      replacing(() => Uint8Array.from(bytes).fill(0, end)),
    ];
  }

  /** Packets that meet in a register have to change as one. */
  private plainerTogether(): Move[] {
    const { packets, scenario } = this;
    if (packets.length < 2) return [];
    const inAll = (edit: (packet: Packet) => Packet) => (): Scenario => ({
      ...scenario,
      steps: scenario.steps.map((step) => (step.kind === "packet" ? edit(step) : step)),
    });
    const cleared =
      ({ offset, width }: BitRange) =>
      (packet: Packet) => {
        const bytes = Uint8Array.from(packet.bytes);
        writeBits(bytes, offset, width, 0n);
        return { ...packet, bytes };
      };
    const { dissection } = present(packets.at(-1));
    const derived = derivedFields(dissection.headers).map(rangeOf);
    const free = dissection.fields.filter((field) => !derived.some((range) => overlap(range, field)));
    const edits = [
      (packet: Packet) => ({ ...packet, port: 0 }),
      (packet: Packet) => ({
        ...packet,
        bytes: Uint8Array.from(packet.bytes.subarray(0, Math.max(dissection.end, 1))),
      }),
      ...free.map(cleared),
    ];
    return edits.flatMap((edit) => this.asItIsAndRepaired(inAll(edit)));
  }

  /** A plain field holds what a test gives it by leaving it out. */
  private plainer(index: number, packet: Packet, dissection: Dissection): Move[] {
    const { scenario } = this;
    const derived = derivedFields(dissection.headers);
    const free = dissection.fields.filter((field) => !derived.some((one) => overlap(rangeOf(one), field)));
    const moves: Move[] = [
      () => withStep(scenario, index, { ...packet, port: 0 }),
      ...free.flatMap((field) => this.lower(fieldGene(index, field, dissection))),
      ...dissection.fields
        .filter((field) => !free.includes(field))
        .map((field) => () => {
          const bytes = Uint8Array.from(packet.bytes);
          writeBits(bytes, field.offset, field.width, 0n);
          for (const one of derived) if (overlap(rangeOf(one), field)) writeDerived(bytes, one);
          dissection.mend(bytes, field);
          return withStep(scenario, index, { ...packet, bytes });
        }),
    ];
    return moves.flatMap((move) => this.asItIsAndRepaired(move));
  }

  private lower(gene: Gene): Move[] {
    const { scenario } = this;
    return [0n, 1n].map((value) => () => (gene.get(scenario) > value ? gene.set(scenario, value) : scenario));
  }

  private plainerSettings(): Move[] {
    const { scenario } = this;
    const lowered = genesOfSettings(scenario, this.runner.subject.pipeline).flatMap((gene) =>
      this.lower(gene),
    );
    const reshaped = scenario.settings.flatMap((setting, index) =>
      this.plainerThan(setting).map((plainer) => () => withSetting(scenario, index, plainer)),
    );
    return [...lowered.flatMap((move) => this.asItIsAndRepaired(move)), ...reshaped];
  }

  private plainerThan(setting: Setting): Setting[] {
    if (setting.kind === "entry") return [...smallerGroups(setting), ...this.plainerEntries(setting)];
    if (setting.kind === "session") return [{ kind: "session", id: setting.id, port: setting.port }];
    return setting.kind === "group"
      ? omissions(setting.ports, 1).map((fewer) => ({ ...setting, ports: fewer() }))
      : [];
  }

  /** A match that takes everything is the plainest, and next comes one that takes only the packet's value. */
  private plainerEntries(entry: Entry): Entry[] {
    const hit = this.trail.events.find(
      (event) => event.kind === "lookup" && event.entry?.match === entry.match,
    );
    if (hit?.kind !== "lookup") return [];
    const rematched = hit.site.table.keys.flatMap((key, position) => {
      const anything = widest(key);
      const isWidest = isDeepStrictEqual(anything, entry.match[position]);
      const choices =
        anything === undefined || isWidest ? [] : [anything, narrowest(key, present(hit.key[position]))];
      return choices.map((match) => ({ ...entry, match: entry.match.with(position, match) }));
    });
    const isLowestTaken = this.scenario.settings.some(
      (other) => other.kind === "entry" && other.table === entry.table && other.priority === 1,
    );
    const priority = entry.priority > 1 && !isLowestTaken ? 1 : entry.priority;
    return [{ ...entry, priority }, ...rematched];
  }

  private shorterPause(index: number, microseconds: number): Move[] {
    const round = [1, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9].map((value) => Math.min(value, microseconds));
    return round.map((value) => () => withStep(this.scenario, index, { kind: "pause", microseconds: value }));
  }
}

/** The boldest come first. A move may give the scenario as it is. */
export function simplifications(runner: Runner, scenario: Scenario): Move[] {
  return new Simplifier(runner, runner.record(scenario)).moves();
}
