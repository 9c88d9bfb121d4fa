// Multicast groups and clone sessions.
import { create } from "@bufbuild/protobuf";
import { HIGHEST_SESSION, MAX_GROUPS } from "../../../engine/state/replication.js";
import type { CloneSession } from "../../../ir/replication.js";
import { decodeUnsigned, encodeUnsigned } from "../../bytestrings.js";
import * as pb from "../../generated/entities_pb.js";
import { fail, invalid } from "../../status.js";
import { decodeReplicas } from "../../translate/replicas.js";
import type { Journal } from "../journal.js";
import {
  keptMetadata,
  requireFitting,
  selectById,
  type DeviceContext,
  type EntityHandler,
  type Verb,
} from "./entity-handler.js";

const MAX_REPLICAS = 1024;
const HIGHEST_CLASS_OF_SERVICE = 255;

export function canonicalPort(port: Uint8Array): Uint8Array {
  return encodeUnsigned(decodeUnsigned(port, 32, "a port"));
}

/** A copy that holds on to nothing of the request. */
function keptReplicas(replicas: readonly pb.Replica[]): pb.Replica[] {
  if (replicas.reduce((count, { backupReplicas }) => count + 1 + backupReplicas.length, 0) > MAX_REPLICAS) {
    fail("RESOURCE_EXHAUSTED", `there may be up to ${MAX_REPLICAS} replicas`);
  }
  return replicas.map(({ portKind, instance, backupReplicas }) =>
    create(pb.ReplicaSchema, {
      portKind: portKind.case === "port" ? { case: "port", value: canonicalPort(portKind.value) } : portKind,
      instance,
      backupReplicas: backupReplicas.map((backup) => ({
        port: canonicalPort(backup.port),
        instance: backup.instance,
      })),
    }),
  );
}

export class ReplicationHandler implements EntityHandler<pb.PacketReplicationEngineEntry> {
  private readonly groups = new Map<number, pb.MulticastGroupEntry>();
  private readonly sessions = new Map<number, pb.CloneSessionEntry>();

  constructor(private readonly context: DeviceContext) {}

  write(verb: Verb, { type }: pb.PacketReplicationEngineEntry, journal: Journal): void {
    if (type.case === undefined) invalid("the entry is neither a multicast group nor a clone session");
    if (type.case === "multicastGroupEntry") this.writeGroup(verb, type.value, journal);
    else this.writeSession(verb, type.value, journal);
  }

  /** A request that names neither kind gets both. */
  *read({ type }: pb.PacketReplicationEngineEntry): Generator<pb.PacketReplicationEngineEntry> {
    const schema = pb.PacketReplicationEngineEntrySchema;
    if (type.case !== "cloneSessionEntry") {
      for (const value of selectById(this.groups, type.value?.multicastGroupId ?? 0, "multicast group")) {
        yield create(schema, { type: { case: "multicastGroupEntry", value } });
      }
    }
    if (type.case !== "multicastGroupEntry") {
      for (const value of selectById(this.sessions, type.value?.sessionId ?? 0, "clone session")) {
        yield create(schema, { type: { case: "cloneSessionEntry", value } });
      }
    }
  }

  private writeGroup(verb: Verb, entry: pb.MulticastGroupEntry, journal: Journal): void {
    const { state, ports } = this.context;
    const id = entry.multicastGroupId;
    if (id === 0) invalid("the id of a multicast group cannot be 0");
    requireFitting(verb, this.groups.has(id), `multicast group ${id}`);
    if (verb === "insert" && this.groups.size >= MAX_GROUPS) {
      fail("RESOURCE_EXHAUSTED", `the switch holds ${MAX_GROUPS} multicast groups`);
    }
    const install = (group: pb.MulticastGroupEntry | undefined) =>
      state.replication.setListedGroup(id, group && decodeReplicas(group.replicas, ports));
    const keep = () =>
      create(pb.MulticastGroupEntrySchema, {
        multicastGroupId: id,
        replicas: keptReplicas(entry.replicas),
        metadata: keptMetadata(entry.metadata),
      });
    replace(this.groups, id, verb === "delete" ? undefined : keep(), install, journal);
  }

  private writeSession(verb: Verb, entry: pb.CloneSessionEntry, journal: Journal): void {
    const { replication } = this.context.state;
    const { sessionId, classOfService, packetLengthBytes } = entry;
    if (sessionId === 0 || sessionId > HIGHEST_SESSION)
      invalid(`the id of a clone session must be from 1 to ${HIGHEST_SESSION}`);
    requireFitting(verb, this.sessions.has(sessionId), `clone session ${sessionId}`);
    const install = (session: pb.CloneSessionEntry | undefined) => {
      if (session === undefined) replication.deleteCloneSession(sessionId);
      else replication.setCloneSession(sessionId, this.targetOf(session));
    };
    const keep = () =>
      create(pb.CloneSessionEntrySchema, {
        sessionId,
        classOfService,
        packetLengthBytes,
        replicas: keptReplicas(entry.replicas),
      });
    replace(this.sessions, sessionId, verb === "delete" ? undefined : keep(), install, journal);
  }

  private targetOf({ replicas, classOfService, packetLengthBytes }: pb.CloneSessionEntry): CloneSession {
    if (classOfService > HIGHEST_CLASS_OF_SERVICE)
      invalid(`a class of service must be from 0 to ${HIGHEST_CLASS_OF_SERVICE}`);
    if (packetLengthBytes < 0) invalid("a packet length cannot be negative");
    const maxLength = packetLengthBytes === 0 ? undefined : packetLengthBytes;
    return { replicas: decodeReplicas(replicas, this.context.ports), classOfService, maxLength };
  }
}

function replace<Entry>(
  entries: Map<number, Entry>,
  id: number,
  entry: Entry | undefined,
  install: (entry: Entry | undefined) => void,
  journal: Journal,
): void {
  const before = entries.get(id);
  install(entry);
  journal.onRollback(() => install(before));
  journal.put(entries, id, entry);
}
