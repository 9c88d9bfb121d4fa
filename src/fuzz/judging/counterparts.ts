import { rowWidth } from "../../base/bits.js";
import { warningAt, type Diagnostic } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import type { Span } from "../../base/source.js";
import type { ActionChoice } from "../../control/operations.js";
import type { CellArray } from "../../engine/runtime/probe.js";
import { lastWord } from "../../ir/print.js";
import type { Action, Named, Table, TableAction, TableKey } from "../../ir/program.js";
import type { Schema } from "../../ir/resources.js";
import { widthOf } from "../../ir/types.js";
import type { Setting } from "../scenarios/scenario.js";
import type { Permissions } from "../scenarios/vocabulary.js";

/** For each of the other's keys or parameters, its position among ours. */
type Order = readonly number[];

interface TablePair {
  readonly name: string;
  readonly keys: Order;
  readonly actions: ReadonlyMap<string, { readonly name: string; readonly args: Order }>;
}

interface ArrayPair {
  readonly ours: CellArray;
  readonly theirs: CellArray;
  /** How many cells both have. */
  readonly size: number;
}

interface ArrayShape extends CellArray {
  readonly span: Span;
  /** A direct counter has none. */
  readonly size: number | undefined;
  readonly width?: number;
}

/** The item of the same name, or else the only one whose name ends in the same word. */
function namesake<Item>(
  name: string,
  items: readonly Item[],
  nameOf: (item: Item) => string,
): Item | undefined {
  const alike = items.filter((item) => lastWord(nameOf(item)) === lastWord(name));
  return items.find((item) => nameOf(item) === name) ?? (alike.length === 1 ? alike[0] : undefined);
}

/** Pairs by name if the names are the same, and else by position. Paired items must have one shape. */
function orderOf<Item extends Named>(
  ours: readonly Item[],
  theirs: readonly Item[],
  shapeOf: (item: Item) => string,
) {
  if (ours.length !== theirs.length) return undefined;
  const byName = theirs.map(({ name }) => ours.findIndex((item) => item.name === name));
  const areNamedAlike = !byName.includes(-1) && new Set(byName).size === ours.length;
  const order = areNamedAlike ? byName : theirs.map((_, index) => index);
  return theirs.every((item, index) => shapeOf(item) === shapeOf(present(ours[present(order[index])])))
    ? order
    : undefined;
}

function shapeOfKey({ matchKind, value }: TableKey): string {
  return `${matchKind === "optional" ? "ternary" : matchKind} ${widthOf(value.type)}`;
}

function reorder<Item>(items: readonly Item[], order: Order): Item[] {
  return order.map((index) => present(items[index]));
}

function arraysOf({ resources }: Schema): ArrayShape[] {
  const counters = resources.counters.map(({ name, span, extent }): ArrayShape => {
    return { kind: "counter", name, span, size: "size" in extent ? extent.size : undefined };
  });
  const registers = resources.registers.map(({ name, span, size, width }): ArrayShape => {
    return { kind: "register", name, span, size, width };
  });
  return [...counters, ...registers];
}

function lackOf({ name, span }: Pick<Named, "name" | "span">, hint: string): Diagnostic {
  return warningAt(span, `the other program has no '${name}' of the same shape`, hint);
}

/** What the control plane can set alike in two programs, and under which names in the other one. */
export class Counterparts implements Permissions {
  readonly replication = true;
  /** One for each table, action, value set or meter that scenarios cannot set. */
  readonly unset: Diagnostic[] = [];
  /** One for each array that is not compared, or not in full. */
  readonly uncompared: Diagnostic[] = [];
  private readonly tables = new Map<string, TablePair>();
  private readonly names = new Map<string, string>();
  /** By either program's name. */
  private readonly arrayPairs = new Map<string, ArrayPair>();

  constructor(ours: Schema, theirs: Schema) {
    const unpaired = new Set(theirs.program.tables);
    for (const table of ours.program.tables) {
      const twin = namesake(table.name, theirs.program.tables, ({ name }) => name);
      const keys = twin && orderOf(table.keys, twin.keys, shapeOfKey);
      if (twin) unpaired.delete(twin);
      if (twin && keys)
        this.tables.set(table.name, { name: twin.name, keys, actions: this.pairActions(table, twin) });
      else this.warnOfTable(table);
    }
    for (const table of unpaired) this.warnOfTable(table);
    this.pairNamed(ours.program.valueSets, theirs.program.valueSets, ({ fields }) => [rowWidth(fields)]);
    this.pairNamed(ours.resources.meters, theirs.resources.meters, () => []);
    this.pairArrays(arraysOf(ours), arraysOf(theirs));
  }

  table({ name }: Table): boolean {
    return this.tables.has(name);
  }

  action(table: Table, { name }: Action): boolean {
    return this.tables.get(table.name)?.actions.has(name) === true;
  }

  named({ name }: Named): boolean {
    return this.names.has(name);
  }

  /** Our array and the other's, given either. */
  arrays({ name }: CellArray): ArrayPair | undefined {
    return this.arrayPairs.get(name);
  }

  /** The setting in the other program's names, if it has them. */
  translate(setting: Setting): Setting | undefined {
    if (setting.kind === "group" || setting.kind === "session") return setting;
    if ("name" in setting) {
      const name = this.names.get(setting.name);
      return name === undefined ? undefined : { ...setting, name };
    }
    const pair = this.tables.get(setting.table);
    const calls = [setting.action, ...((setting.kind === "entry" && setting.alternatives) || [])];
    if (pair === undefined || !calls.every(({ action }) => pair.actions.has(action))) return undefined;
    const call = ({ action, args }: ActionChoice): ActionChoice => {
      const twin = present(pair.actions.get(action));
      return { kind: "action", action: twin.name, args: reorder(args, twin.args) };
    };
    const common = { table: pair.name, action: call(setting.action) };
    if (setting.kind === "default") return { ...setting, ...common };
    return {
      ...setting,
      ...common,
      match: reorder(setting.match, pair.keys),
      alternatives: setting.alternatives?.map(call),
    };
  }

  private pairActions(table: Table, twin: Table): TablePair["actions"] {
    const pairs = new Map<string, { name: string; args: Order }>();
    for (const { action, scope } of table.actions) {
      const other = namesake<TableAction>(action.name, twin.actions, (use) => use.action.name)?.action;
      const args = other && orderOf(action.data, other.data, ({ variable }) => `${widthOf(variable.type)}`);
      if (other && args) pairs.set(action.name, { name: other.name, args });
      else if (scope !== "defaultOnly") {
        const message = `action '${action.name}' of table '${table.name}' has no like in the other program`;
        this.unset.push(warningAt(table.span, message, "no entry is given this action"));
      }
    }
    return pairs;
  }

  private pairNamed<Item extends Named>(
    ours: readonly Item[],
    theirs: readonly Item[],
    shapeOf: (item: Item) => unknown[],
  ) {
    for (const item of ours) {
      const twin = namesake(item.name, theirs, ({ name }) => name);
      if (twin && shapeOf(twin).join() === shapeOf(item).join()) this.names.set(item.name, twin.name);
      else this.unset.push(lackOf(item, "it is not set"));
    }
  }

  private pairArrays(ours: readonly ArrayShape[], theirs: readonly ArrayShape[]): void {
    const unpaired = new Set([...ours, ...theirs]);
    for (const array of ours) {
      const alike = theirs.filter(({ kind, width }) => kind === array.kind && width === array.width);
      const free = alike.filter(({ name }) => name === array.name || !ours.some((own) => own.name === name));
      const twin = namesake(array.name, free, ({ name }) => name);
      if (twin === undefined || (array.size === undefined) !== (twin.size === undefined)) continue;
      unpaired.delete(array);
      unpaired.delete(twin);
      const size = Math.min(array.size ?? 0, twin.size ?? 0);
      for (const { name } of [array, twin]) this.arrayPairs.set(name, { ours: array, theirs: twin, size });
      if (array.size === twin.size) continue;
      const message = `'${array.name}' has the size ${array.size}, but ${twin.size} in the other program`;
      this.uncompared.push(warningAt(array.span, message, "only the cells that both have are compared"));
    }
    for (const array of unpaired) this.uncompared.push(lackOf(array, "it is not compared"));
  }

  /** A compiler makes tables without keys of its own, and they take no entries. */
  private warnOfTable({ name, span, keys, entriesAreConst }: Table): void {
    if (keys.length === 0 || entriesAreConst) return;
    const message = `the other program has no table '${name}' with the same keys`;
    this.unset.push(warningAt(span, message, "it is given no entries"));
  }
}
