import { create, type MessageInitShape } from "@bufbuild/protobuf";
import type { ClientDuplexStream, StatusObject } from "@grpc/grpc-js";
import * as pb from "../../../p4runtime/generated/service_pb.js";
import { uint128 } from "../../../p4runtime/election-id.js";
import { CODE } from "../../../p4runtime/status.js";
import { TargetLost } from "../../external/device.js";
import type { Channel } from "./channel.js";
import { Inbox } from "./inbox.js";

export type StreamUpdate = pb.StreamMessageResponse["update"];

export interface StreamListener {
  received(update: StreamUpdate): void;
  ended(error: Error): void;
}

const FAREWELL_MILLISECONDS = 1000;

/** One controller's StreamChannel. */
export class ControllerStream {
  /** What the device has said about who is primary. */
  readonly advisories = new Inbox<pb.MasterArbitrationUpdate>();
  listener: StreamListener | undefined;
  /** Why it has ended. */
  ending: Error | undefined;
  private readonly call: ClientDuplexStream<pb.StreamMessageRequest, pb.StreamMessageResponse>;
  private readonly ended: Promise<void>;

  constructor(private readonly channel: Channel) {
    this.call = channel.openStream(pb.P4Runtime, "StreamChannel");
    this.call.on("data", ({ update }: pb.StreamMessageResponse) => {
      if (update.case === "arbitration") this.advisories.put(update.value);
      this.listener?.received(update);
    });
    // The status tells the same.
    this.call.on("error", () => undefined);
    this.ended = new Promise((resolve) => this.call.on("status", (status) => resolve(this.end(status))));
  }

  send(update: MessageInitShape<typeof pb.StreamMessageRequestSchema>["update"]): void {
    if (this.ending !== undefined) throw this.ending;
    this.call.write(create(pb.StreamMessageRequestSchema, { update }));
  }

  /** Gives the device's answer. */
  async arbitrate(deviceId: bigint, electionId: bigint): Promise<pb.MasterArbitrationUpdate> {
    const { address, timeouts } = this.channel.options;
    this.advisories.clear();
    this.send({ case: "arbitration", value: { deviceId, electionId: uint128(electionId) } });
    const answer = await this.advisories.take(timeouts.connect);
    if (answer === undefined) throw new TargetLost(`the device at ${address} did not answer in time`);
    return answer;
  }

  /** Waits for the device to let go, since until then it gives the election id to no one else. */
  async close(): Promise<void> {
    this.listener = undefined;
    const timer = setTimeout(() => this.call.cancel(), FAREWELL_MILLISECONDS);
    this.call.end();
    await this.ended;
    clearTimeout(timer);
  }

  private end(status: StatusObject): void {
    const { channel } = this;
    this.ending =
      status.code === CODE.OK
        ? new TargetLost(`the stream to the device at ${channel.options.address} is closed`)
        : channel.errorOf(status);
    this.advisories.fail(this.ending);
    this.listener?.ended(this.ending);
  }
}
