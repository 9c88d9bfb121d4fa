import {
  BROADCAST_MAC,
  covers,
  parseAddress,
  parseMac,
  parsePrefix,
  showAddress,
  showMac,
  type Prefix,
} from "./addresses.js";
import { ARP, arpFrame, ECHO, echoFrame, readArp, readEcho, type Arp, type Echo } from "./frames.js";
import type { HostSpec } from "./topology.js";

/** What a host made of a frame, or of being told to send. */
export interface Reaction {
  /** What it sends. */
  readonly frames: readonly Buffer[];
  /** An echo request or reply that it took as its own. */
  readonly echo?: Echo;
  /** Why it goes no further with an echo, as a sentence about the host. */
  readonly problem?: string;
}

const NOTHING: Reaction = { frames: [] };

/** The part of an IPv4 stack that answers ARP and ping, with the checks that Linux makes. */
export class SimulatedHost {
  readonly name: string;
  readonly address: number;
  private readonly mac: number;
  /** The longest prefix first. */
  private readonly routes: readonly (Prefix & { readonly via?: number })[];
  private readonly fixed: ReadonlyMap<number, number>;
  private readonly learned = new Map<number, number>();
  /** The latest echo for each neighbour that has not answered ARP yet. */
  private readonly waiting = new Map<number, Echo>();

  constructor({ name, ip, mac, routes = [], arp = [] }: HostSpec) {
    const subnet = parsePrefix(ip);
    const others = routes.map(({ prefix, via }) => ({
      ...parsePrefix(prefix),
      via: via === undefined ? undefined : parseAddress(via),
    }));
    this.name = name;
    this.address = subnet.address;
    this.mac = parseMac(mac);
    this.routes = [subnet, ...others].sort((a, b) => b.length - a.length);
    this.fixed = new Map(arp.map((entry) => [parseAddress(entry.ip), parseMac(entry.mac)]));
  }

  /** Sends an echo, or first an ARP request for its next hop. */
  send(echo: Echo): Reaction {
    const { destination } = echo;
    const route = this.routes.find((prefix) => covers(prefix, destination));
    if (route === undefined) {
      return { frames: [], problem: `${this.name} has no route to ${showAddress(destination)}` };
    }
    const nextHop = route.via ?? destination;
    const mac = this.fixed.get(nextHop) ?? this.learned.get(nextHop);
    if (mac !== undefined) return { frames: [echoFrame(mac, this.mac, echo)] };
    this.waiting.set(nextHop, echo);
    const request = { ...this.asSender(), operation: ARP.request, targetMac: 0, target: nextHop };
    return { frames: [arpFrame(BROADCAST_MAC, request)] };
  }

  receive(frame: Buffer): Reaction {
    const arp = readArp(frame);
    if (arp !== undefined) return this.isAddressed(frame) ? this.receiveArp(arp) : NOTHING;
    const echo = readEcho(frame);
    if (echo === undefined) return NOTHING;
    if (!this.isAddressed(frame)) {
      return this.ignore(`it is for ${showMac(frame.readUIntBE(0, 6))}, not ${showMac(this.mac)}`);
    }
    if (typeof echo === "string") return this.ignore(echo);
    const { type, source, destination, body } = echo;
    if (destination !== this.address) {
      return this.ignore(`it is for ${showAddress(destination)}, not ${showAddress(this.address)}`);
    }
    if (source === this.address) return this.ignore("it has the host's own address as its source");
    if (type === ECHO.reply) return { frames: [], echo };
    const { frames, problem } = this.send({
      type: ECHO.reply,
      source: destination,
      destination: source,
      body,
    });
    return { frames, problem, echo };
  }

  get isWaiting(): boolean {
    return this.waiting.size > 0;
  }

  /** Forgets what waits for ARP, and says so. */
  giveUp(): string {
    const asked = [...this.waiting.keys()].map(showAddress).join(", ");
    this.waiting.clear();
    return `${this.name} gets no answer to its ARP request for ${asked}`;
  }

  private asSender(): Pick<Arp, "sender" | "senderMac"> {
    return { sender: this.address, senderMac: this.mac };
  }

  private isAddressed(frame: Buffer): boolean {
    const mac = frame.readUIntBE(0, 6);
    return mac === this.mac || mac === BROADCAST_MAC;
  }

  private ignore(reason: string): Reaction {
    return { frames: [], problem: `${this.name} ignores the packet: ${reason}` };
  }

  private receiveArp({ operation, sender, senderMac, target }: Arp): Reaction {
    if (sender === this.address || (operation !== ARP.request && operation !== ARP.reply)) return NOTHING;
    const isAsked = operation === ARP.request && target === this.address;
    const echo = this.waiting.get(sender);
    if (isAsked || echo !== undefined || this.learned.has(sender)) this.learned.set(sender, senderMac);
    this.waiting.delete(sender);

    const frames = echo === undefined ? [] : [echoFrame(senderMac, this.mac, echo)];
    if (!isAsked) return { frames };
    const reply = { ...this.asSender(), operation: ARP.reply, targetMac: senderMac, target: sender };
    return { frames: [arpFrame(senderMac, reply), ...frames] };
  }
}
