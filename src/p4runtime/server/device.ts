import { create } from "@bufbuild/protobuf";
import type { Pipeline } from "../../arch/architecture.js";
import type { Location } from "../../base/source.js";
import type { Datapath } from "../../engine/datapath.js";
import { SwitchState } from "../../engine/state/switch-state.js";
import { EntitySchema, type Entity, type TableEntry } from "../generated/entities_pb.js";
import type { P4Info } from "../generated/p4info_pb.js";
import { Update_Type, type DigestList, type Update } from "../generated/service_pb.js";
import { fail, invalid } from "../status.js";
import { Binding } from "../translate/binding.js";
import { SDN_CPU_PORT, type PortSpace } from "../translate/replicas.js";
import { counterHandler, meterHandler, registerHandler } from "./entities/arrays.js";
import { Digests } from "./entities/digests.js";
import type { EntityHandler, Verb } from "./entities/entity-handler.js";
import { Profiles } from "./entities/profiles.js";
import { ReplicationHandler } from "./entities/replication.js";
import { Tables } from "./entities/tables.js";
import { valueSetHandler } from "./entities/value-sets.js";
import type { Journal } from "./journal.js";

/** The port that the P4 tutorials and p4-utils use for the controller. */
const V1MODEL_CPU_PORT = 510;

const VERBS = new Map<Update_Type, Verb>([
  [Update_Type.INSERT, "insert"],
  [Update_Type.MODIFY, "modify"],
  [Update_Type.DELETE, "delete"],
]);

type Content = Entity["entity"];
type Kind = Exclude<Content["case"], undefined | "externEntry">;
type Handlers = { [K in Kind]: EntityHandler<Extract<Content, { case: K }>["value"]> };

/** What a device needs of the server around it. It outlives every pipeline. */
export interface Surroundings {
  readonly seed: number;
  readonly cpuPort: number | undefined;
  /** Microseconds since the server started. */
  now(): number;
  /** `packet` is the receiver's to keep. */
  transmit(port: number, packet: Uint8Array): void;
  sendDigests(list: DigestList): void;
  log(message: string, at: Location): void;
}

/** A program with its P4Info and its forwarding state. */
export class Device {
  readonly binding: Binding;
  readonly state: SwitchState;
  readonly ports: PortSpace;
  readonly digests: Digests;
  private readonly tables: Tables;
  private readonly handlers: Handlers;
  private readonly datapath: Datapath;

  /** Throws if the P4Info does not fit the program, or the program cannot run. */
  constructor(
    pipeline: Pipeline,
    p4info: P4Info,
    private readonly surroundings: Surroundings,
  ) {
    const { portWidth } = pipeline.resources;
    const cpuPort = surroundings.cpuPort ?? (portWidth === 32 ? SDN_CPU_PORT : V1MODEL_CPU_PORT);
    if (cpuPort >= 2 ** portWidth)
      invalid(`the CPU port ${cpuPort} does not fit in this program's ${portWidth} bits`);
    this.ports = { portWidth, cpuPort };
    this.binding = new Binding(p4info, pipeline);
    this.state = new SwitchState(pipeline, surroundings.seed);
    this.digests = new Digests(this.binding, (list) => surroundings.sendDigests(list));
    const profiles = new Profiles(this);
    this.tables = new Tables(this, profiles);
    this.handlers = {
      tableEntry: this.tables.entries,
      directCounterEntry: this.tables.directCounters,
      directMeterEntry: this.tables.directMeters,
      actionProfileMember: profiles.members,
      actionProfileGroup: profiles.groups,
      counterEntry: counterHandler(this),
      meterEntry: meterHandler(this),
      registerEntry: registerHandler(this),
      valueSetEntry: valueSetHandler(this),
      packetReplicationEngineEntry: new ReplicationHandler(this),
      digestEntry: this.digests,
    };
    this.datapath = pipeline.compile({ trace: false })(this.state, {
      transmit: (port, buffer, length) => surroundings.transmit(port, buffer.slice(0, length)),
      log: (message, at) => surroundings.log(message, at),
      digest: (name, fields) =>
        this.digests.learn(
          name,
          fields.map(({ value }) => value),
        ),
    });
  }

  /** Brings the switch's clock up to the wall clock. */
  keepTime(): void {
    this.state.clock.now = this.surroundings.now();
  }

  /** Throws a `PacketFault` if the program fails on the packet. */
  process(port: number, packet: Uint8Array): void {
    this.keepTime();
    this.datapath.process(port, packet);
  }

  write({ type, entity }: Pick<Update, "type" | "entity">, journal: Journal): void {
    const verb = VERBS.get(type) ?? invalid("an update must be an INSERT, a MODIFY or a DELETE");
    const { handler, value } = this.route(entity);
    handler.write(verb, value, journal);
  }

  *read(request: Entity): Generator<Entity> {
    // A read of the whole state asks for all externs too, and there are none.
    if (request.entity.case === "externEntry" && request.entity.value.externTypeId === 0) return;
    const { handler, value } = this.route(request);
    this.keepTime();
    for (const found of handler.read(value)) {
      const entity = create(EntitySchema);
      entity.entity = { case: request.entity.case, value: found } as Content;
      yield entity;
    }
  }

  /** The ids of the tables whose default entry a controller has set. */
  changedDefaults(): number[] {
    return this.tables.all.filter((table) => table.hasChangedDefault).map(({ bound }) => bound.id);
  }

  *expiredEntries(): Generator<TableEntry> {
    this.keepTime();
    for (const table of this.tables.all) if (table.hasTimeouts) yield* table.expired();
  }

  close(): void {
    this.digests.close();
  }

  private route(entity: Entity | undefined): { handler: EntityHandler<unknown>; value: unknown } {
    const content = entity?.entity;
    if (content?.case === undefined) invalid("the entity is empty");
    if (content.case === "externEntry")
      fail("UNIMPLEMENTED", "the switch has no externs beyond P4Runtime's own");
    return { handler: this.handlers[content.case], value: content.value };
  }
}
