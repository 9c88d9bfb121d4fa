// Ports that are cabled to Linux interfaces. The CPU port has no cable: it is packet-out and packet-in.
import { Refusal } from "../../../base/diagnostics.js";
import { present } from "../../../base/invariant.js";
import {
  ETHERNET_HEADER_BYTES,
  openInterface,
  type LiveInterface,
} from "../../../capture/live/live-interface.js";
import { TargetLost, type DeviceListener } from "../../external/device.js";
import type { Remote } from "../control/remote.js";
import type { PortLink } from "./link.js";

interface Cabling {
  readonly interfaces: Readonly<Record<string, string>>;
  readonly cpuPort?: number | undefined;
}

function sendFrame(cable: LiveInterface, frame: Uint8Array): void {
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
    lengthsAt(port) {
      const longest = cables.get(port)?.longestFrame;
      if (port !== cpuPort && longest !== undefined) return { shortest: ETHERNET_HEADER_BYTES, longest };
      return { shortest: Math.max(binding.packetOut.length, binding.packetIn.length), longest: Infinity };
    },
    send(port, packet) {
      if (port !== cpuPort) return sendFrame(present(cables.get(port)), packet);
      session.stream.send({ case: "packet", value: present(binding.packetOut.split(packet)) });
    },
    packetIn(packet) {
      if (cpuPort !== undefined) listener.packet(cpuPort, binding.packetIn.join(packet));
    },
    close,
  };
}
