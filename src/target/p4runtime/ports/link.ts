import type { PacketIn } from "../../../p4runtime/generated/service_pb.js";
import type { Attachment } from "../../external/attachment.js";
import type { Device } from "../../external/device.js";

/** One way for packets into and out of a device. */
export interface PortLink extends Attachment, Pick<Device, "send" | "drain"> {
  packetIn?(packet: PacketIn): void;
  close(): void;
}
