// Ports that are cabled to Linux interfaces. The CPU port has no cable: it is packet-out and packet-in.
import { Refusal } from "../../../base/diagnostics.js";
import { present } from "../../../base/invariant.js";
import { openInterface, type LiveInterface } from "../../../capture/live/live-interface.js";
import { TargetLost, type DeviceListener } from "../../external/device.js";
import { Unsupported } from "../../target.js";
import type { Remote } from "../control/remote.js";
import type { PortLink } from "./link.js";

const ETHERNET_HEADER_BYTES = 14;

interface Cabling {
  readonly interfaces: Readonly<Record<string, string>>;
  readonly cpuPort?: number | undefined;
}

function sendFrame(cable: LiveInterface, frame: Uint8Array): void {
  if (frame.length < ETHERNET_HEADER_BYTES) {
    throw new Unsupported(`an interface cannot send a packet of less than ${ETHERNET_HEADER_BYTES} bytes`);
  }
  try {
    cable.send(frame);
  } catch (error) {
    throw error instanceof Refusal ? new TargetLost(error.message) : error;
  }
}

export async function openInterfacePorts(
  { session, binding }: Remote,
  { interfaces, cpuPort }: Cabling,
  listener: DeviceListener,
): Promise<PortLink> {
  const cables = new Map<number, LiveInterface>();
  const close = () => cables.forEach((cable) => cable.close());
  try {
    for (const [port, name] of Object.entries(interfaces)) {
      cables.set(Number(port), await openInterface(name, (frame) => listener.packet(Number(port), frame)));
    }
  } catch (error) {
    close();
    throw error;
  }
  return {
    ports: new Set(cpuPort === undefined ? cables.keys() : [...cables.keys(), cpuPort]),
    send(port, packet) {
      if (port !== cpuPort) return sendFrame(present(cables.get(port)), packet);
      const value = binding.packetOut.split(packet);
      if (value === undefined) throw new Unsupported("a packet-out cannot be shorter than its header");
      session.stream.send({ case: "packet", value });
    },
    packetIn(packet) {
      if (cpuPort !== undefined) listener.packet(cpuPort, binding.packetIn.join(packet));
    },
    close,
  };
}
