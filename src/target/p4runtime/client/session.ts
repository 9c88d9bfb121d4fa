import type { MessageInitShape } from "@bufbuild/protobuf";
import { electionIdOf, uint128 } from "../../../p4runtime/election-id.js";
import type { Entity, EntitySchema } from "../../../p4runtime/generated/entities_pb.js";
import type { P4Info } from "../../../p4runtime/generated/p4info_pb.js";
import * as pb from "../../../p4runtime/generated/service_pb.js";
import { CODE } from "../../../p4runtime/status.js";
import { TargetLost } from "../../external/device.js";
import { Unsupported } from "../../target.js";
import { Channel, DeviceRefusal, type ChannelOptions } from "./channel.js";
import { ControllerStream } from "./stream.js";

export type EntityInit = NonNullable<MessageInitShape<typeof EntitySchema>["entity"]>;
export type EntityKind = NonNullable<Entity["entity"]["case"]>;
export type EntityOf<Kind extends EntityKind> = Extract<Entity["entity"], { case: Kind }>["value"];
export type Verb = "INSERT" | "MODIFY" | "DELETE";

export interface SessionOptions extends ChannelOptions {
  readonly deviceId: number;
  /** The lowest to use. */
  readonly electionId: number;
}

const UPDATES_PER_WRITE = 1000;
const Wanted = pb.GetForwardingPipelineConfigRequest_ResponseType;

export function updateOf(verb: Verb, entity: EntityInit) {
  return { type: pb.Update_Type[verb], entity: { entity } };
}

/** The primary controller of a device. What the device has not implemented is `Unsupported`. */
export class Session {
  readonly channel: Channel;
  readonly stream: ControllerStream;
  readonly deviceId: bigint;
  electionId: bigint;

  constructor(options: SessionOptions) {
    this.channel = new Channel(options);
    this.stream = new ControllerStream(this.channel);
    this.deviceId = BigInt(options.deviceId);
    this.electionId = BigInt(options.electionId);
  }

  /** What a request of the primary starts with. */
  get identity() {
    return { deviceId: this.deviceId, electionId: uint128(this.electionId) };
  }

  /** Takes over the election id of a primary that has left, but unseats a live one only with a higher id. */
  async becomePrimary(): Promise<void> {
    const { address } = this.channel.options;
    const arbitrate = () =>
      this.stream.arbitrate(this.deviceId, this.electionId).catch((error: unknown) => {
        if (!(error instanceof DeviceRefusal)) throw error;
        throw new TargetLost(
          `cannot control ${address}: ${error.message}`,
          "see 'deviceId' and 'electionId'",
        );
      });
    let answer = await arbitrate();
    const highest = electionIdOf(answer) ?? 0n;
    if (answer.status?.code === CODE.NOT_FOUND && highest > this.electionId) {
      this.electionId = highest;
      answer = await arbitrate();
    }
    if ((answer.status?.code ?? CODE.OK) === CODE.OK) return;
    throw new TargetLost(
      `another controller is the primary of the device at ${address}`,
      `stop it, or give an 'electionId' above ${highest}`,
    );
  }

  async write(verb: Verb, entities: readonly EntityInit[]): Promise<void> {
    for (let first = 0; first < entities.length; first += UPDATES_PER_WRITE) {
      const updates = entities
        .slice(first, first + UPDATES_PER_WRITE)
        .map((entity) => updateOf(verb, entity));
      await this.channel.write({ ...this.identity, updates }).catch(rethrow);
    }
  }

  /** Inserts the entity, or modifies it if it exists. */
  async put(entity: EntityInit): Promise<void> {
    await this.write("INSERT", [entity]).catch((error: unknown) => {
      if (!(error instanceof DeviceRefusal && error.code === "ALREADY_EXISTS")) throw error;
      return this.write("MODIFY", [entity]);
    });
  }

  async read<Kind extends EntityKind>(entity: EntityInit & { case: Kind }): Promise<EntityOf<Kind>[]> {
    const found = await this.channel.read({ deviceId: this.deviceId, entities: [{ entity }] }).catch(rethrow);
    return found.flatMap((each) =>
      each.entity.case === entity.case ? [each.entity.value as EntityOf<Kind>] : [],
    );
  }

  /** As `read`, where some devices answer NOT_FOUND and others nothing. */
  find<Kind extends EntityKind>(entity: EntityInit & { case: Kind }): Promise<EntityOf<Kind>[]> {
    return this.read<Kind>(entity).catch((error: unknown) => {
      if (error instanceof DeviceRefusal && error.code === "NOT_FOUND") return [];
      throw error;
    });
  }

  async load(p4info: P4Info, p4DeviceConfig: Uint8Array): Promise<void> {
    const action = pb.SetForwardingPipelineConfigRequest_Action.VERIFY_AND_COMMIT;
    await this.channel.setPipeline({ ...this.identity, action, config: { p4info, p4DeviceConfig } });
  }

  async readP4Info(): Promise<P4Info | undefined> {
    const request = { deviceId: this.deviceId, responseType: Wanted.P4INFO_AND_COOKIE };
    return (await this.channel.getPipeline(request)).config?.p4info;
  }

  /** Any answer shows that the device is alive, also a refusal. */
  async ping(): Promise<void> {
    await this.channel
      .getPipeline({ deviceId: this.deviceId, responseType: Wanted.COOKIE_ONLY })
      .catch((error: unknown) => {
        if (!(error instanceof DeviceRefusal)) throw error;
      });
  }

  async close(): Promise<void> {
    await this.stream.close();
    this.channel.close();
  }
}

function rethrow(error: unknown): never {
  if (error instanceof DeviceRefusal && error.code === "UNIMPLEMENTED") throw new Unsupported(error.message);
  throw error;
}
