import type { Pipeline } from "../../arch/architecture.js";
import { present } from "../../base/invariant.js";
import type { ControlOperation, ControlReply } from "../../control/operations.js";
import type { Coverage } from "../../engine/coverage.js";
import { PacketFault, type DatapathListener } from "../../engine/datapath.js";
import type { Journey, NamedValue, TraceStep } from "../../engine/trace.js";
import { NetworkFault } from "../../network/flight.js";
import { asBuffer } from "../../network/frames.js";
import { Network } from "../../network/network.js";
import type { PingResult } from "../../network/ping.js";
import { parseEndpoint, type Topology } from "../../network/topology.js";
import type { EmbeddedTarget } from "../../target/embedded/embedded-target.js";
import type { Eventually, NetworkControls, Switch, Target, TracedPacket } from "../../target/target.js";
import { walkJourney } from "../traces/walk.js";
import type { DeclaredNetwork } from "./declared-network.js";

/** A whole network as one switch, whose ports are the hosts. Each packet is run to its end before the next. */
class NetworkSwitch implements Switch, NetworkControls {
  readonly network = this;
  lastPing: PingResult | undefined;
  private readonly simulation: Network;
  private readonly switches = new Map<string, Switch>();
  private selected = "";
  /** Where the latest packet entered, and the digests that it caused. */
  private entry = "";
  private digests: { node: string; name: string; fields: readonly NamedValue[] }[] = [];
  private pending: Promise<void>[] = [];

  constructor(
    private readonly declared: DeclaredNetwork,
    target: EmbeddedTarget,
    listener: DatapathListener,
  ) {
    const { topology, pipelines } = declared;
    const open = (name: string, own: DatapathListener) => {
      const device = target.open(present(pipelines.get(name)), own);
      this.switches.set(name, device);
      return {
        send: (port: number, packet: Uint8Array) => this.awaitLater(device.send(port, packet)),
        trace: device.trace?.bind(device),
        advance: device.advance.bind(device),
      };
    };
    this.simulation = new Network(topology, open, {
      deliver: (at, frame) => listener.transmit(topology.terminals.numberOf(at), frame, frame.length),
      log: (node, message, at) => listener.log(`${node}: ${message}`, at),
      hazard: (_, hazard) => listener.hazard?.(hazard),
      digest: (node, name, fields) => {
        this.digests.push({ node, name, fields });
        listener.digest(`${node}: ${name}`, fields);
      },
    });
  }

  select(name: string): void {
    this.selected = name;
  }

  setLink(end: string, state: "up" | "down"): void {
    this.simulation.setLink(parseEndpoint(end), state);
  }

  narrow(journey: Journey): ReturnType<NetworkControls["narrow"]> {
    const own: TraceStep[] = [];
    const nodes = [this.entry];
    for (const { item: step, depth } of walkJourney(journey)) {
      if (step.kind === "fork") nodes[depth + 1] = step.hop?.to.node ?? present(nodes[depth]);
      else if (nodes[depth] === this.selected) own.push(step);
    }
    return { journey: own, digests: this.digests.filter(({ node }) => node === this.selected) };
  }

  apply(operation: ControlOperation): Eventually<ControlReply> {
    // This brings its clock up to date.
    this.simulation.device(this.selected);
    return present(this.switches.get(this.selected)).apply(operation);
  }

  send(port: number, packet: Uint8Array): Eventually<void> {
    this.carry(port, packet);
    if (this.pending.length > 0) return Promise.all(this.pending.splice(0)).then(() => undefined);
  }

  trace(port: number, packet: Uint8Array): TracedPacket {
    const journey: TraceStep[] = [];
    try {
      this.carry(port, packet, journey);
      return { journey };
    } catch (error) {
      if (error instanceof PacketFault) return { journey, fault: error };
      throw error;
    }
  }

  advance(microseconds: number): void {
    this.simulation.run(this.simulation.now + microseconds);
  }

  usedSeed(): number | undefined {
    return [...this.switches.values()].map((one) => one.usedSeed?.()).find((seed) => seed !== undefined);
  }

  coverage(): readonly Coverage[] {
    return [...this.switches.values()].flatMap((one) => one.coverage?.() ?? []);
  }

  settle(): void {
    // Every packet has arrived by the time that `send` returns.
  }

  close(): void {
    // It holds nothing but memory.
  }

  /** A switch may ask the test to pause, which must wait until the packet has crossed the network. */
  private awaitLater(pause: Eventually<void>): void {
    if (pause === undefined) return;
    pause.catch(() => undefined);
    this.pending.push(pause);
  }

  private carry(port: number, packet: Uint8Array, journey?: TraceStep[]): void {
    const { simulation, declared } = this;
    const terminal = declared.topology.terminals.at(port);
    this.entry = terminal.node;
    this.digests = [];
    this.lastPing = undefined;
    try {
      if (terminal.pings) {
        this.lastPing = simulation.ping(terminal.node, asBuffer(packet).readUInt32BE(), journey);
      } else {
        simulation.send(terminal, packet, journey);
        simulation.run();
      }
    } catch (error) {
      if (!(error instanceof NetworkFault)) throw error;
      const [blamed = terminal.node] = error.cycle[0]?.split(" ") ?? [];
      throw new PacketFault("endless", error.message, present(declared.spans.get(blamed)));
    }
  }
}

/** Opens a fresh network of embedded switches for each test. */
export class NetworkTarget implements Target {
  readonly topology: Topology;

  constructor(
    private readonly declared: DeclaredNetwork,
    private readonly embedded: EmbeddedTarget,
  ) {
    this.topology = declared.topology;
  }

  open(_: Pipeline, listener: DatapathListener): Switch {
    return new NetworkSwitch(this.declared, this.embedded, listener);
  }
}
