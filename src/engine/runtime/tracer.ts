import { locationOf, type Location } from "../../base/source.js";
import { present } from "../../base/invariant.js";
import type { Table } from "../../ir/program.js";
import { isScalar, widthOf, type Type } from "../../ir/types.js";
import type { Hazard } from "../datapath.js";
import { joinName, leavesOf, partsOf, type Layout } from "../layout.js";
import type { BoundAction, TableEntry } from "../tables/entry.js";
import type { MatchTable } from "../tables/match-table.js";
import type { NamedValue, TraceStep } from "../trace.js";
import type { Memory } from "./memory.js";
import { nearestEntry } from "./nearest-entry.js";

type Content = { header: string; valid: boolean } | { field: NamedValue; matters: boolean };

interface Look {
  readonly slot: number;
  readonly type: Type;
  readonly name: string;
  readonly contents: readonly Content[];
}

function describeAction(table: Table, bound: BoundAction): Extract<TraceStep, { kind: "table" }>["action"] {
  const { action } = present(table.actions[bound.actionIndex]);
  const args = action.data.map(({ name, variable }, index) => ({
    name,
    width: widthOf(variable.type),
    value: BigInt(present(bound.args[index])),
  }));
  return { name: action.name, args };
}

/** For one input packet, with all its copies. A loop may run for millions of rounds. */
const MOST_STEPS = 200_000;
const ALWAYS_TOLD = new Set<TraceStep["kind"]>(["fork", "output", "drop"]);

/** Turns what traced code reports into the steps of a journey. */
export class Tracer {
  /** The journey that is being written. */
  steps: TraceStep[] = [];
  private count = 0;

  constructor(
    private readonly layout: Layout,
    private readonly memory: Memory,
  ) {}

  private get isCut(): boolean {
    return this.count > MOST_STEPS;
  }

  /** Starts the journey of an input packet. */
  begin(): TraceStep[] {
    this.count = 0;
    return (this.steps = []);
  }

  add(step: TraceStep): void {
    if (ALWAYS_TOLD.has(step.kind)) this.steps.push(step);
    else if (!this.isCut)
      this.steps.push(this.count++ < MOST_STEPS ? step : { kind: "cut", after: MOST_STEPS });
  }

  table(table: Table, state: MatchTable, keys: bigint[], entry?: TableEntry, action?: BoundAction): void {
    if (this.isCut) return;
    const key = table.keys.map(({ name, value }, index) => ({
      name,
      width: widthOf(value.type),
      value: present(keys[index]),
    }));
    this.add({
      kind: "table",
      name: table.name,
      key,
      hit: entry && { match: entry.match, priority: entry.priority },
      nearest: entry ? undefined : nearestEntry(state.entries(), key),
      origin: entry ? entry.origin : state.defaultOrigin,
      action: action && describeAction(table, action),
      at: locationOf(table.span),
    });
  }

  extract(slot: number, type: Type, at: Location): void {
    if (!this.isCut) this.add({ kind: "extract", ...this.describe(slot, type), at });
  }

  emit(slot: number, type: Type, at: Location): void {
    if (!this.isCut) this.add({ kind: "emit", ...this.describe(slot, type), at });
  }

  /** Gives the step, so that the call's code can add its arguments. */
  extern(name: string, at: Location): { args: NamedValue[] } {
    const step = { kind: "extern" as const, name, args: [], at };
    this.add(step);
    return step;
  }

  hazard({ kind, message, span }: Hazard): void {
    this.add({ kind: "hazard", hazard: kind, message, at: locationOf(span) });
  }

  /** Notes what a place holds before it is written. A temporary is not worth noting. */
  look(slot: number, type: Type): Look | undefined {
    if (this.isCut) return undefined;
    const name = this.layout.nameOf(slot, type.kind);
    return name === undefined ? undefined : { slot, type, name, contents: this.contentsOf(slot, type, name) };
  }

  /** Tells what has changed since a look. The fields of an invalid header are left out. */
  changes(look: Look | undefined, at: Location): void {
    if (look === undefined) return;
    this.contentsOf(look.slot, look.type, look.name).forEach((now, index) => {
      const before = present(look.contents[index]);
      if ("valid" in now) {
        if ("valid" in before && before.valid !== now.valid) this.add({ kind: "validity", ...now, at });
      } else if ("field" in before && now.matters) {
        const differs = before.field.value !== now.field.value || before.field.width !== now.field.width;
        if (differs || isScalar(look.type))
          this.add({ kind: "set", field: now.field, before: before.field, at });
      }
    });
  }

  private contentsOf(slot: number, type: Type, name: string, matters = true): Content[] {
    if (isScalar(type) || type.kind === "varbit")
      return [{ field: { name, ...this.memory.pattern(slot, type) }, matters }];
    const valid = type.kind === "header" ? this.memory.word(slot) !== 0 : matters;
    const inner = partsOf(type).flatMap((part) =>
      this.contentsOf(slot + part.offset, part.type, joinName(name, part.name), valid),
    );
    return type.kind === "header" ? [{ header: name, valid }, ...inner] : inner;
  }

  /** A header is named without the struct of headers in which it lies. */
  private describe(slot: number, type: Type): { header: string; fields: NamedValue[] } {
    const path = this.layout.pathTo(slot, type.kind);
    const header = (path.length > 1 && !path[1]?.startsWith("[") ? path.slice(1) : path).reduce(joinName);
    const fields = leavesOf(type).map((leaf) => ({
      name: leaf.name,
      ...this.memory.pattern(slot + leaf.offset, leaf.type),
    }));
    return { header: header || "_", fields };
  }
}
