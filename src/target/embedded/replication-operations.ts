import type { ControlOperation, ControlReply } from "../../control/operations.js";
import { nodesOf } from "../../control/replicas.js";
import type { Replication } from "../../engine/state/replication.js";
import type { Replica } from "../../ir/replication.js";
import { created, DONE } from "./replies.js";

type ReplicationOperation = Extract<
  ControlOperation,
  { kind: `${string}Multicast${string}` | `${string}Node` | `${string}CloneSession` | "setLag" }
>;

export function applyReplicationOperation(
  replication: Replication,
  operation: ReplicationOperation,
): ControlReply {
  switch (operation.kind) {
    case "createMulticastGroup":
      replication.createGroup(operation.group);
      return DONE;
    case "destroyMulticastGroup":
      replication.destroyGroup(operation.group);
      return DONE;
    case "setMulticastGroup":
      setGroup(replication, operation.group, operation.replicas);
      return DONE;
    case "createMulticastNode":
      return created(replication.createNode(operation.rid, operation.ports, operation.lags));
    case "updateMulticastNode":
      replication.updateNode(operation.node, operation.ports, operation.lags);
      return DONE;
    case "destroyMulticastNode":
      replication.destroyNode(operation.node);
      return DONE;
    case "associateNode":
      replication.associate(operation.group, operation.node);
      return DONE;
    case "dissociateNode":
      replication.dissociate(operation.group, operation.node);
      return DONE;
    case "setLag":
      replication.setLag(operation.lag, operation.ports);
      return DONE;
    case "readMulticast":
      return readMulticast(replication);
    case "setCloneSession":
      replication.setCloneSession(operation.id, operation.session);
      return DONE;
    case "deleteCloneSession":
      replication.deleteCloneSession(operation.id);
      return DONE;
    case "readCloneSession":
      return { kind: "cloneSession", session: replication.existingCloneSession(operation.id) };
  }
}

function setGroup(replication: Replication, group: number, replicas: readonly Replica[] | undefined): void {
  const old = replication.allGroups().find((each) => each.group === group);
  for (const { handle } of [...(old?.nodes ?? [])]) replication.destroyNode(handle);
  if (replicas === undefined) return replication.destroyGroup(group);
  replication.createGroup(group);
  for (const { rid, ports } of nodesOf(replicas))
    replication.associate(group, replication.createNode(rid, ports, []));
}

function readMulticast(replication: Replication): ControlReply {
  const groups = replication.allGroups().map(({ group, nodes }) => ({
    group,
    nodes: nodes.map(({ handle, rid, ports, lags }) => ({ handle, rid, ports, lags })),
  }));
  return { kind: "multicast", groups };
}
