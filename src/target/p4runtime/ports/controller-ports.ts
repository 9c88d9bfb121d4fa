// Every packet goes in as a packet-out and comes back as a packet-in, with its port in a field of the metadata.
import { refuse } from "../../../base/diagnostics.js";
import { listNames } from "../../../control/names.js";
import { encodeUnsigned } from "../../../p4runtime/bytestrings.js";
import type { P4Info } from "../../../p4runtime/generated/p4info_pb.js";
import { TargetLost, type DeviceListener } from "../../external/device.js";
import { Unsupported } from "../../target.js";
import type { ControllerStream } from "../client/stream.js";
import type { PortLink } from "./link.js";

function fieldsOf(p4info: P4Info, header: "packet_in" | "packet_out", portName: string) {
  const all =
    p4info.controllerPacketMetadata.find(({ preamble }) => preamble?.name === header)?.metadata ?? [];
  const port = all.find(({ name }) => name === portName);
  if (port !== undefined) return { all, port };
  const hint = all.length > 0 ? `it has ${listNames(all.map(({ name }) => name))}` : undefined;
  return refuse(undefined, `the device's '${header}' has no metadata '${portName}'`, hint);
}

export function openControllerPorts(
  stream: ControllerStream,
  p4info: P4Info,
  names: { readonly packetOutPort: string; readonly packetInPort: string },
  listener: DeviceListener,
): PortLink {
  const outward = fieldsOf(p4info, "packet_out", names.packetOutPort);
  const inward = fieldsOf(p4info, "packet_in", names.packetInPort);
  return {
    addsBytes: true,
    send(port, payload) {
      if (port >= 2 ** outward.port.bitwidth)
        throw new Unsupported(`'${names.packetOutPort}' cannot hold port ${port}`);
      const metadata = outward.all.map((field) => ({
        metadataId: field.id,
        value: encodeUnsigned(field === outward.port ? BigInt(port) : 0n),
      }));
      stream.send({ case: "packet", value: { payload, metadata } });
    },
    packetIn({ payload, metadata }) {
      const value = metadata.find(({ metadataId }) => metadataId === inward.port.id)?.value;
      if (value === undefined) listener.fail(new TargetLost(`a packet-in has no '${names.packetInPort}'`));
      else
        listener.packet(
          value.reduce((port, byte) => port * 256 + byte, 0),
          payload,
        );
    },
    close: () => undefined,
  };
}
