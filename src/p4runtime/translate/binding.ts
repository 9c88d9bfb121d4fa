import { sum } from "../../base/collections.js";
import { leavesOf } from "../../engine/layout.js";
import type { Named, ValueSet } from "../../ir/program.js";
import type {
  CounterSpec,
  Extent,
  MeterSpec,
  ProfileSpec,
  RegisterSpec,
  Schema,
} from "../../ir/resources.js";
import type * as pb from "../generated/p4info_pb.js";
import type { P4DataTypeSpec } from "../generated/types_pb.js";
import { inventoryOf, type DigestSpec } from "../p4info/inventory.js";
import { fail, invalid, StatusError } from "../status.js";
import { bindTable, matchKindOf, type BoundTable } from "./bind-table.js";
import { DataCodec } from "./data.js";
import type { Keyed } from "./matches.js";
import { PacketHeaderCodec } from "./packets.js";
import { numberCodec, Scalars } from "./scalars.js";

/** Something that both the P4Info and the program have. */
export interface Bound<Info, Spec> {
  readonly id: number;
  readonly name: string;
  readonly info: Info;
  readonly spec: Spec;
}

export type BoundProfile = Bound<pb.ActionProfile, ProfileSpec> & { readonly tables: readonly BoundTable[] };
export type BoundValueSet = Bound<pb.ValueSet, ValueSet> & Keyed;

/** `codec` throws UNIMPLEMENTED for a type that we cannot translate, so that the rest of a program works. */
export type Typed<Info, Spec> = Bound<Info, Spec> & { codec(): DataCodec };

interface Described {
  readonly preamble?: pb.Preamble | undefined;
}

/** The objects of one kind. */
export class Directory<Item extends { readonly id: number; readonly name: string }> {
  private readonly byId: ReadonlyMap<number, Item>;

  constructor(
    private readonly kind: string,
    readonly all: readonly Item[],
  ) {
    this.byId = new Map(all.map((item) => [item.id, item]));
  }

  find(id: number): Item | undefined {
    return this.byId.get(id);
  }

  get(id: number): Item {
    return (
      this.find(id) ??
      fail(id === 0 ? "INVALID_ARGUMENT" : "NOT_FOUND", `there is no ${this.kind} with id ${id}`)
    );
  }

  /** As a read takes an id: 0 means all. */
  select(id: number): readonly Item[] {
    return id === 0 ? this.all : [this.get(id)];
  }

  named(name: string): Item | undefined {
    return this.all.find((item) => item.name === name);
  }
}

function bindEach<Info extends Described, Spec extends Named, Item extends { id: number; name: string }>(
  kind: string,
  infos: readonly Info[],
  specs: readonly Spec[],
  finish: (bound: Bound<Info, Spec>) => Item,
): Directory<Item> {
  const seen = new Set<string | number>();
  const items = infos.map((info) => {
    const { id = 0, name = "" } = info.preamble ?? {};
    if (id === 0 || seen.has(id) || seen.has(name))
      invalid(`the ${kind} '${name}' needs an id and a name of its own`);
    seen.add(id).add(name);
    const spec = specs.find((candidate) => candidate.name === name);
    return finish({
      id,
      name,
      info,
      spec: spec ?? invalid(`the P4Info has the ${kind} '${name}', but the program does not`),
    });
  });
  return new Directory(kind, items);
}

function requireSize<Item extends Bound<{ size: bigint | number }, unknown>>(item: Item, size: number): Item {
  const { name, info } = item;
  if (info.size < 0 || info.size > size)
    invalid(`'${name}' has size ${info.size} in the P4Info, but ${size} in the program`);
  return item;
}

function sizeOf({ extent }: { readonly extent: Extent }): number {
  return "size" in extent ? extent.size : -1;
}

/** BMv2 JSON has a value set as one field, so only the whole width must agree. */
function bindValueSet(bound: Bound<pb.ValueSet, ValueSet>): BoundValueSet {
  const fields = bound.info.match.map((field, position) => {
    const { id, bitwidth: width } = field;
    const label = `field ${id} of value set '${bound.name}'`;
    if (width <= 0) invalid(`the P4Info gives no width for ${label}`);
    return { id, position, label, width, kind: matchKindOf(field, label), codec: numberCodec(width) };
  });
  if (sum(fields.map(({ width }) => width)) !== sum(bound.spec.fields.map(({ width }) => width))) {
    invalid(`value set '${bound.name}' has other fields in the P4Info than in the program`);
  }
  return { ...bound, fields, hasPriorities: false };
}

/**
 * A P4Info joined to a program: the P4Info gives the ids, and the names lead to the program's objects. It may
 * leave things out. The constructor throws INVALID_ARGUMENT where the two disagree.
 */
export class Binding {
  readonly tables: Directory<BoundTable>;
  readonly profiles: Directory<BoundProfile>;
  readonly counters: Directory<Bound<pb.Counter, CounterSpec>>;
  readonly meters: Directory<Bound<pb.Meter, MeterSpec>>;
  readonly directCounters: Directory<Bound<pb.DirectCounter, CounterSpec>>;
  readonly directMeters: Directory<Bound<pb.DirectMeter, MeterSpec>>;
  readonly registers: Directory<Typed<pb.Register, RegisterSpec>>;
  readonly valueSets: Directory<BoundValueSet>;
  readonly digests: Directory<Typed<pb.Digest, DigestSpec>>;
  readonly packetIn: PacketHeaderCodec;
  readonly packetOut: PacketHeaderCodec;

  constructor(
    readonly p4info: pb.P4Info,
    readonly schema: Schema,
  ) {
    const { program, resources } = schema;
    const { digests, controllerHeaders } = inventoryOf(program);
    const scalars = new Scalars(p4info.typeInfo, program.errors);
    const actions = new Map(p4info.actions.map((action) => [action.preamble?.id ?? 0, action]));
    this.tables = bindEach("table", p4info.tables, program.tables, ({ info, spec }) =>
      bindTable(scalars, info, spec, actions),
    );
    this.profiles = bindEach("action profile", p4info.actionProfiles, resources.profiles, (bound) =>
      this.bindProfile(bound),
    );
    for (const table of this.tables.all) this.checkImplementation(table);
    this.counters = bindEach("counter", p4info.counters, resources.counters, (bound) =>
      requireSize(bound, sizeOf(bound.spec)),
    );
    this.meters = bindEach("meter", p4info.meters, resources.meters, (bound) =>
      requireSize(bound, sizeOf(bound.spec)),
    );
    this.directCounters = bindEach("direct counter", p4info.directCounters, resources.counters, (bound) =>
      this.attached(bound),
    );
    this.directMeters = bindEach("direct meter", p4info.directMeters, resources.meters, (bound) =>
      this.attached(bound),
    );
    this.registers = bindEach("register", p4info.registers, resources.registers, (bound) =>
      this.typed(requireSize(bound, bound.spec.size), (widths) => sum(widths) === bound.spec.width),
    );
    this.digests = bindEach("digest", p4info.digests, digests, (bound) =>
      this.typed(bound, (widths) => widths.length === leavesOf(bound.spec.type).length),
    );
    this.valueSets = bindEach("value set", p4info.valueSets, program.valueSets, bindValueSet);
    const header = (purpose: string) =>
      new PacketHeaderCodec(
        scalars,
        p4info.controllerPacketMetadata.find(({ preamble }) => preamble?.name === purpose),
        controllerHeaders.find((declared) => declared.purpose === purpose),
      );
    this.packetIn = header("packet_in");
    this.packetOut = header("packet_out");
  }

  directCounterOf({ id }: BoundTable) {
    return this.directCounters.all.find(({ info }) => info.directTableId === id);
  }

  directMeterOf({ id }: BoundTable) {
    return this.directMeters.all.find(({ info }) => info.directTableId === id);
  }

  private bindProfile(bound: Bound<pb.ActionProfile, ProfileSpec>): BoundProfile {
    if (bound.info.withSelector && bound.spec.selector === undefined) {
      invalid(`'${bound.name}' has a selector in the P4Info, but none in the program`);
    }
    return { ...bound, tables: this.tables.all.filter(({ info }) => info.implementationId === bound.id) };
  }

  private checkImplementation({ name, info, spec }: BoundTable): void {
    const own = this.schema.resources.profiles.find(({ tables }) => tables.includes(spec));
    if (
      this.profiles.find(info.implementationId)?.spec === own &&
      (own !== undefined || info.implementationId === 0)
    )
      return;
    invalid(`table '${name}' has another action profile in the P4Info than in the program`);
  }

  private attached<Item extends Bound<{ directTableId: number }, { extent: Extent }>>(item: Item): Item {
    const { extent } = item.spec;
    if ("table" in extent && extent.table === this.tables.find(item.info.directTableId)?.spec) return item;
    return invalid(`'${item.name}' belongs to another table in the P4Info than in the program`);
  }

  private typed<Info extends { typeSpec?: P4DataTypeSpec | undefined }, Spec>(
    bound: Bound<Info, Spec>,
    fits: (widths: readonly number[]) => boolean,
  ): Typed<Info, Spec> {
    try {
      const codec = new DataCodec(bound.info.typeSpec, this.p4info.typeInfo, this.schema.program.errors);
      if (fits(codec.widths)) return { ...bound, codec: () => codec };
      if (!codec.isTranslated) invalid(`'${bound.name}' has another type in the P4Info than in the program`);
      return fail("UNIMPLEMENTED", "its type is translated to another width");
    } catch (error) {
      if (!(error instanceof StatusError) || error.code !== "UNIMPLEMENTED") throw error;
      return {
        ...bound,
        codec: () => fail("UNIMPLEMENTED", `'${bound.name}' is out of reach: ${error.message}`),
      };
    }
  }
}
