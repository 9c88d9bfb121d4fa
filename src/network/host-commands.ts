import { Refusal } from "../base/diagnostics.js";
import type { HostSpec, Route } from "./topology.js";

const DEFAULT_ROUTE = "0.0.0.0/0";

/** The options that name the interface. A host has only one. */
const INTERFACE = /\s(?:-i|dev)\s+\S+/g;
const STATIC_ARP = /^(?:arp -s (\S+) (\S+)|ip neigh(?:bou?r)? (?:add|replace) (\S+) lladdr (\S+))$/;
const ROUTE = /^(?:route add (?:-net |-host )?(\S+)(?: gw (\S+))?|ip route add (\S+)(?: via (\S+))?)$/;

function routeTo(destination: string, via: string | undefined): Route {
  if (destination === "default") return { prefix: DEFAULT_ROUTE, via };
  return { prefix: destination.includes("/") ? destination : `${destination}/32`, via };
}

/** The host with a default route, if there is a gateway, and with a static ARP entry, if that has a MAC address. */
export function withGateway(host: HostSpec, ip: string | undefined, mac: string | undefined): HostSpec {
  if (ip === undefined) return host;
  return { ...host, routes: [routeTo("default", ip)], arp: mac === undefined ? [] : [{ ip, mac }] };
}

/** The host as it is after a Linux command that adds a route or an ARP entry. Any other is a `Refusal`. */
export function afterCommand(host: HostSpec, command: string): HostSpec {
  const words = command.replace(INTERFACE, "").trim().replace(/\s+/g, " ");
  const [ip, mac] = STATIC_ARP.exec(words)?.slice(1).filter(Boolean) ?? [];
  if (ip !== undefined && mac !== undefined) return { ...host, arp: [...(host.arp ?? []), { ip, mac }] };
  const [destination, via] = ROUTE.exec(words)?.slice(1).filter(Boolean) ?? [];
  if (destination !== undefined)
    return { ...host, routes: [...(host.routes ?? []), routeTo(destination, via)] };
  throw new Refusal(
    `a simulated host cannot run '${command}'`,
    "it takes 'route add', 'ip route add', 'arp -s' and 'ip neigh add'",
  );
}
