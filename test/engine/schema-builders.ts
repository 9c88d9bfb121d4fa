// Small pieces of IR for tests of the run-time state, which needs no front end.
import type { Span } from "../../src/base/source.js";
import type { MatchKind } from "../../src/ir/match.js";
import type { Action, Named, Program, Table, TableAction, TableKey } from "../../src/ir/program.js";
import type { Resources, Schema } from "../../src/ir/resources.js";
import { bits } from "../../src/ir/types.js";

export const SPAN: Span = { source: { path: "switch.p4", text: "" }, line: 7, column: 1, length: 1 };

export function named(name: string): Named {
  return { name, annotations: [], span: SPAN };
}

export function action(name: string, ...widths: number[]): Action {
  const data = widths.map((width, index) => ({
    ...named(`p${index}`),
    variable: { name: `p${index}`, type: bits(width), span: SPAN },
  }));
  return { ...named(name), kind: "action", parameters: [], data, body: {} as Action["body"] };
}

export function listed(action: Action, scope: TableAction["scope"] = "anywhere"): TableAction {
  return { action, args: [], scope, annotations: [] };
}

export function key(matchKind: MatchKind, width: number, mask?: bigint): TableKey {
  return { ...named("k"), matchKind, mask, value: { kind: "default", type: bits(width), span: SPAN } };
}

export const FORWARD = action("forward", 9);
export const DROP = action("drop");

export function table(name: string, parts: Partial<Table> = {}): Table {
  return {
    ...named(name),
    keys: [key("exact", 8)],
    selectorKeys: [],
    actions: [listed(FORWARD), listed(DROP)],
    defaultIsConst: false,
    entries: [],
    entriesAreConst: false,
    properties: new Map(),
    ...parts,
  };
}

export function schema(program: Partial<Program>, resources: Partial<Resources> = {}): Schema {
  const empty = { blocks: new Map(), tables: [], externs: [], valueSets: [], errors: [] };
  return {
    program: { packageName: "V1Switch", span: SPAN, ...empty, ...program },
    resources: {
      counters: [],
      meters: [],
      registers: [],
      profiles: [],
      hashes: [],
      portWidth: 9,
      ...resources,
    },
  };
}
