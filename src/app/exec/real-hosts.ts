import { Refusal } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import { openInterface } from "../../capture/live/live-interface.js";
import type { HostSpec } from "../../network/topology.js";
import type { Host, Layout } from "../network/layout.js";
import type { Testbed } from "../network/testbed.js";
import type { Session } from "../session.js";
import { Command, type CommandOptions } from "./command.js";
import { Namespace } from "./namespace.js";
import { disableOffload } from "./offload.js";

const LONGEST_INTERFACE_NAME = 15;

export function canHaveRealHosts(): boolean {
  return process.platform === "linux" && process.geteuid?.() === 0;
}

/** As Mininet names them, where Linux allows. */
function deviceName(host: Host, index: number): string {
  const name = `${host.name}-eth${index}`;
  return name.length > LONGEST_INTERFACE_NAME ? `eth${index}` : name;
}

function setUpCommands({ ip, routes = [], arp = [] }: HostSpec, device: string): string[] {
  const commands = [`address add ${ip} broadcast + dev ${device}`, `link set dev ${device} up`];
  for (const neighbour of arp) {
    commands.push(`neighbour replace ${neighbour.ip} lladdr ${neighbour.mac} dev ${device} nud permanent`);
  }
  for (const { prefix, via } of routes) {
    commands.push(`route replace ${prefix} ${via === undefined ? "" : `via ${via}`} dev ${device}`);
  }
  return commands;
}

/**
 * Each host is a namespace. The other ends of their veths lie in one more, where we read and write their frames,
 * so that the machine's own network is never touched.
 */
export class RealHosts {
  private readonly namespaces = new Map<string, Namespace>();
  private veths = 0;

  private constructor(
    private readonly testbed: Testbed,
    private readonly session: Session,
  ) {}

  static async start(layout: Layout, testbed: Testbed, session: Session): Promise<RealHosts> {
    const hosts = new RealHosts(testbed, session);
    const fabric = await Namespace.create(session);
    testbed.followTheClock();
    for (const host of layout.hosts.values()) {
      if (!session.isInterrupted) await hosts.add(host, fabric);
    }
    return hosts;
  }

  run(host: string, text: string, onLine: CommandOptions["onLine"]): Command {
    return new Command(text, this.session, { prefix: present(this.namespaces.get(host)).prefix, onLine });
  }

  private async add(host: Host, fabric: Namespace): Promise<void> {
    const namespace = await Namespace.create(this.session);
    this.namespaces.set(host.name, namespace);
    const commands = ["link set dev lo up"];
    for (const [index, { spec, realRoutes = spec.routes }] of host.interfaces.entries()) {
      const [ours, theirs] = [`stf${this.veths++}`, deviceName(host, index)];
      await fabric.configure([
        `link add name ${ours} up type veth peer name ${theirs} address ${spec.mac} netns ${namespace.pid}`,
      ]);
      await namespace.within(() => disableOffload(theirs));
      await fabric.within(() => this.connect(spec.name, ours));
      commands.push(...setUpCommands({ ...spec, routes: realRoutes }, theirs));
    }
    await namespace.configure(commands);
  }

  private async connect(node: string, device: string): Promise<void> {
    const { testbed, session } = this;
    const wire = await openInterface(device, (frame) => testbed.arriveFromOutside(node, frame));
    const told = new Set<string>();
    testbed.network.attach(node, (frame) => {
      try {
        wire.send(frame);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        const cause = error.message.replace(/^.*: /, "");
        if (!told.has(cause)) session.warn(undefined, `a packet for ${node} was lost: ${cause}`);
        told.add(cause);
      }
    });
    session.atEnd(() => {
      testbed.stop();
      wire.close();
    });
  }
}
