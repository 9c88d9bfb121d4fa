import { locationOf, type Location } from "../../base/source.js";
import { present } from "../../base/invariant.js";
import type { Table } from "../../ir/program.js";
import { widthOf, type Type } from "../../ir/types.js";
import { joinName, leavesOf, type Layout } from "../layout.js";
import type { BoundAction, MatchTable, TableEntry } from "../tables/match-table.js";
import type { TraceStep } from "../trace.js";
import type { Memory } from "./memory.js";

function describeAction(table: Table, bound: BoundAction): Extract<TraceStep, { kind: "table" }>["action"] {
  const { action } = present(table.actions[bound.actionIndex]);
  const args = action.data.map(({ name, variable }, index) => ({
    name,
    width: widthOf(variable.type),
    value: BigInt(present(bound.args[index])),
  }));
  return { name: action.name, args };
}

/** Turns what traced code reports into the steps of a journey. */
export class Tracer {
  /** The journey that is being written. */
  steps: TraceStep[] = [];

  constructor(
    private readonly layout: Layout,
    private readonly memory: Memory,
  ) {}

  add(step: TraceStep): void {
    this.steps.push(step);
  }

  table(table: Table, state: MatchTable, keys: bigint[], entry?: TableEntry, action?: BoundAction): void {
    this.add({
      kind: "table",
      name: table.name,
      key: table.keys.map(({ name, value }, index) => ({
        name,
        width: widthOf(value.type),
        value: present(keys[index]),
      })),
      hit: entry && { match: entry.match, priority: entry.priority },
      origin: entry ? entry.origin : state.defaultOrigin,
      action: action && describeAction(table, action),
      at: locationOf(table.span),
    });
  }

  emit(slot: number, type: Type, at: Location): void {
    const path = this.layout.pathTo(slot, "header");
    const header = (path.length > 1 && !path[1]?.startsWith("[") ? path.slice(1) : path).reduce(joinName);
    const fields = leavesOf(type).map((leaf) => ({
      name: leaf.name,
      ...this.memory.pattern(slot + leaf.offset, leaf.type),
    }));
    this.add({ kind: "emit", header, fields, at });
  }
}
