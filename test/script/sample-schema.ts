import { present } from "../../src/base/invariant.js";
import { InputError } from "../../src/base/diagnostics.js";
import type { MatchKind } from "../../src/ir/match.js";
import type { Action, Table, TableAction } from "../../src/ir/program.js";
import type { Schema } from "../../src/ir/resources.js";
import { bits } from "../../src/ir/types.js";
import { parseScript } from "../../src/script/read-script.js";
import { resolveScript } from "../../src/script/resolve-script.js";

// Only what the control plane reads of a program is filled in.

const span = { source: { path: "sample.p4", text: "" }, line: 1, column: 1, length: 1 };

function named(name: string) {
  return { name, annotations: [], span };
}

function action(name: string, widths: Record<string, number> = {}, scope = "anywhere"): TableAction {
  const data = Object.entries(widths).map(([field, width]) => ({
    ...named(field),
    variable: { type: bits(width) },
  }));
  return { action: { ...named(name), data } as unknown as Action, scope } as TableAction;
}

const ACTIONS = [
  action("in.ip_fwd", { mac: 48, port: 9 }),
  action("in.drop"),
  action("NoAction", {}, "defaultOnly"),
];

function table(name: string, keys: [string, MatchKind, number, bigint?][]): Table {
  const fields = keys.map(([key, matchKind, width, mask]) => ({
    ...named(key),
    matchKind,
    mask,
    value: { type: bits(width) },
  }));
  return { ...named(name), keys: fields, actions: ACTIONS } as unknown as Table;
}

const routes = table("in.routes", [["hdr.ip.dst", "lpm", 32]]);
const ecmp = table("in.ecmp", [["meta.id", "exact", 8]]);
const plain = table("in.plain", [["meta.id", "exact", 8]]);

export const SCHEMA = {
  program: {
    tables: [
      routes,
      ecmp,
      plain,
      table("in.acl", [
        ["hdr.eth.type", "ternary", 16],
        ["hdr.tcp.port", "range", 16],
      ]),
      table("in.tags", [
        ["hdr.tag[0].id", "exact", 12],
        ["hdr.tag[1].id", "exact", 12],
        ["hdr.h.$valid$", "exact", 1],
      ]),
      table("in.odd", [["meta.vrf", "lpm", 10]]),
      table("in.masked", [["meta.id & 15", "exact", 8, 15n]]),
      table("in.last", []),
      table("out.last", []),
    ],
    valueSets: [{ ...named("p.types"), fields: [{ name: "type", width: 16, matchKind: "exact" }] }],
  },
  resources: {
    counters: [
      { ...named("in.hits"), extent: { table: routes }, unit: "both" },
      { ...named("in.ports"), extent: { size: 4 }, unit: "both" },
    ],
    meters: [{ ...named("in.rate"), extent: { size: 4 }, unit: "bytes" }],
    registers: [{ ...named("in.seen"), size: 4, width: 8 }],
    profiles: [
      { ...named("in.paths"), size: 8, tables: [ecmp], selector: { algorithm: "crc16", outputWidth: 8 } },
      { ...named("in.hops"), size: 8, tables: [plain] },
    ],
    hashes: [
      { ...named("calc"), algorithm: "crc16_custom" },
      { ...named("rss"), algorithm: "toeplitz" },
    ],
    portWidth: 9,
  },
} as unknown as Schema;

export function resolve(text: string) {
  const { tests, warnings } = resolveScript(parseScript({ path: "dir/t.stf", text }), SCHEMA);
  return { test: present(tests[0]), tests, warnings };
}

export function operationOf(text: string) {
  const step = resolve(text).test.steps.at(-1);
  if (step?.kind !== "control") throw new Error(`'${text}' is no control step`);
  return step.operation;
}

/** Each error as "LINE:COLUMN message (hint)". */
export function errorsOf(work: () => unknown): string[] {
  try {
    work();
    return [];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.diagnostics.map(
      ({ line, column, message, hint }) =>
        `${line}:${column} ${message}${hint === undefined ? "" : ` (${hint})`}`,
    );
  }
}
