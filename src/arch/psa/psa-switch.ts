import type { Span } from "../../base/source.js";
import type { Instance } from "../../engine/codegen/compile.js";
import type { Coverage } from "../../engine/coverage.js";
import type { Datapath } from "../../engine/datapath.js";
import { MAX_STEPS } from "../../engine/runtime/frame.js";
import type { ForkReason, Journey } from "../../engine/trace.js";
import { Circulation } from "../circulation.js";
import { borrowOutput } from "./handover.js";

/** Each runs a parser, a control and a deparser. */
export type Entry = "ingress" | "egress";

export const RECIRCULATION_PORT = 0xfffffffa;

/** The values of `PSA_PacketPath_t`. */
export const PATH = {
  NORMAL: 0,
  NORMAL_UNICAST: 1,
  NORMAL_MULTICAST: 2,
  CLONE_I2E: 3,
  CLONE_E2E: 4,
  RESUBMIT: 5,
  RECIRCULATE: 6,
} as const;

type Slots<Name extends string> = Readonly<Record<Name, number>>;

/** The slots that ingress or egress is told through, and answers in. */
interface HalfPlan extends Slots<"port" | "path" | "clone" | "cloneSession" | "drop"> {
  /** Blamed for what the control asks for. */
  readonly span: Span;
}

export interface Plan {
  /** How many slots travel with a packet. */
  readonly size: number;
  readonly ingress: HalfPlan & Slots<"resubmit" | "multicastGroup" | "egressPort" | "classOfService">;
  readonly egress: HalfPlan & Slots<"instance" | "classOfService">;
}

/** How a packet comes to egress. */
interface Delivery {
  readonly bytes: Uint8Array;
  readonly path: number;
  readonly classOfService: number;
}

/** The way of a packet through psa_switch: what happens after each deparser. */
export class PsaSwitch implements Datapath {
  private readonly circulation: Circulation;
  private readonly words: Uint32Array;

  constructor(
    private readonly machine: Instance<Entry>,
    private readonly plan: Plan,
  ) {
    this.circulation = new Circulation(machine.tracer);
    this.words = machine.memory.unsignedWords;
  }

  get journey(): Journey {
    return this.circulation.journey;
  }

  get coverage(): Coverage {
    return this.machine.coverage;
  }

  process(port: number, packet: Uint8Array): void {
    const { frame, memory } = this.machine;
    frame.stepsLeft = MAX_STEPS;
    memory.dropSnapshots();
    frame.packetLength = packet.length;
    this.circulation.begin();
    this.ingress(packet, PATH.NORMAL, port);
    if (!this.circulation.isIdle) this.circulation.drain();
  }

  private get(slot: number): number {
    return this.words[2 * slot] as number;
  }

  private set(slot: number, value: number): void {
    this.words[2 * slot] = value;
  }

  private drop(reason: string): void {
    this.machine.tracer?.add({ kind: "drop", reason });
  }

  private copyOutput(): Uint8Array {
    const { frame } = this.machine;
    return frame.output.slice(0, frame.outputLength);
  }

  /** Goes on later, with the metadata that travels as it is now. */
  private later(resume: () => void): () => void {
    const { memory } = this.machine;
    const slots = memory.save(this.plan.size);
    return () => {
      memory.restore(slots);
      resume();
    };
  }

  private ingress(bytes: Uint8Array, path: number, port: number): void {
    const { frame, run } = this.machine;
    const slots = this.plan.ingress;
    frame.input = bytes;
    this.set(slots.port, port);
    this.set(slots.path, path);
    run.ingress();

    if (this.get(slots.clone) !== 0) this.clone(slots, bytes, PATH.CLONE_I2E);
    if (this.get(slots.drop) !== 0) return this.drop("dropped in ingress");
    // psa_switch forgets the port of a resubmitted packet.
    if (this.get(slots.resubmit) !== 0) return this.reenter("resubmit", slots, bytes, PATH.RESUBMIT, 0);
    const group = this.get(slots.multicastGroup);
    const classOfService = this.get(slots.classOfService);
    if (group !== 0) return this.multicast(group, classOfService);
    const egressPort = this.get(slots.egressPort);
    if (!this.circulation.isIdle) return this.unicastAfterClones(egressPort, classOfService);
    this.egress(borrowOutput(frame), PATH.NORMAL_UNICAST, classOfService, egressPort, 0);
  }

  private unicastAfterClones(port: number, classOfService: number): void {
    const delivery = { bytes: this.copyOutput(), path: PATH.NORMAL_UNICAST, classOfService };
    this.circulation.defer(this.egressLater(delivery, port, 0));
  }

  private egressLater({ bytes, path, classOfService }: Delivery, port: number, instance: number): () => void {
    return this.later(() => this.egress(bytes, path, classOfService, port, instance));
  }

  private reenter(reason: ForkReason, from: HalfPlan, bytes: Uint8Array, path: number, port: number): void {
    const resume = this.later(() => this.ingress(bytes, path, port));
    this.circulation.fork(reason, undefined, from.span, resume);
  }

  private multicast(group: number, classOfService: number): void {
    const replicas = this.machine.state.replication.replicas(group);
    if (replicas.length === 0) return this.drop(`sent to multicast group ${group}, which has no ports`);
    const delivery = { bytes: this.copyOutput(), path: PATH.NORMAL_MULTICAST, classOfService };
    for (const { port, rid } of replicas) {
      this.circulation.fork("replica", port, this.plan.ingress.span, this.egressLater(delivery, port, rid));
    }
  }

  private clone(from: HalfPlan, bytes: Uint8Array, path: number): void {
    const { replication } = this.machine.state;
    const session = replication.cloneSession(this.get(from.cloneSession));
    const copies = session?.group === undefined ? [] : [...replication.replicas(session.group)];
    if (session?.port !== undefined) copies.push({ port: session.port, rid: 0 });
    copies.push(...(session?.replicas ?? []));
    const delivery = {
      bytes: bytes.subarray(0, session?.maxLength),
      path,
      classOfService: session?.classOfService ?? 0,
    };
    for (const { port, rid } of copies) {
      this.circulation.fork("clone", port, from.span, this.egressLater(delivery, port, rid));
    }
  }

  private egress(
    bytes: Uint8Array,
    path: number,
    classOfService: number,
    port: number,
    instance: number,
  ): void {
    const { frame, run, tracer, listener, state } = this.machine;
    const slots = this.plan.egress;
    if (!state.queues.admits(port, 0))
      return this.drop(`dropped because the queue of port ${port} has depth 0`);
    frame.input = bytes;
    this.set(slots.port, port);
    this.set(slots.path, path);
    this.set(slots.classOfService, classOfService);
    this.set(slots.instance, instance);
    run.egress();

    if (this.get(slots.clone) !== 0) this.clone(slots, this.copyOutput(), PATH.CLONE_E2E);
    if (this.get(slots.drop) !== 0) return this.drop("dropped in egress");
    if (port === RECIRCULATION_PORT) {
      return this.reenter("recirculate", slots, this.copyOutput(), PATH.RECIRCULATE, port);
    }
    tracer?.add({ kind: "output", port, bytes: this.copyOutput() });
    listener.transmit(port, frame.outputUpTo(frame.outputLength), frame.outputLength);
  }
}
