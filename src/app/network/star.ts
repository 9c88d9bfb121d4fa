// The `mininet` backend: one switch, with a host on each port.
import { readSource } from "../../base/files.js";
import { present } from "../../base/invariant.js";
import { Topology } from "../../network/topology.js";
import type { Setting } from "../package/setting.js";
import type { Session } from "../session.js";
import { octet, type Host, type Layout, type NetworkPlan } from "./layout.js";
import type { Testbed } from "./testbed.js";

const SWITCH = "s1";
const MOST_HOSTS = 256;

function countOf(setting: Setting | undefined): number {
  if (setting === undefined) return 2;
  const { value } = setting;
  const count = typeof value === "string" || typeof value === "number" ? Number(value) : NaN;
  if (Number.isInteger(count) && count >= 1 && count <= MOST_HOSTS) return count;
  return setting.refuse(`'num-hosts' must be a whole number from 1 to ${MOST_HOSTS}`);
}

function starOf(count: number): Layout {
  const topology = new Topology();
  const hosts = new Map<string, Host>();
  topology.addSwitch(SWITCH);
  for (let index = 0; index < count; index++) {
    const port = index + 1;
    const [name, address, gateway] = [`h${port}`, `10.0.${index}.10`, `10.0.${index}.1`];
    const spec = {
      name,
      ip: `${address}/24`,
      mac: `00:04:00:00:00:${octet(index)}`,
      routes: [{ prefix: "0.0.0.0/0", via: gateway }],
      arp: [{ ip: gateway, mac: `00:aa:bb:00:00:${octet(index)}` }],
    };
    topology.addHost(spec);
    topology.addLink({ node: name }, { node: SWITCH, port });
    hosts.set(name, { name, interfaces: [{ spec, address, switch: SWITCH, port }] });
  }
  const way = (from: Host, to: Host) => [present(from.interfaces[0]), present(to.interfaces[0])] as const;
  return { topology, hosts, slowestWay: 0, way };
}

export function planStar(settings: Setting, session: Session): Pick<NetworkPlan, "build"> {
  const layout = starOf(countOf(settings.get("num-hosts")));
  const config = settings.get("switch-config")?.word();
  const configure = (testbed: Testbed) => {
    if (config === undefined) return;
    testbed.configure(SWITCH, readSource(session.workspace.resolve(config.text), config.span));
  };
  return { build: () => ({ layout, configure }) };
}
