// The port service of `stf serve`.
import { create } from "@bufbuild/protobuf";
import type { StatusObject } from "@grpc/grpc-js";
import type { Span } from "../../../base/source.js";
import { PacketFault } from "../../../engine/datapath.js";
import {
  PortRequestSchema,
  Ports,
  type PortEvent,
  type PortRequest,
} from "../../../p4runtime/generated/ports_pb.js";
import { CODE } from "../../../p4runtime/status.js";
import { TargetLost, type DeviceListener } from "../../external/device.js";
import type { Channel } from "../client/channel.js";
import { Inbox } from "../client/inbox.js";
import type { PortLink } from "./link.js";

function lossOf(channel: Channel, status: StatusObject): TargetLost {
  if (status.code === CODE.UNIMPLEMENTED) {
    return new TargetLost("the device is no stf serve", `reach its ports via "interfaces" or "controller"`);
  }
  const error = channel.errorOf(status);
  return error instanceof TargetLost ? error : new TargetLost(`the ports are lost: ${error.message}`);
}

function faultOf(message: string, program: Span): PacketFault {
  const kind = (["assert", "assume"] as const).find((word) => message.includes(word)) ?? "endless";
  return new PacketFault(kind, `on the device: ${message}`, program);
}

/** A fault of the program is reported at `program`. */
export async function openServedPorts(
  channel: Channel,
  listener: DeviceListener,
  program: Span,
): Promise<PortLink> {
  const call = channel.openStream<PortRequest, PortEvent>(Ports, "Exchange");
  const barriers = new Inbox<bigint>();
  let isOpen = true;
  call.on("data", ({ event }: PortEvent) => {
    if (event.case === "barrier") barriers.put(event.value);
    if (event.case === "packet") listener.packet(event.value.port, event.value.data);
    if (event.case === "fault") listener.fail(faultOf(event.value, program));
  });
  // The status tells the same.
  call.on("error", () => undefined);
  call.on("status", (status: StatusObject) => {
    const error = lossOf(channel, status);
    barriers.fail(error);
    if (isOpen) listener.fail(error);
  });
  const link = {
    send(port: number, data: Uint8Array) {
      call.write(create(PortRequestSchema, { request: { case: "packet", value: { port, data } } }));
    },
    async drain() {
      call.write(create(PortRequestSchema, { request: { case: "barrier", value: 0n } }));
      const answer = await barriers.take(channel.options.timeouts.reply);
      if (answer === undefined) throw new TargetLost("the device's ports did not answer in time");
    },
    close() {
      isOpen = false;
      call.cancel();
    },
  };
  await link.drain().catch((error: unknown) => {
    link.close();
    throw error;
  });
  return link;
}
