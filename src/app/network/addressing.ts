// The addresses and routes that p4app gives a `multiswitch` network.
import { present } from "../../base/invariant.js";
import { Topology, type Route } from "../../network/topology.js";
import { at } from "../../script/problems.js";
import { octet, type Host, type Interface, type Layout } from "./layout.js";
import type { Wiring } from "./wiring.js";

/** The MAC address of a switch's port. */
function macOf(wiring: Wiring, node: string, neighbour: string): string {
  const own = octet(wiring.switches.indexOf(node) + 1);
  const host = wiring.hosts.indexOf(neighbour) + 1;
  if (host > 0) return `00:aa:00:${own}:00:${octet(host)}`;
  return `00:aa:00:${own}:${octet(wiring.switches.indexOf(neighbour) + 1)}:00`;
}

/** Without routing, a host keeps the address that Mininet gives it, and finds the others by ARP. */
function hostOf(wiring: Wiring, name: string, isRouted: boolean): Host {
  const number = wiring.hosts.indexOf(name) + 1;
  const interfaces = wiring.neighboursOf(name).map(({ name: node }, index): Interface => {
    const address = isRouted ? `10.0.${number}.${101 + index}` : `10.0.${index}.${number}`;
    const spec = {
      name: index === 0 ? name : `${name}-eth${index}`,
      ip: `${address}/8`,
      mac: `00:04:00:00:${octet(number)}:${octet(index + 1)}`,
      arp: isRouted ? [{ ip: `10.0.${number}.${index + 1}`, mac: macOf(wiring, node, name) }] : [],
    };
    return { spec, address, switch: node, port: wiring.portOf(node, name) };
  });
  return { name, interfaces };
}

function nearestPair(wiring: Wiring, from: readonly Interface[], to: readonly Interface[]) {
  const pairs = from.flatMap((one) => to.map((other) => [one, other] as const));
  const lengths = pairs.map(([one, other]) => wiring.distance(one.switch, other.switch));
  const shortest = Math.min(...lengths);
  return shortest === Infinity ? undefined : pairs[lengths.indexOf(shortest)];
}

/** A simulated interface answers by its own link. Linux takes the nearest, and the last interface's default. */
function withRoutes(wiring: Wiring, host: Host, all: readonly Host[]): Host {
  const others = all.filter((other) => other !== host).flatMap(({ interfaces }) => interfaces);
  const interfaces = host.interfaces.map((own) => {
    const via = present(own.spec.arp?.[0]).ip;
    const routesTo = (reached: readonly Interface[]): Route[] => [
      { prefix: `${via}/32` },
      { prefix: "0.0.0.0/0", via },
      ...reached.map(({ address }) => ({ prefix: `${address}/32`, via })),
    ];
    const nearest = others.filter((other) => nearestPair(wiring, host.interfaces, [other])?.[0] === own);
    return { ...own, spec: { ...own.spec, routes: routesTo(others) }, realRoutes: routesTo(nearest) };
  });
  return { ...host, interfaces };
}

export function layoutOf(wiring: Wiring, isRouted: boolean): Layout {
  const bare = wiring.hosts.map((name) => hostOf(wiring, name, isRouted));
  const hosts = new Map(bare.map((host) => [host.name, isRouted ? withRoutes(wiring, host, bare) : host]));
  const topology = new Topology();
  const spanOf = (node: string, index = 0) => present(wiring.neighboursOf(node)[index]).link.span;
  for (const name of wiring.switches) at(spanOf(name), () => topology.addSwitch(name));
  for (const { name, interfaces } of hosts.values()) {
    interfaces.forEach(({ spec }, index) => at(spanOf(name, index), () => topology.addHost(spec)));
  }
  const endOf = (node: string, neighbour: string) => {
    const found = hosts.get(node)?.interfaces.find((one) => one.switch === neighbour);
    return found === undefined ? { node, port: wiring.portOf(node, neighbour) } : { node: found.spec.name };
  };
  for (const { ends, latency, span } of wiring.links) {
    at(span, () => topology.addLink(endOf(ends[0], ends[1]), endOf(ends[1], ends[0]), latency));
  }
  return {
    topology,
    hosts,
    slowestWay: wiring.links.reduce((sum, { latency }) => sum + latency, 0),
    way: (from, to) => nearestPair(wiring, from.interfaces, to.interfaces),
  };
}

export const DEFAULT_COMMANDS = ["send_frame", "forward", "ipv4_lpm"].map(
  (table) => `table_set_default ${table} _drop`,
);

/** The CLI commands by which a switch routes to every host: its own first, as that decides their handles. */
export function routeCommands(wiring: Wiring, { hosts }: Layout, node: string): string[] {
  const own: string[] = [];
  const further: string[] = [];
  for (const host of hosts.values()) {
    for (const { address, spec, switch: last } of host.interfaces) {
      const next = last === node ? host.name : wiring.nextHop(node, last);
      if (next === undefined) continue;
      const port = wiring.portOf(node, next);
      (last === node ? own : further).push(
        `table_add send_frame rewrite_mac ${port} => ${macOf(wiring, node, next)}`,
        `table_add forward set_dmac ${address} => ${last === node ? spec.mac : macOf(wiring, next, node)}`,
        `table_add ipv4_lpm set_nhop ${address}/32 => ${address} ${port}`,
      );
    }
  }
  return [...new Set([...own, ...further])];
}
