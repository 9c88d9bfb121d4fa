import { Refusal } from "../base/diagnostics.js";
import { EventQueue } from "../base/event-queue.js";
import { present } from "../base/invariant.js";
import type { Location } from "../base/source.js";
import type { DatapathListener, Hazard, PacketFault } from "../engine/datapath.js";
import type { Journey, NamedValue, TraceStep } from "../engine/trace.js";
import { checkForLoop, type Flight, type Origin } from "./flight.js";
import { asBuffer } from "./frames.js";
import { SimulatedHost, type Reaction } from "./host.js";
import { Ping, type PingResult } from "./ping.js";
import { spliceJourney, type Departure } from "./splice.js";
import { endpointName, type Endpoint, type LinkSpec, type Topology } from "./topology.js";

/** A switch that is done with a packet when `send` returns, as the embedded one is. */
export interface Device {
  send(port: number, packet: Uint8Array): unknown;
  trace?(port: number, packet: Uint8Array): { readonly journey: Journey; readonly fault?: PacketFault };
  advance(microseconds: number): unknown;
}

/** Frames are not overwritten later, and must not be changed. */
export interface NetworkListener {
  /** Sees every frame that enters or leaves a switch's port or a host. */
  frame?(at: Endpoint, direction: "in" | "out", frame: Uint8Array, microseconds: number): void;
  /** A frame has reached a host, or left by a port with no link. A ping's own frames are not told of. */
  deliver?(at: Endpoint, frame: Uint8Array): void;
  log?(node: string, message: string, at: Location): void;
  digest?(node: string, name: string, fields: readonly NamedValue[]): void;
  hazard?(node: string, hazard: Hazard): void;
}

interface Port extends Endpoint {
  cable?: { readonly link: LinkSpec; readonly peer: Port };
}

interface SwitchNode<D> {
  readonly device: D;
  readonly ports: Map<number, Port>;
  /** Its clock is moved only when it is used. */
  time: number;
}

interface HostNode {
  readonly port: Port;
  readonly stack: SimulatedHost;
  outside?: (frame: Uint8Array) => void;
}

/** What made a node send. */
type Cause = Pick<Flight<Port>, "origin" | "steps"> & { readonly parent?: Flight<Port> };

function newCause(steps: TraceStep[] | undefined): Cause {
  const origin: Origin = { copies: 0, returns: 0, cancelled: false };
  return { origin, steps };
}

/** Switches, hosts and links on one queue of virtual time. A name that it does not have is a `Refusal`. */
export class Network<D extends Device = Device> {
  /** In microseconds. */
  now = 0;

  private readonly queue = new EventQueue<Flight<Port>>();
  private readonly switches = new Map<string, SwitchNode<D>>();
  private readonly hosts = new Map<string, HostNode>();
  private readonly down = new Set<LinkSpec>();
  private readonly asking = new Set<SimulatedHost>();
  /** What the switch that is at work has sent. */
  private sent: { readonly port: number; readonly frame: Buffer }[] = [];
  private pinging: Ping | undefined;

  constructor(
    readonly topology: Topology,
    open: (name: string, listener: DatapathListener) => D,
    private readonly listener: NetworkListener = {},
  ) {
    for (const name of topology.switches) {
      this.switches.set(name, { device: open(name, this.listenerFor(name)), ports: new Map(), time: 0 });
    }
    for (const [name, spec] of topology.hosts) {
      this.hosts.set(name, { port: { node: name }, stack: new SimulatedHost(spec) });
    }
    for (const link of topology.links) {
      const [one, other] = [this.portAt(link.ends[0]), this.portAt(link.ends[1])];
      one.cable = { link, peer: other };
      other.cable = { link, peer: one };
    }
  }

  /** When the next frame arrives, or Infinity if none is on its way. */
  get nextTime(): number {
    return this.queue.nextTime;
  }

  /** A switch, with its clock at the network's time. */
  device(name: string): D {
    this.topology.checkSwitch(name);
    const node = present(this.switches.get(name));
    if (node.time < this.now) node.device.advance(this.now - node.time);
    node.time = this.now;
    return node.device;
  }

  /** Takes the link at either of its ends down, or brings it up. A link that is down loses its frames. */
  setLink(end: Endpoint, state: "up" | "down"): void {
    const link = this.topology.linkAt(end);
    if (state === "up") this.down.delete(link);
    else this.down.add(link);
  }

  /** Hands what reaches a host to `receive`, in place of the simulated host. Its frames come in by `send`. */
  attach(host: string, receive: (frame: Uint8Array) => void): void {
    this.hostNode(host).outside = receive;
  }

  /**
   * Sends a frame from a host, or into a port of a switch. `run` takes it further. If `journey` is given, the
   * frame's whole way is added to it as it happens.
   */
  send(at: Endpoint, bytes: Uint8Array, journey?: TraceStep[]): void {
    this.topology.checkEndpoint(at);
    const port = this.portAt(at);
    const frame = asBuffer(bytes);
    const cause = newCause(journey);
    if (at.port === undefined) return this.transmit(port, frame, cause);
    this.queue.push(this.now, { ...cause, from: port, to: port, frame, parent: undefined });
  }

  /**
   * Delivers what is due until a time, and moves the clock there. Without a time, it goes on until nothing is on
   * its way. Throws a `NetworkFault` or a program's `PacketFault`, after which it may be called again.
   */
  run(until?: number): void {
    for (let next = this.queue.pop(until); next !== undefined; next = this.queue.pop(until)) {
      const { time, event: flight } = next;
      if (flight.origin.cancelled) continue;
      this.now = time;
      try {
        this.arrive(flight);
      } catch (error) {
        flight.origin.cancelled = true;
        throw error;
      }
    }
    if (until === undefined) this.giveUpAsking();
    else this.now = Math.max(this.now, until);
  }

  /** Pings a host's name or an address from a simulated host, and runs the network to its end. */
  ping(from: string, to: string | number, journey?: TraceStep[]): PingResult {
    const host = this.hostNode(from);
    const address = typeof to === "string" ? this.topology.addressOf(to) : to;
    if (address === host.stack.address) throw new Refusal(`a ping from ${from} to itself crosses no link`);
    const ping = (this.pinging = new Ping(host.stack, address, this.now));
    try {
      const reaction = host.stack.send(ping.request);
      ping.isSent = reaction.frames.length > 0;
      ping.note(reaction.problem);
      this.react(host, reaction, newCause(journey));
      this.run();
      return ping.result;
    } finally {
      this.pinging = undefined;
      this.giveUpAsking();
    }
  }

  /** Pings from each host to each other one, in the order of the topology. */
  pingAll(): (PingResult & { readonly from: string; readonly to: string })[] {
    const names = [...this.hosts.keys()];
    return names.flatMap((from) =>
      names.filter((to) => to !== from).map((to) => ({ from, to, ...this.ping(from, to) })),
    );
  }

  private listenerFor(name: string): DatapathListener {
    const { listener } = this;
    return {
      transmit: (port, buffer, length) =>
        void this.sent.push({ port, frame: Buffer.from(buffer.subarray(0, length)) }),
      log: (message, at) => listener.log?.(name, message, at),
      digest: (digest, fields) => listener.digest?.(name, digest, fields),
      hazard: (hazard) => listener.hazard?.(name, hazard),
    };
  }

  private hostNode(name: string): HostNode {
    return present(this.hosts.get(this.topology.host(name).name));
  }

  private portAt({ node, port }: Endpoint): Port {
    if (port === undefined) return this.hostNode(node).port;
    const { ports } = present(this.switches.get(node));
    let found = ports.get(port);
    if (found === undefined) ports.set(port, (found = { node, port }));
    return found;
  }

  private giveUpAsking(): void {
    for (const stack of this.asking) {
      const problem = stack.isWaiting ? stack.giveUp() : undefined;
      this.pinging?.note(problem);
    }
    this.asking.clear();
  }

  private transmit(from: Port, frame: Buffer, { origin, parent, steps }: Cause): void {
    this.listener.frame?.(from, "out", frame, this.now);
    if (from.cable === undefined) {
      if (from.port !== undefined) return this.deliver(from, frame, steps);
      this.pinging?.note(`${from.node} has no link`);
      return void steps?.push({ kind: "drop", reason: `${from.node} has no link` });
    }
    const { link, peer: to } = from.cable;
    if (this.down.has(link)) return void steps?.push(lostOn(from, to));
    const time = this.now + link.latency;
    const onward = steps && [];
    if (onward !== undefined) {
      const hop = { from: plain(from), to: plain(to), time, bytes: frame };
      steps?.push({ kind: "fork", reason: "link", hop, journey: onward });
    }
    this.queue.push(time, { from, to, frame, origin, parent, steps: onward });
  }

  private deliver(at: Port, frame: Buffer, steps: TraceStep[] | undefined): void {
    const port = steps && this.topology.terminals.numberOf(plain(at));
    if (port !== undefined) steps?.push({ kind: "output", port, place: endpointName(at), bytes: frame });
    this.listener.deliver?.(plain(at), frame);
  }

  private arrive(flight: Flight<Port>): void {
    const { from, to, frame, origin, steps } = flight;
    if (from !== to && to.cable !== undefined && this.down.has(to.cable.link)) {
      return void steps?.push(lostOn(from, to));
    }
    checkForLoop(flight);
    this.listener.frame?.(to, "in", frame, this.now);
    const cause = { origin, steps, parent: flight };
    if (to.port === undefined) this.arriveAtHost(this.hostNode(to.node), frame, cause);
    else this.arriveAtSwitch(to.node, to.port, frame, cause);
  }

  private arriveAtHost(host: HostNode, frame: Buffer, cause: Cause): void {
    if (host.outside !== undefined) return host.outside(frame);
    const reaction = host.stack.receive(frame);
    const isClaimed = this.pinging?.claims(host.port.node, frame, reaction, this.now) ?? false;
    if (!isClaimed) this.deliver(host.port, frame, cause.steps);
    this.react(host, reaction, cause);
  }

  private react({ port, stack }: HostNode, { frames, problem }: Reaction, cause: Cause): void {
    if (problem !== undefined) cause.steps?.push({ kind: "drop", reason: problem });
    if (stack.isWaiting) this.asking.add(stack);
    for (const frame of frames) this.transmit(port, frame, cause);
  }

  private arriveAtSwitch(node: string, inPort: number, packet: Buffer, cause: Cause): void {
    const device = this.device(node);
    this.sent = [];
    if (cause.steps === undefined || device.trace === undefined) {
      device.send(inPort, packet);
      for (const { port, frame } of this.sent) this.transmit(this.portAt({ node, port }), frame, cause);
      return;
    }
    const { journey, fault } = device.trace(inPort, packet);
    const departures = this.sent.map(({ port, frame }): Departure => {
      const steps: TraceStep[] = [];
      if (fault === undefined) this.transmit(this.portAt({ node, port }), frame, { ...cause, steps });
      return { port, frame, steps };
    });
    spliceJourney(journey, departures, cause.steps);
    if (fault !== undefined) throw fault;
  }
}

/** Without the cable, which leads to all the network. */
function plain({ node, port }: Endpoint): Endpoint {
  return port === undefined ? { node } : { node, port };
}

function lostOn(from: Endpoint, to: Endpoint): TraceStep {
  return { kind: "drop", reason: `the link from ${endpointName(from)} to ${endpointName(to)} is down` };
}
