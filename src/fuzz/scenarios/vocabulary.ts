import type { ActionChoice, MeterRate } from "../../control/operations.js";
import { needsPriority } from "../../ir/match.js";
import type { Action, Table, ValueSet } from "../../ir/program.js";
import type { MeterSpec, Schema } from "../../ir/resources.js";
import { widthOf, type Type } from "../../ir/types.js";
import { walk } from "../../ir/walk.js";
import type { Dice } from "./dice.js";
import { matchesFor } from "./matches.js";
import { FIRST_SESSION_GROUP, type Entry, type Setting } from "./scenario.js";

/** Which parts of a program scenarios may set. */
export interface Permissions {
  table(table: Table): boolean;
  action(table: Table, action: Action): boolean;
  named(object: ValueSet | MeterSpec): boolean;
  readonly replication: boolean;
}

export const EVERYTHING: Permissions = {
  table: () => true,
  action: () => true,
  named: () => true,
  replication: true,
};
export const NOTHING: Permissions = {
  table: () => false,
  action: () => false,
  named: () => false,
  replication: false,
};

interface TableChoices {
  readonly forEntries: readonly Action[];
  readonly forDefault: readonly Action[];
  readonly hasSelector: boolean;
}

const COMMON_PORTS = 4;
/** Every dialect can write the priorities up to this. */
const MOST_PRIORITY = 9_999;

function constantsByWidth({ program }: Schema): Map<number, bigint[]> {
  const found = new Map<number, Set<bigint>>();
  walk(program.blocks.values(), {
    expression(expression) {
      if (expression.kind !== "constant") return;
      const width = widthOf(expression.type);
      found.set(width, (found.get(width) ?? new Set<bigint>()).add(BigInt.asUintN(width, expression.value)));
    },
  });
  return new Map([...found].map(([width, values]) => [width, [...values]]));
}

/** Makes the valid settings of one program. */
export class Vocabulary {
  readonly tables = new Map<Table, TableChoices>();
  readonly valueSets: readonly ValueSet[];
  readonly meters: readonly MeterSpec[];
  private readonly constants: ReadonlyMap<number, readonly bigint[]>;

  constructor(
    readonly schema: Schema,
    readonly permissions: Permissions = EVERYTHING,
  ) {
    const { program, resources } = schema;
    for (const table of program.tables.filter((candidate) => permissions.table(candidate))) {
      const allowed = table.actions.filter(({ action }) => permissions.action(table, action));
      const without = (scope: string) =>
        allowed.filter((use) => use.scope !== scope).map(({ action }) => action);
      this.tables.set(table, {
        forEntries: table.entriesAreConst || table.keys.length === 0 ? [] : without("defaultOnly"),
        forDefault: table.defaultIsConst ? [] : without("tableOnly"),
        hasSelector: resources.profiles.some(({ tables, selector }) => selector && tables.includes(table)),
      });
    }
    this.valueSets = program.valueSets.filter((valueSet) => permissions.named(valueSet));
    this.meters = resources.meters.filter((meter) => permissions.named(meter));
    this.constants = constantsByWidth(schema);
  }

  /** Now and then, a constant of the program. */
  value(dice: Dice, width: number): bigint {
    return (dice.oneIn(5) ? dice.pick(this.constants.get(width) ?? []) : undefined) ?? dice.value(width);
  }

  port(dice: Dice): number {
    return dice.oneIn(8) ? Number(dice.value(this.schema.resources.portWidth)) : dice.below(COMMON_PORTS);
  }

  call(dice: Dice, { name, data }: Action): ActionChoice {
    return {
      kind: "action",
      action: name,
      args: data.map(({ variable }) => this.valueOf(dice, variable.type)),
    };
  }

  /** An entry that takes these key values, or else some others. */
  entry(dice: Dice, table: Table, key?: readonly bigint[], action?: Action): Entry | undefined {
    const { forEntries = [], hasSelector } = this.tables.get(table) ?? {};
    const chosen = action ?? dice.pick(forEntries);
    if (chosen === undefined) return undefined;
    const values = key ?? table.keys.map(({ value, mask }) => this.valueOf(dice, value.type) & (mask ?? -1n));
    const entry: Entry = {
      kind: "entry",
      table: table.name,
      match: matchesFor(dice, table, values),
      priority: needsPriority(table.keys) ? 1 + dice.below(MOST_PRIORITY) : 0,
      action: this.call(dice, chosen),
    };
    if (!hasSelector || !dice.oneIn(3)) return entry;
    return { ...entry, alternatives: [this.call(dice, dice.pick(forEntries) ?? chosen)] };
  }

  defaultAction(dice: Dice, table: Table, action?: Action): Setting | undefined {
    const chosen = action ?? dice.pick(this.tables.get(table)?.forDefault ?? []);
    return chosen && { kind: "default", table: table.name, action: this.call(dice, chosen) };
  }

  replication(dice: Dice, kind: "group" | "session", id: number): Setting | undefined {
    if (!this.permissions.replication || (kind === "session" && id >= FIRST_SESSION_GROUP)) return undefined;
    if (kind === "session")
      return { kind, id, port: dice.below(COMMON_PORTS), ...(dice.oneIn(3) && { rid: dice.below(3) }) };
    const ports = new Set(Array.from({ length: 1 + dice.below(3) }, () => dice.below(COMMON_PORTS)));
    return { kind, id, rid: dice.below(3), ports: [...ports].sort() };
  }

  member(valueSet: ValueSet, key: readonly bigint[]): Setting | undefined {
    if (!this.valueSets.includes(valueSet)) return undefined;
    const value = valueSet.fields.reduce(
      (row, { width }, index) => (row << BigInt(width)) | (key[index] ?? 0n),
      0n,
    );
    return { kind: "valueSet", name: valueSet.name, value };
  }

  /** Rates so low that a few packets change the colour. */
  meter(dice: Dice): Setting | undefined {
    const meter = dice.pick(this.meters);
    if (meter === undefined) return undefined;
    const scale = meter.unit === "bytes" ? 128 : 1;
    const rate = (unitsPerMicrosecond: number): MeterRate => ({
      unitsPerMicrosecond,
      burst: scale * dice.below(3),
    });
    return { kind: "meter", name: meter.name, rates: [rate(0.001), rate(0.002)] };
  }

  private valueOf(dice: Dice, type: Type): bigint {
    return type.kind === "enum" ? BigInt(dice.below(type.members.length)) : this.value(dice, widthOf(type));
  }
}
