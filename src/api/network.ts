import type { Pipeline } from "../arch/architecture.js";
import { Refusal } from "../base/diagnostics.js";
import { impossible, present } from "../base/invariant.js";
import { Catalog } from "../control/catalog.js";
import { parseWholeNumber } from "../control/literals.js";
import type { TraceStep } from "../engine/trace.js";
import { NetworkFault } from "../network/flight.js";
import { withGateway } from "../network/host-commands.js";
import { Network as Simulation } from "../network/network.js";
import { endpointName, parseEndpoint, Topology, type Endpoint } from "../network/topology.js";
import { parseDuration } from "../script/duration.js";
import { EmbeddedTarget } from "../target/embedded/embedded-target.js";
import type { Switch } from "../target/target.js";
import { guarded, publicError } from "./boundary.js";
import { NamedController } from "./controller.js";
import { textOf } from "./entries.js";
import { StfError } from "./error.js";
import type { Delivery, Network, NetworkOptions, NetworkOutcome, PingOutcome } from "./network-types.js";
import { publicDigest, traceOf } from "./outcome.js";
import { pipelineOf } from "./program.js";
import { bytesOf } from "./snippets.js";
import type { Controller } from "./types.js";

const target = new EmbeddedTarget();

interface Gathered {
  readonly outputs: Delivery[];
  readonly digests: NetworkOutcome["digests"][number][];
  readonly logs: string[];
}

class SimulatedNetwork implements Network {
  private readonly topology = new Topology();
  private readonly pipelines = new Map<string, Pipeline>();
  private readonly catalogs = new Map<Pipeline, Catalog>();
  private readonly simulation: Simulation<Switch>;
  private gathered: Gathered = { outputs: [], digests: [], logs: [] };

  constructor({ switches, hosts, links, seed: givenSeed = 0 }: NetworkOptions) {
    const { topology } = this;
    const seed = parseWholeNumber(textOf(givenSeed), "seed", 2 ** 32 - 1);
    for (const [name, program] of Object.entries(switches)) {
      topology.addSwitch(name);
      this.pipelines.set(name, pipelineOf(program));
    }
    for (const [name, { ip, mac, gateway }] of Object.entries(hosts)) {
      topology.addHost(withGateway({ name, ip, mac }, gateway?.ip, gateway?.mac));
    }
    for (const [from, to, latency] of links) {
      topology.addLink(this.endpoint(from), this.endpoint(to), parseDuration(latency ?? "0us"));
    }
    this.simulation = new Simulation(topology, (name, own) => target.open(this.pipelineOf(name), own, seed), {
      deliver: (at, frame) => this.noteDelivery(at, frame),
      digest: (node, name, fields) =>
        this.gathered.digests.push({ switch: node, ...publicDigest(name, fields) }),
      log: (node, message) => this.gathered.logs.push(`${node}: ${message}`),
    });
  }

  switch(name: string): Controller {
    const { simulation } = this;
    try {
      return new NamedController(this.pipelineOf(name), {
        apply: (operation) => simulation.device(name).apply(operation),
        advance: (microseconds) => simulation.run(simulation.now + microseconds),
        send: () => impossible("a controller sends no packet"),
        settle: () => undefined,
        close: () => undefined,
      });
    } catch (error) {
      throw publicError(error);
    }
  }

  send(place: string, packet: Uint8Array | string): Promise<NetworkOutcome> {
    return guarded(() => {
      const at = this.endpoint(place);
      const ends = at.port === undefined ? this.topology.linkAt(at).ends : [at];
      const entrance = ends.find(({ port }) => port !== undefined) ?? at;
      const bytes = bytesOf(packet, this.pipelineOf(entrance.node));
      const journey: TraceStep[] = [];
      this.carry(() => {
        this.simulation.send(at, bytes, journey);
        this.simulation.run();
      });
      return {
        ...this.gathered,
        // Wording a trace costs more than running the packet.
        get trace() {
          return traceOf(journey);
        },
      };
    });
  }

  ping(from: string, to: string): Promise<PingOutcome> {
    return guarded(() => this.pingOnce(from, to));
  }

  pingAll(): Promise<PingOutcome[]> {
    const names = [...this.topology.hosts.keys()];
    return guarded(() =>
      names.flatMap((from) => names.filter((to) => to !== from).map((to) => this.pingOnce(from, to))),
    );
  }

  setLink(end: string, state: "up" | "down"): Promise<void> {
    return guarded(() => {
      if (!["up", "down"].includes(state)) throw new Refusal(`a link is "up" or "down", not '${state}'`);
      this.simulation.setLink(parseEndpoint(end), state);
    });
  }

  advance(duration: string): Promise<void> {
    return guarded(() => this.simulation.run(this.simulation.now + parseDuration(duration)));
  }

  private pipelineOf(name: string): Pipeline {
    this.topology.checkSwitch(name);
    return present(this.pipelines.get(name));
  }

  private endpoint(text: string): Endpoint {
    const end = parseEndpoint(text);
    this.topology.checkEndpoint(end);
    if (end.port === undefined) return end;
    const pipeline = this.pipelineOf(end.node);
    const catalog = this.catalogs.get(pipeline) ?? new Catalog(pipeline);
    this.catalogs.set(pipeline, catalog);
    return { node: end.node, port: catalog.parsePort(`${end.port}`) };
  }

  private noteDelivery(at: Endpoint, frame: Uint8Array): void {
    const microseconds = this.simulation.now;
    this.gathered.outputs.push({ place: endpointName(at), bytes: new Uint8Array(frame), microseconds });
  }

  private pingOnce(from: string, to: string): PingOutcome {
    const { roundTrip, reached, problems } = this.carry(() => this.simulation.ping(from, to));
    const { outputs } = this.gathered;
    return {
      from,
      to,
      answered: roundTrip !== undefined,
      microseconds: roundTrip,
      reached,
      problems,
      outputs,
    };
  }

  private carry<Result>(work: () => Result): Result {
    this.gathered = { outputs: [], digests: [], logs: [] };
    try {
      return work();
    } catch (error) {
      if (!(error instanceof NetworkFault)) throw error;
      throw new StfError("fault", error.message, [{ severity: "error", message: error.message }]);
    }
  }
}

/** A network whose switches have just loaded their programs. It holds nothing but memory. */
export function createNetwork(options: NetworkOptions): Network {
  try {
    return new SimulatedNetwork(options);
  } catch (error) {
    throw publicError(error);
  }
}
