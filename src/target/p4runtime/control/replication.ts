// P4Runtime has lists of replicas where BMv2 has nodes and LAGs. These live here, and the device gets their outcome.
import { isDeepStrictEqual } from "node:util";
import { Refusal } from "../../../base/diagnostics.js";
import type { ControlReply, StoredMulticastGroup } from "../../../control/operations.js";
import { nodesOf } from "../../../control/replicas.js";
import { Replication } from "../../../engine/state/replication.js";
import type { CloneSession, Replica } from "../../../ir/replication.js";
import { decodeUnsigned } from "../../../p4runtime/bytestrings.js";
import type * as pb from "../../../p4runtime/generated/entities_pb.js";
import { applyReplicationOperation } from "../../embedded/replication-operations.js";
import { DONE } from "../../embedded/replies.js";
import type { EntityInit, Session } from "../client/session.js";
import { unsupported } from "./remote.js";

type ReplicationOperation = Parameters<typeof applyReplicationOperation>[1];
type EngineEntry = Extract<EntityInit, { case: "packetReplicationEngineEntry" }>;

/** The handle of a node that only stands for some of the device's replicas. */
const NO_HANDLE = -1;

function entityOf(type: EngineEntry["value"]["type"]): EngineEntry {
  return { case: "packetReplicationEngineEntry", value: { type } } as EngineEntry;
}

function namesOf(replicas: readonly Replica[]): string[] {
  return replicas.map(({ port, rid }) => `${port} ${rid}`).sort();
}

/** Ports go as numbers, which devices of every version take. */
function encodeReplicas(replicas: readonly Replica[]) {
  if (new Set(namesOf(replicas)).size < replicas.length)
    unsupported("make two copies with one port and one rid");
  return replicas.map(({ port, rid }) => ({
    portKind: { case: "egressPort", value: port } as const,
    instance: rid,
  }));
}

function decodeReplica({ portKind: { value = 0 }, instance }: pb.Replica): Replica {
  return {
    port: typeof value === "number" ? value : Number(decodeUnsigned(value, 32, "a port")),
    rid: instance,
  };
}

export class RemoteReplication {
  private readonly nodes: Replication;
  /** The clone sessions that follow a multicast group. */
  private readonly followers = new Map<number, CloneSession>();

  constructor(
    private readonly session: Session,
    portWidth: number,
  ) {
    this.nodes = new Replication(portWidth);
  }

  async apply(operation: ReplicationOperation): Promise<ControlReply> {
    switch (operation.kind) {
      case "readMulticast":
        return { kind: "multicast", groups: await this.readGroups() };
      case "readCloneSession":
        return { kind: "cloneSession", session: await this.readSession(operation.id) };
      case "setCloneSession":
        this.nodes.setCloneSession(operation.id, operation.session);
        await this.writeSession(operation.id, operation.session);
        return DONE;
      case "deleteCloneSession":
        await this.session.write("DELETE", [
          entityOf({ case: "cloneSessionEntry", value: { sessionId: operation.id } }),
        ]);
        this.followers.delete(operation.id);
        return DONE;
      default:
        return this.changeGroups(operation);
    }
  }

  /** Removes every group and session of the device. */
  async clear(): Promise<void> {
    const sessions = (await this.sessionEntries(0)).map(({ sessionId }) =>
      entityOf({ case: "cloneSessionEntry", value: { sessionId } }),
    );
    const groups = (await this.groupEntries(0)).map(({ multicastGroupId }) =>
      entityOf({ case: "multicastGroupEntry", value: { multicastGroupId } }),
    );
    await this.session.write("DELETE", [...sessions, ...groups]);
  }

  private snapshot(): Map<number, readonly Replica[]> {
    return new Map(this.nodes.allGroups().map(({ group }) => [group, this.nodes.replicas(group)]));
  }

  private async changeGroups(operation: ReplicationOperation): Promise<ControlReply> {
    const before = this.snapshot();
    const reply = applyReplicationOperation(this.nodes, operation);
    const after = this.snapshot();
    const changed = new Set(
      [...after.keys()].filter((id) => !isDeepStrictEqual(before.get(id), after.get(id))),
    );
    if ("group" in operation) changed.add(operation.group);
    for (const group of changed) await this.writeGroup(group, after.get(group));
    for (const [id, session] of this.followers) {
      if (session.group !== undefined && changed.has(session.group)) await this.writeSession(id, session);
    }
    return reply;
  }

  private async writeGroup(id: number, replicas: readonly Replica[] | undefined): Promise<void> {
    if (id === 0) unsupported("have a multicast group 0");
    const value = { multicastGroupId: id, replicas: encodeReplicas(replicas ?? []) };
    const entity = entityOf({ case: "multicastGroupEntry", value });
    if (replicas !== undefined) await this.session.put(entity);
    else if ((await this.groupEntries(id)).length > 0) await this.session.write("DELETE", [entity]);
  }

  private copiesOf({ port, group, replicas = [] }: CloneSession): Replica[] {
    const ofGroup = group === undefined ? [] : this.nodes.replicas(group);
    return [...ofGroup, ...replicas, ...(port === undefined ? [] : [{ port, rid: 0 }])];
  }

  private async writeSession(id: number, session: CloneSession): Promise<void> {
    if (id === 0) unsupported("have a clone session 0");
    const { classOfService, maxLength: packetLengthBytes } = session;
    const value = {
      sessionId: id,
      replicas: encodeReplicas(this.copiesOf(session)),
      classOfService,
      packetLengthBytes,
    };
    await this.session.put(entityOf({ case: "cloneSessionEntry", value }));
    if (session.group === undefined) this.followers.delete(id);
    else this.followers.set(id, session);
  }

  /** A group is told by its nodes only if the device has just their replicas. */
  private async readGroups(): Promise<StoredMulticastGroup[]> {
    const own = applyReplicationOperation(this.nodes, { kind: "readMulticast" });
    const groups = (await this.groupEntries(0)).map(({ multicastGroupId: group, replicas }) => {
      const found = replicas.map(decodeReplica);
      const known = own.kind === "multicast" ? own.groups.find((each) => each.group === group) : undefined;
      if (known && isDeepStrictEqual(namesOf(found), namesOf(this.nodes.replicas(group)))) return known;
      return { group, nodes: nodesOf(found).map((node) => ({ handle: NO_HANDLE, ...node, lags: [] })) };
    });
    return groups.sort((one, other) => one.group - other.group);
  }

  private async readSession(id: number): Promise<CloneSession> {
    const [entry] = id === 0 ? [] : await this.sessionEntries(id);
    if (entry === undefined) throw new Refusal(`there is no mirroring session ${id}`);
    const replicas = entry.replicas.map(decodeReplica);
    const known = this.nodes.cloneSession(id);
    const isOfBmv2 = known !== undefined && known.replicas === undefined;
    if (isOfBmv2 && isDeepStrictEqual(namesOf(replicas), namesOf(this.copiesOf(known)))) return known;
    return {
      replicas,
      classOfService: entry.classOfService,
      maxLength: entry.packetLengthBytes || undefined,
    };
  }

  /** 0 means all. */
  private async groupEntries(multicastGroupId: number): Promise<pb.MulticastGroupEntry[]> {
    const found = await this.session.find(
      entityOf({ case: "multicastGroupEntry", value: { multicastGroupId } }),
    );
    return found.flatMap(({ type }) => (type.case === "multicastGroupEntry" ? [type.value] : []));
  }

  private async sessionEntries(sessionId: number): Promise<pb.CloneSessionEntry[]> {
    const found = await this.session.find(entityOf({ case: "cloneSessionEntry", value: { sessionId } }));
    return found.flatMap(({ type }) => (type.case === "cloneSessionEntry" ? [type.value] : []));
  }
}
