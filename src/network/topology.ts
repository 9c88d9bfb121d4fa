import { Refusal } from "../base/diagnostics.js";
import { didYouMean } from "../base/suggest.js";
import { parseAddress, parseMac, parsePrefix } from "./addresses.js";
import { Terminals } from "./terminals.js";

export interface Route {
  /** Such as "10.0.0.0/8". */
  readonly prefix: string;
  /** Without it, the addresses are on the host's own link. */
  readonly via?: string;
}

export interface HostSpec {
  readonly name: string;
  /** With the length of its subnet's prefix, such as "10.0.1.1/24". */
  readonly ip: string;
  readonly mac: string;
  /** The default route is one with the prefix "0.0.0.0/0". */
  readonly routes?: readonly Route[];
  /** Static ARP entries. The host asks for any other neighbour. */
  readonly arp?: readonly { readonly ip: string; readonly mac: string }[];
}

/** A port of a switch, or with no `port`, a host. */
export interface Endpoint {
  readonly node: string;
  readonly port?: number;
}

export interface LinkSpec {
  readonly ends: readonly [Endpoint, Endpoint];
  /** In microseconds, each way. */
  readonly latency: number;
}

const NAME = /^[A-Za-z_][\w-]*$/;

/** Such as "h1" or "s1:2". */
export function endpointName({ node, port }: Endpoint): string {
  return port === undefined ? node : `${node}:${port}`;
}

export function parseEndpoint(text: string): Endpoint {
  const [, node, port] = /^([^:]+)(?::(\d{1,10}|0x[\da-f]{1,8}))?$/i.exec(text) ?? [];
  if (node === undefined) {
    throw new Refusal(`'${text}' is neither a host nor a port of a switch`, "write such as h1 or s1:2");
  }
  return port === undefined ? { node } : { node, port: Number(port) };
}

/** What a network is made of. Each addition is checked, and throws a `Refusal` if it makes no sense. */
export class Topology {
  readonly switches = new Set<string>();
  readonly hosts = new Map<string, HostSpec>();
  readonly links: LinkSpec[] = [];
  readonly terminals = new Terminals();
  private readonly linksByEnd = new Map<string, LinkSpec>();

  addSwitch(name: string): void {
    this.checkNewName(name);
    this.switches.add(name);
  }

  addHost(host: HostSpec): void {
    this.checkNewName(host.name);
    parsePrefix(host.ip);
    parseMac(host.mac);
    for (const { prefix, via } of host.routes ?? []) {
      parsePrefix(prefix);
      if (via !== undefined) parseAddress(via);
    }
    for (const { ip, mac } of host.arp ?? []) {
      parseAddress(ip);
      parseMac(mac);
    }
    this.hosts.set(host.name, host);
  }

  addLink(from: Endpoint, to: Endpoint, latency = 0): void {
    const link: LinkSpec = { ends: [from, to], latency };
    if (!Number.isSafeInteger(latency) || latency < 0) {
      throw new Refusal(`a latency is a whole number of microseconds, not ${latency}`);
    }
    if (endpointName(from) === endpointName(to)) throw new Refusal("a link needs two different ends");
    for (const end of link.ends) {
      this.checkEndpoint(end);
      const other = this.peerOf(end);
      if (other !== undefined) {
        throw new Refusal(`${endpointName(end)} has a link already, to ${endpointName(other)}`);
      }
    }
    this.links.push(link);
    for (const end of link.ends) this.linksByEnd.set(endpointName(end), link);
  }

  /** What is at the other end of the link, if there is one. */
  peerOf(end: Endpoint): Endpoint | undefined {
    const name = endpointName(end);
    return this.linksByEnd.get(name)?.ends.find((other) => endpointName(other) !== name);
  }

  linkAt(end: Endpoint): LinkSpec {
    this.checkEndpoint(end);
    const link = this.linksByEnd.get(endpointName(end));
    if (link === undefined) throw new Refusal(`${endpointName(end)} has no link`);
    return link;
  }

  host(name: string): HostSpec {
    const host = this.hosts.get(name);
    if (host !== undefined) return host;
    if (this.switches.has(name)) throw new Refusal(`${name} is a switch, not a host`);
    throw new Refusal(`the network has no host '${name}'`, didYouMean(name, this.hosts.keys()));
  }

  checkSwitch(name: string): void {
    if (this.switches.has(name)) return;
    if (this.hosts.has(name)) throw new Refusal(`${name} is a host, not a switch`);
    throw new Refusal(`the network has no switch '${name}'`, didYouMean(name, this.switches));
  }

  checkEndpoint({ node, port }: Endpoint): void {
    if (port !== undefined) return this.checkSwitch(node);
    if (this.switches.has(node)) throw new Refusal(`${node} is a switch`, `name a port, such as ${node}:1`);
    this.host(node);
  }

  /** The address of a host, or the address that is written. */
  addressOf(hostOrAddress: string): number {
    if (/^\d/.test(hostOrAddress)) return parseAddress(hostOrAddress);
    return parsePrefix(this.host(hostOrAddress).ip).address;
  }

  private checkNewName(name: string): void {
    if (!NAME.test(name)) {
      throw new Refusal(
        `'${name}' cannot be a name`,
        "use letters, digits, '_' and '-', with a letter first",
      );
    }
    if (this.switches.has(name) || this.hosts.has(name)) {
      throw new Refusal(`the network has a ${this.hosts.has(name) ? "host" : "switch"} '${name}' already`);
    }
  }
}
