import { create, toBinary, type MessageInitShape } from "@bufbuild/protobuf";
import type { ServerDuplexStream } from "@grpc/grpc-js";
import * as pb from "../generated/service_pb.js";
import { CODE, fail, StatusError, statusOf } from "../status.js";
import { shorten } from "./batches.js";
import { Channel } from "./calls.js";
import type { ServedSwitch } from "./served-switch.js";

export type Notification = MessageInitShape<typeof pb.StreamMessageResponseSchema>["update"];

/** With this much waiting, packets and notifications are dropped, as P4Runtime allows. */
const DROPPING_BACKLOG = 4 * 2 ** 20;
/** Arbitration is never dropped, so with this much waiting the stream ends. */
const FATAL_BACKLOG = 2 * DROPPING_BACKLOG;

function detailsOf({
  update,
}: pb.StreamMessageRequest): MessageInitShape<typeof pb.StreamErrorSchema>["details"] {
  if (update.case === "digestAck") return { case: "digestListAck", value: { digestListAck: update.value } };
  if (update.case !== "packet") return { case: "other", value: {} };
  const isSmall = toBinary(pb.PacketOutSchema, update.value).length < 2 ** 17;
  return { case: "packetOut", value: { packetOut: isSmall ? update.value : undefined } };
}

/** One controller's `StreamChannel`. */
export class ControllerStream {
  private readonly channel: Channel<pb.StreamMessageRequest>;

  constructor(
    call: ServerDuplexStream<pb.StreamMessageRequest, Uint8Array>,
    private readonly served: ServedSwitch,
  ) {
    this.channel = new Channel(call, {
      receive: (request) => this.receive(request),
      closed: () => served.arbitration.leave(this),
    });
  }

  advise(value: pb.MasterArbitrationUpdate): void {
    if (this.channel.backlog < FATAL_BACKLOG) this.send({ case: "arbitration", value });
    else this.channel.abort(new StatusError("RESOURCE_EXHAUSTED", "the controller does not read its stream"));
  }

  notify(update: Notification): void {
    if (this.channel.backlog < DROPPING_BACKLOG) this.send(update);
  }

  private send(update: Notification): void {
    this.channel.send(
      toBinary(pb.StreamMessageResponseSchema, create(pb.StreamMessageResponseSchema, { update })),
    );
  }

  private receive(request: pb.StreamMessageRequest): void {
    const { update } = request;
    const { arbitration } = this.served;
    if (update.case === "arbitration") return arbitration.update(this, update.value);
    try {
      if (update.case === undefined) fail("INVALID_ARGUMENT", "the message is empty");
      if (update.case === "other")
        fail("UNIMPLEMENTED", "the switch takes no messages beyond P4Runtime's own");
      if (!arbitration.isPrimary(this)) fail("PERMISSION_DENIED", "only the primary may send this");
      const device = this.served.requireForwarding();
      if (update.case === "digestAck") device.digests.acknowledge(update.value);
      else this.served.receive(device.ports.cpuPort, device.binding.packetOut.join(update.value));
    } catch (error) {
      const { code, message } = statusOf(error);
      this.notify({
        case: "error",
        value: { canonicalCode: CODE[code], message: shorten(message), details: detailsOf(request) },
      });
    }
  }
}
