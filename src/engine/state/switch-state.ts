import { VirtualClock } from "../../base/clock.js";
import { Refusal } from "../../base/diagnostics.js";
import { Random } from "../../base/random.js";
import { didYouMean } from "../../base/suggest.js";
import type { Named, Table } from "../../ir/program.js";
import type { Extent, Schema } from "../../ir/resources.js";
import { createHasher, type Hasher } from "../hash/hasher.js";
import { ActionProfile } from "../tables/action-profile.js";
import { MatchTable } from "../tables/match-table.js";
import { CounterArray } from "./counter.js";
import { MeterArray } from "./meter.js";
import { Queues } from "./queues.js";
import { RegisterArray } from "./register.js";
import { Replication } from "./replication.js";
import { ValueSetState } from "./value-set.js";

/** The objects of one kind, by full control-plane name. */
class Registry<Spec extends Named, Item> {
  private readonly byName = new Map<string, { readonly spec: Spec; readonly item: Item }>();

  constructor(
    private readonly kind: string,
    specs: readonly Spec[],
    create: (spec: Spec) => Item,
  ) {
    for (const spec of specs) this.byName.set(spec.name, { spec, item: create(spec) });
  }

  get(name: string): { readonly spec: Spec; readonly item: Item } {
    const found = this.byName.get(name);
    if (found !== undefined) return found;
    throw new Refusal(`the program has no ${this.kind} '${name}'`, didYouMean(name, this.byName.keys()));
  }

  items(): Item[] {
    return [...this.byName.values()].map(({ item }) => item);
  }
}

function tableOf({ extent }: { readonly extent: Extent }): Table | undefined {
  return "table" in extent ? extent.table : undefined;
}

/** A direct counter or meter has no cells of its own: they are in its table's entries. */
function cellCount(extent: Extent): number {
  return "size" in extent ? extent.size : 0;
}

/**
 * Everything in a switch that outlives a packet. The objects keep their identity for ever, also over
 * `reset()`, because generated code holds them.
 */
export class SwitchState {
  readonly clock = new VirtualClock();
  readonly random: Random;
  readonly replication: Replication;
  readonly queues = new Queues();
  private readonly profiles;
  private readonly tables;
  private readonly counters;
  private readonly meters;
  private readonly registers;
  private readonly valueSets;
  private readonly hashes;

  constructor({ program, resources }: Schema, seed: number) {
    const random = new Random(seed);
    const { counters, meters, registers, profiles, hashes } = resources;
    this.random = random;
    this.replication = new Replication(resources.portWidth);
    this.profiles = new Registry("action profile", profiles, (spec) => new ActionProfile(spec, random));
    this.tables = new Registry("table", program.tables, (table) => {
      const profile = profiles.find((spec) => spec.tables.includes(table));
      return new MatchTable(table, {
        ...resources.tableOptions?.get(table),
        clock: this.clock,
        profile: profile && this.profile(profile.name),
        hasCounter: counters.some((spec) => tableOf(spec) === table),
        meterUnit: meters.find((spec) => tableOf(spec) === table)?.unit,
      });
    });
    this.counters = new Registry("counter", counters, (spec) => new CounterArray(cellCount(spec.extent)));
    this.meters = new Registry("meter", meters, (spec) => new MeterArray(cellCount(spec.extent), spec.unit));
    this.registers = new Registry(
      "register",
      registers,
      (spec) => new RegisterArray(spec.size, spec.width, spec.initial),
    );
    this.valueSets = new Registry("value set", program.valueSets, (spec) => new ValueSetState(spec));
    this.hashes = new Registry("hash", hashes, (spec) => createHasher(spec.algorithm, random));
  }

  table(name: string): MatchTable {
    return this.tables.get(name).item;
  }

  allTables(): MatchTable[] {
    return this.tables.items();
  }

  profile(name: string): ActionProfile {
    return this.profiles.get(name).item;
  }

  counter(name: string): CounterArray {
    return this.counters.get(name).item;
  }

  meter(name: string): MeterArray {
    return this.meters.get(name).item;
  }

  /** The table whose entries hold the cells, if the counter or meter is a direct one. */
  directTable(kind: "counter" | "meter", name: string): MatchTable | undefined {
    const table = tableOf((kind === "counter" ? this.counters : this.meters).get(name).spec);
    return table && this.table(table.name);
  }

  register(name: string): RegisterArray {
    return this.registers.get(name).item;
  }

  valueSet(name: string): ValueSetState {
    return this.valueSets.get(name).item;
  }

  hash(name: string): Hasher {
    return this.hashes.get(name).item;
  }

  /** Back to the state in which the program was loaded. Time and the random sequence run on. */
  reset(): void {
    const { tables, profiles, counters, meters, registers, valueSets, hashes } = this;
    for (const registry of [tables, profiles, counters, meters, registers, valueSets, hashes]) {
      for (const item of registry.items()) item.reset?.();
    }
    this.replication.reset();
    this.queues.reset();
  }
}
