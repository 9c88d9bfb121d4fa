import type { Pipeline } from "../../arch/architecture.js";
import type { ControlOperation, ControlReply } from "../../control/operations.js";
import type { CoveragePoint } from "../../engine/coverage.js";
import type { Datapath, Hazard } from "../../engine/datapath.js";
import { Probe, type CellArray } from "../../engine/runtime/probe.js";
import type { Witness } from "../../engine/runtime/witness.js";
import { SwitchState } from "../../engine/state/switch-state.js";
import type { NamedValue } from "../../engine/trace.js";
import type { Switch } from "../target.js";
import { applyOperation } from "./apply-operation.js";

export interface Output {
  /** The number of the packet that caused it, among those sent. */
  readonly input: number;
  readonly port: number;
  readonly bytes: Uint8Array;
}

export interface Digest {
  readonly input: number;
  readonly name: string;
  readonly fields: readonly NamedValue[];
}

/** A register's value, or a counter's packets and bytes. */
export interface Cell extends CellArray {
  readonly index: number;
  readonly values: readonly bigint[];
}

/** How many multicast groups, and how many clone sessions, a search tells apart. */
const REPLICATION_FEATURES = 7;

/** The embedded switch as a search needs it: it tells a probe what it does, and starts again at little cost. */
export class ProbedSwitch implements Switch {
  readonly state: SwitchState;
  /** The feature of the first of `points`. The others follow. */
  readonly firstPoint: number;
  outputs: Output[] = [];
  digests: Digest[] = [];
  /** Each with the first input that met it. */
  hazards = new Map<Hazard, number>();
  /** The number of the latest packet. */
  input = -1;
  private readonly datapath: Datapath;

  constructor(
    readonly pipeline: Pipeline,
    seed: number,
    readonly probe = new Probe(),
    private readonly witness?: Witness,
  ) {
    this.state = new SwitchState(pipeline, seed);
    const options = {
      trace: false,
      hazards: true,
      coverage: true,
      feedback: true,
      witness: Boolean(witness),
    };
    this.datapath = pipeline.compile(options)(this.state, {
      probe,
      witness,
      transmit: (port, buffer, length) => {
        // A short buffer comes from a pool, which is much faster than one of its own.
        const bytes = Buffer.allocUnsafe(length);
        bytes.set(buffer.subarray(0, length));
        this.outputs.push({ input: this.input, port, bytes });
        witness?.noteOutput(port, bytes);
      },
      log: () => undefined,
      digest: (name, fields) => this.digests.push({ input: this.input, name, fields }),
      hazard: (hazard) => {
        if (!this.hazards.has(hazard)) this.hazards.set(hazard, this.input);
      },
    });
    this.firstPoint = probe.known.length - this.points.length;
    this.watchReplication();
  }

  get points(): readonly CoveragePoint[] {
    return this.datapath.coverage.points;
  }

  /** Undoes all that packets and time have done, but for the meters in table entries. Entries stay. */
  rewind(): void {
    const { state } = this;
    const { registers, counters, meters } = this.pipeline.resources;
    for (const { name } of registers) state.register(name).reset();
    for (const { name } of counters) state.counter(name).reset();
    for (const { name } of meters) state.meter(name).reset();
    state.clock.now = 0;
    state.random.restart();
    this.outputs = [];
    if (this.digests.length > 0) this.digests = [];
    if (this.hazards.size > 0) this.hazards = new Map();
    this.input = -1;
  }

  /** As if it had just loaded the program. */
  restart(): void {
    this.state.reset();
    this.rewind();
  }

  apply(operation: ControlOperation): ControlReply {
    return applyOperation(this.state, operation);
  }

  send(port: number, packet: Uint8Array): void {
    this.input++;
    this.witness?.beginPacket(port, packet);
    this.probe.packetLength = packet.length;
    this.datapath.process(port, packet);
  }

  advance(microseconds: number): void {
    this.state.clock.advance(microseconds);
  }

  settle(): void {
    // Every packet has left by the time that `send` returns.
  }

  close(): void {
    // It holds nothing but memory.
  }

  /** A cell out of range holds zeros. */
  cell({ kind, name }: CellArray, index: number): Cell {
    if (kind === "register")
      return { kind, name, index, values: [this.state.register(name).readWide(index)] };
    const { packets = 0n, bytes = 0n } = this.state.counter(name).cell(index)?.read() ?? {};
    return { kind, name, index, values: [packets, bytes] };
  }

  /** Architectures look groups and sessions up themselves, so no generated code can tell of that. */
  private watchReplication(): void {
    const { probe } = this;
    const { replication } = this.state;
    const replicas = replication.replicas.bind(replication);
    const cloneSession = replication.cloneSession.bind(replication);
    const first = probe.reserve(2 * REPLICATION_FEATURES);
    replication.replicas = (id) => {
      if (replicas(id).length > 0) probe.mark(first + (id % REPLICATION_FEATURES));
      probe.record({ kind: "group", site: "replication", id });
      return replicas(id);
    };
    replication.cloneSession = (id) => {
      if (cloneSession(id) !== undefined)
        probe.mark(first + REPLICATION_FEATURES + (id % REPLICATION_FEATURES));
      probe.record({ kind: "session", site: "replication", id });
      return cloneSession(id);
    };
  }
}
