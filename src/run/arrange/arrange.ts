// Settles what `unordered` and a choice of ports leave open. The result is judged like any other test, so
// nothing here can make a wrong packet pass.
import { present } from "../../base/invariant.js";
import type { PacketList } from "../../capture/packet-list.js";
import { likeness } from "../../packet/pattern.js";
import { outputsAreRight, type SortedOutputs } from "../outputs.js";
import type { Recording } from "../recording.js";
import { isLoose, type Expected, type Traffic } from "../traffic.js";
import { matchUp, type Wanted } from "./matching.js";
import { searchInOrder, type Group } from "./search.js";

const MOST_STRAYS_WEIGHED = 50;
const MOST_STRAYS_PAIRED = 1000;

type Pairing = readonly (number | undefined)[];

function inRow(row: readonly Wanted[]): Expected {
  function ask<Answer>(index: number, question: (source: Expected, index: number) => Answer): Answer {
    const wanted = present(row[index]);
    return question(wanted.source, wanted.index);
  }
  return {
    count: row.length,
    accepts: (index: number, packets: PacketList, packet: number) =>
      ask(index, (source, own) => source.accepts(own, packets, packet)),
    patternOf: (index) => ask(index, (source, own) => source.patternOf(own)),
    statementOf: (index) => ask(index, (source, own) => source.statementOf(own)),
    placeInStatement: (index) => ask(index, (source, own) => source.placeInStatement(own)),
  };
}

/** All that is expected of these ports, in file order. */
function groupsOf({ expected }: Traffic, ports: readonly number[]): Group[] {
  const all = ports.flatMap((port) => {
    const source = present(expected.get(port));
    return Array.from({ length: source.count }, (_, index) => {
      const { step, group, anyOf } = source.statementOf(index);
      return { source, index, ports: anyOf ?? [port], step, group };
    });
  });
  const groups: (typeof all)[] = [];
  for (const wanted of all.sort((one, other) => one.step - other.step)) {
    const last = groups.at(-1);
    if (wanted.group !== undefined && last?.[0]?.group === wanted.group) last.push(wanted);
    else groups.push([wanted]);
  }
  return groups;
}

/** The ports whose packets are not simply expected in file order. */
function loosePorts({ expected }: Traffic): number[] {
  const ports = new Set<number>();
  for (const source of expected.values()) {
    for (let index = 0; index < source.count; index++) {
      const statement = source.statementOf(index);
      if (isLoose(statement)) (statement.anyOf ?? [statement.port]).forEach((port) => ports.add(port));
    }
  }
  return [...ports];
}

/** Sends each packet to the port of its output, and orders those of a group as their outputs are ordered. */
function settle(traffic: Traffic, groups: readonly Group[], pairing: Pairing, recording: Recording): Traffic {
  const rows = new Map<number, Wanted[]>();
  let position = 0;
  for (const group of groups) {
    const paired = group.map((wanted) => ({
      wanted,
      output: pairing[position++] ?? Number.MAX_SAFE_INTEGER,
    }));
    for (const { wanted, output } of paired.sort((one, other) => one.output - other.output)) {
      for (const port of wanted.ports) rows.set(port, rows.get(port) ?? []);
      present(rows.get(recording.ports[output] ?? present(wanted.ports[0]))).push(wanted);
    }
  }
  const expected = new Map(traffic.expected);
  rows.forEach((row, port) => expected.set(port, inRow(row)));
  return { ...traffic, expected };
}

/** Gives the packets that found no output the likest of those that are left, so that their fields can be compared. */
function pairStrays(
  wanted: readonly Wanted[],
  found: Pairing,
  pool: readonly number[],
  recording: Recording,
) {
  const taken = new Set(found);
  const strays = pool.filter((output) => !taken.has(output)).slice(0, MOST_STRAYS_PAIRED);
  const unmet = wanted.flatMap((one, position) =>
    found[position] === undefined ? [{ ...one, position }] : [],
  );
  const pairs = unmet.slice(0, MOST_STRAYS_PAIRED).flatMap(({ source, index, ports, position }, rank) => {
    const pattern = source.patternOf(index);
    return strays
      .slice(Math.max(0, rank - MOST_STRAYS_WEIGHED), rank + MOST_STRAYS_WEIGHED)
      .filter((output) => ports.includes(present(recording.ports[output])))
      .map((output) => ({ position, output, score: likeness(pattern, recording.packets.at(output)) }));
  });
  const pairing = [...found];
  for (const { position, output } of pairs.sort((one, other) => other.score - one.score)) {
    if (pairing[position] !== undefined || taken.has(output)) continue;
    pairing[position] = output;
    taken.add(output);
  }
  return pairing;
}

/**
 * The traffic with one port and one place for every expected packet. If any such arrangement meets the outputs,
 * this one does. Otherwise it is one that explains the failure well.
 */
export function arrange(traffic: Traffic, recording: Recording, outputs: SortedOutputs): Traffic {
  const { byPort } = outputs;
  const ports = loosePorts(traffic);
  const groups = groupsOf(traffic, ports);
  const wanted = groups.flat();
  const pool = ports.flatMap((port) => [...(byPort.get(port) ?? [])]).sort((one, other) => one - other);
  const found = matchUp(wanted, pool, recording);
  if (pool.length !== wanted.length || found.includes(undefined)) {
    return settle(traffic, groups, pairStrays(wanted, found, pool, recording), recording);
  }

  // The right packets left. That matching paid no heed to order, but mostly has it right.
  const likely = settle(traffic, groups, found, recording);
  const own = new Map([...likely.expected].filter(([port]) => ports.includes(port)));
  if (outputsAreRight({ ...likely, expected: own }, recording, { byPort, forbidden: [] }, true))
    return likely;
  const inOrder = searchInOrder(groups, ports, byPort, recording);
  return inOrder === undefined ? likely : settle(traffic, groups, inOrder, recording);
}
