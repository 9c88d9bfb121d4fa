import { locationOf, type Span } from "../../base/source.js";
import type { Instance } from "../../engine/codegen/compile.js";
import type { Coverage } from "../../engine/coverage.js";
import type { Datapath } from "../../engine/datapath.js";
import { MAX_STEPS } from "../../engine/runtime/frame.js";
import type { Snapshot } from "../../engine/runtime/memory.js";
import type { ForkReason, Journey } from "../../engine/trace.js";
import type { Replica } from "../../ir/replication.js";
import { Circulation } from "../circulation.js";
import { DROP_PORT, NO_TRUNCATION } from "./externs.js";
import type { Site } from "./storage.js";

export type Entry = "clearMetadata" | "stampArrival" | "parse" | "ingress" | "egress" | "deparse";

type StandardSlot = "ingressPort" | "egressSpec" | "egressPort" | "instanceType" | "packetLength";
type IntrinsicSlot = "multicastGroup" | "replicaId" | "priority";
type RequestSlot =
  "cloneSite" | "cloneSession" | "resubmitSite" | "recirculateSite" | "dropSite" | "truncation";

/** Where in memory the pipeline finds what the program has decided. */
export interface Plan extends Readonly<Record<StandardSlot | IntrinsicSlot | RequestSlot, number>> {
  /** How many slots travel with a packet. */
  readonly size: number;
  readonly sites: readonly (Site | undefined)[];
  /** Blamed for a multicast, which no one statement asks for. */
  readonly span: Span;
}

/** The values of `instance_type`. */
const INSTANCE = {
  normal: 0,
  ingressClone: 1,
  egressClone: 2,
  recirculated: 4,
  replica: 5,
  resubmitted: 6,
} as const;

/** A packet between two stages. */
interface Parked {
  readonly slots: Snapshot;
  readonly input: Uint8Array;
  readonly cursor: number;
  readonly lengthChange: number;
}

/** The way of a packet through simple_switch: what happens between the blocks. */
export class SimpleSwitch implements Datapath {
  private readonly circulation: Circulation;
  private readonly words: Int32Array;
  /** The port on which the input packet arrived. */
  private arrivalPort = 0;

  constructor(
    private readonly machine: Instance<Entry>,
    private readonly plan: Plan,
  ) {
    this.circulation = new Circulation(machine.tracer);
    this.words = machine.memory.words;
  }

  get journey(): Journey {
    return this.circulation.journey;
  }

  get coverage(): Coverage {
    return this.machine.coverage;
  }

  process(port: number, packet: Uint8Array): void {
    const { frame, memory, run } = this.machine;
    frame.stepsLeft = MAX_STEPS;
    memory.dropSnapshots();
    this.arrivalPort = port;
    this.circulation.begin();
    run.clearMetadata();
    run.stampArrival();
    this.set(this.plan.ingressPort, port);
    this.ingress(packet);
    if (!this.circulation.isIdle) this.circulation.drain();
  }

  private get(slot: number): number {
    return this.words[2 * slot] as number;
  }

  private set(slot: number, value: number): void {
    this.words[2 * slot] = value;
  }

  /** The call that made a request, if any did. The request is then spent. */
  private take(slot: number): Site | undefined {
    const index = this.get(slot);
    if (index === 0) return undefined;
    this.set(slot, 0);
    return this.plan.sites[index];
  }

  private drop(reason: string, site?: Site): void {
    this.machine.tracer?.add({ kind: "drop", reason, at: site && locationOf(site.span) });
  }

  private park(): Parked {
    const { input, cursor, lengthChange } = this.machine.frame;
    return { slots: this.machine.memory.save(this.plan.size), input, cursor, lengthChange };
  }

  private unpark({ slots, input, cursor, lengthChange }: Parked): void {
    const { frame, memory } = this.machine;
    memory.restore(slots);
    frame.input = input;
    frame.packetLength = input.length;
    frame.cursor = cursor;
    frame.lengthChange = lengthChange;
  }

  /** Clears the metadata, but for what a call asked to keep from an earlier state. */
  private keepOnly(site: Site, earlier: Parked, instanceType: number): void {
    this.machine.run.clearMetadata();
    for (const range of site.preserved) this.machine.memory.restoreRange(earlier.slots, range);
    this.set(this.plan.instanceType, instanceType);
  }

  private ingress(packet: Uint8Array): void {
    const { frame, run, tracer } = this.machine;
    const { plan } = this;
    frame.input = packet;
    frame.packetLength = packet.length;
    this.set(plan.packetLength, packet.length);
    tracer?.add({ kind: "stage", name: "parser" });
    run.parse();
    tracer?.add({ kind: "stage", name: "ingress" });
    run.ingress();

    const clone = this.take(plan.cloneSite);
    if (clone !== undefined) this.cloneFromIngress(clone);
    const resubmit = this.take(plan.resubmitSite);
    const dropSite = this.take(plan.dropSite);
    if (resubmit !== undefined) return this.reenter("resubmit", resubmit, packet);
    const group = this.get(plan.multicastGroup);
    if (group !== 0) {
      this.set(plan.instanceType, INSTANCE.replica);
      return this.multicast("replica", group, plan.span);
    }
    const port = this.get(plan.egressSpec);
    if (port === DROP_PORT) return this.drop("dropped in ingress", dropSite);
    this.set(plan.instanceType, INSTANCE.normal);
    if (this.circulation.isIdle) this.egress(port);
    else this.circulation.defer(this.egressLater(this.park(), port));
  }

  private egressLater(parked: Parked, port: number): () => void {
    return () => {
      this.unpark(parked);
      this.egress(port);
    };
  }

  private reenter(reason: "resubmit" | "recirculate", site: Site, packet: Uint8Array): void {
    const earlier = this.park();
    this.circulation.fork(reason, undefined, site.span, () => {
      this.keepOnly(site, earlier, reason === "resubmit" ? INSTANCE.resubmitted : INSTANCE.recirculated);
      this.ingress(packet);
    });
  }

  /** Sends the packet to every port of a group. `truncate` applies only to the original. */
  private multicast(reason: ForkReason, group: number, cause: Span): void {
    const replicas = this.machine.state.replication.replicas(group);
    if (replicas.length === 0) return this.drop(`sent to multicast group ${group}, which has no ports`);
    this.replicate(reason, replicas, cause);
  }

  private replicate(
    reason: ForkReason,
    replicas: readonly Replica[],
    cause: Span,
    maxLength = NO_TRUNCATION,
  ): void {
    this.set(this.plan.truncation, Math.max(NO_TRUNCATION - maxLength, 0));
    for (const { port, rid } of replicas) {
      this.set(this.plan.replicaId, rid);
      this.circulation.fork(reason, port, cause, this.egressLater(this.park(), port));
    }
  }

  /** Makes the copies of a clone session from the state that `prepare` sets up, and leaves the original as it was. */
  private clone(site: Site, instanceType: number, prepare?: () => void): void {
    const session = this.machine.state.replication.cloneSession(this.get(this.plan.cloneSession));
    if (session === undefined) return;
    const original = this.park();
    prepare?.();
    this.keepOnly(site, original, instanceType);
    const { port, group, replicas, maxLength } = session;
    if (replicas !== undefined) this.replicate("clone", replicas, site.span, maxLength);
    if (group !== undefined && this.machine.state.replication.replicas(group).length > 0) {
      this.multicast("clone", group, site.span);
    }
    if (port !== undefined)
      this.circulation.fork("clone", port, site.span, this.egressLater(this.park(), port));
    this.unpark(original);
  }

  /** An ingress clone has the headers as they arrived, so they are parsed again. */
  private cloneFromIngress(site: Site): void {
    const { run, tracer } = this.machine;
    this.clone(site, INSTANCE.ingressClone, () => {
      const traced = tracer?.steps.length ?? 0;
      run.clearMetadata();
      this.set(this.plan.ingressPort, this.arrivalPort);
      run.parse();
      tracer?.steps.splice(traced);
    });
  }

  private egress(port: number): void {
    const { frame, run, tracer, listener, state } = this.machine;
    const { plan } = this;
    const priority = this.get(plan.priority);
    if (priority !== 0) return this.drop(`dropped for its priority ${priority}: a port has only queue 0`);
    if (!state.queues.admits(port, priority))
      return this.drop(`dropped because the queue of port ${port} has depth 0`);
    this.set(plan.egressPort, port);
    tracer?.add({ kind: "stage", name: "egress" });
    run.egress();

    const clone = this.take(plan.cloneSite);
    if (clone !== undefined) this.clone(clone, INSTANCE.egressClone);
    if (this.get(plan.egressSpec) === DROP_PORT)
      return this.drop("dropped in egress", this.take(plan.dropSite));
    tracer?.add({ kind: "stage", name: "deparser" });
    frame.prefillOutput();
    run.deparse();
    frame.appendPayload(plan.span);

    const recirculate = this.take(plan.recirculateSite);
    if (recirculate !== undefined)
      return this.reenter("recirculate", recirculate, frame.output.slice(0, frame.outputLength));
    const length = Math.min(frame.outputLength, NO_TRUNCATION - this.get(plan.truncation));
    tracer?.add({ kind: "output", port, bytes: frame.output.slice(0, length) });
    listener.transmit(port, frame.outputUpTo(length), length);
  }
}
