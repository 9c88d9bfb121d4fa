import fc from "fast-check";
import { Refusal } from "../base/diagnostics.js";
import { Catalog, type TableInfo } from "../control/catalog.js";
import { exactMatch, prefixMatch, rangeMatch, ternaryMatch, type KeyField } from "../control/matches.js";
import type { ActionChoice } from "../control/operations.js";
import * as drawn from "../fuzz/arbitraries.js";
import { Runner } from "../fuzz/judging/runner.js";
import { operationsOf, type Entry as DrawnEntry, type Setting } from "../fuzz/scenarios/scenario.js";
import { subjectOf } from "../fuzz/subject.js";
import type { FieldMatch } from "../ir/match.js";
import type { Action } from "../ir/program.js";
import { widthOf, type Type } from "../ir/types.js";
import { printOperation } from "../script/print-operation.js";
import { publicError } from "./boundary.js";
import { publicEntry } from "./entries.js";
import { pipelineOf } from "./program.js";
import type { Entry, Packet, Program } from "./types.js";

/** What to set on a fresh switch, and packets that meet it. */
export interface Scenario {
  /** For `addEntry(entry.table, entry)`. */
  readonly entries: readonly (Entry & { readonly table: string })[];
  /** For `execute`: default actions, action profiles, multicast groups and all else, as STF. */
  readonly setup: string;
  readonly packets: readonly Packet[];
}

const MOST_PRIORITY = 9_999;
const runners = new WeakMap<Program, Runner>();

function runnerOf(program: Program): Runner {
  const runner = runners.get(program) ?? new Runner(subjectOf(pipelineOf(program)));
  runners.set(program, runner);
  return runner;
}

function withPublicErrors<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw publicError(error);
  }
}

function publicPacket({ port, bytes }: Packet): Packet {
  return { port, bytes: Uint8Array.from(bytes) };
}

function entryOf(table: TableInfo, entry: Pick<DrawnEntry, "match" | "priority" | "action">): Entry {
  const { action } = entry;
  return { ...publicEntry(table, { ...entry, handle: 0, effect: action }), action: action.action };
}

function matches(key: KeyField): fc.Arbitrary<FieldMatch> {
  const value = fc.bigInt({ min: 0n, max: key.max });
  switch (key.matchKind) {
    case "exact":
      return value.map((one) => exactMatch(key, one));
    case "lpm":
      return fc.tuple(fc.nat(key.width), value).map(([length, one]) => prefixMatch(key, one, length));
    case "range":
      return fc.tuple(value, value).map(([a, b]) => (a < b ? rangeMatch(key, a, b) : rangeMatch(key, b, a)));
    default: {
      const mask = key.matchKind === "optional" ? fc.constantFrom(0n, key.max) : value;
      return fc.tuple(mask, value).map(([bits, one]) => ternaryMatch(key, one, bits));
    }
  }
}

function values(type: Type): fc.Arbitrary<bigint> {
  const count = type.kind === "enum" ? BigInt(type.members.length) : 1n << BigInt(widthOf(type));
  return fc.bigInt({ min: 0n, max: count - 1n });
}

function calls({ name, data }: Action): fc.Arbitrary<ActionChoice> {
  const args = fc.tuple(...data.map(({ variable }) => values(variable.type)));
  return args.map((all) => ({ kind: "action", action: name, args: all }));
}

/** Packets that follow the program's parser, mostly with right lengths and checksums. */
export function packets(program: Program): fc.Arbitrary<Packet> {
  return withPublicErrors(() => drawn.packets(runnerOf(program)).map(publicPacket));
}

/** Valid entries of one table. Two of them may have the same key. */
export function entries(program: Program, table: string): fc.Arbitrary<Entry> {
  return withPublicErrors(() => {
    const { pipeline, vocabulary } = runnerOf(program).subject;
    const info = new Catalog(pipeline).tables.find(table).requireKeys().requireDirect();
    const actions = vocabulary.tables.get(info.table)?.forEntries ?? [];
    if (actions.length === 0) throw new Refusal(`table '${info.name}' takes no entries`);
    const parts = fc.record({
      match: fc.tuple(...info.keys.items.map(matches)),
      priority: info.needsPriority ? fc.integer({ min: 1, max: MOST_PRIORITY }) : fc.constant(0),
      action: fc.oneof({ withCrossShrink: true }, ...actions.map(calls)),
    });
    return parts.map((entry) => entryOf(info, entry));
  });
}

/** Settings that a switch accepts together, with packets that meet them. */
export function scenarios(program: Program): fc.Arbitrary<Scenario> {
  return withPublicErrors(() => {
    const runner = runnerOf(program);
    const { pipeline } = runner.subject;
    const catalog = new Catalog(pipeline);
    const isPlainEntry = (setting: Setting): setting is DrawnEntry =>
      setting.kind === "entry" && catalog.tables.find(setting.table).profile === undefined;

    return drawn.scenarios(runner).map(({ settings, steps }) => {
      const others = settings.filter((setting) => !isPlainEntry(setting));
      const lines = operationsOf(others, pipeline).map((operation) => printOperation(operation, catalog));
      return {
        entries: settings
          .filter(isPlainEntry)
          .map((entry) => ({ table: entry.table, ...entryOf(catalog.tables.find(entry.table), entry) })),
        setup: lines.join("\n"),
        packets: steps.filter((step) => step.kind === "packet").map(publicPacket),
      };
    });
  });
}
