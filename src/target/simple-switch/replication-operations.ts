import * as v from "valibot";
import { present } from "../../base/invariant.js";
import type { ControlOperation, ControlReply } from "../../control/operations.js";
import { nodesOf } from "../../control/replicas.js";
import type { Replica } from "../../ir/replication.js";
import { Unsupported } from "../target.js";
import type { ControlPort } from "./control-port.js";
import { done, handleFrom } from "./remote.js";
import { binary, i16, i32, struct, type Encoded } from "./thrift-codec.js";

type ReplicationOperation = Extract<
  ControlOperation,
  { kind: `${string}Multicast${string}` | `${string}Node` | `${string}CloneSession` | "setLag" }
>;

/** The replicas of a clone session make a multicast group from here on, as in simple_switch_grpc. */
const FIRST_SESSION_GROUP = 0x8000;

const NUMBERS = v.array(v.number());
const MULTICAST_DUMP = v.object({
  mgrps: v.array(v.object({ id: v.number(), l1_handles: NUMBERS })),
  l1_handles: v.array(v.object({ handle: v.number(), rid: v.number(), l2_handle: v.number() })),
  l2_handles: v.array(v.object({ handle: v.number(), ports: NUMBERS, lags: NUMBERS })),
});

/** A set of numbers as a string of bits, with 0 last. */
function bitmap(members: readonly number[]): Encoded {
  return binary(members.reduce((bits, member) => bits | (1n << BigInt(member)), 0n).toString(2));
}

async function readMulticast(control: ControlPort): Promise<ControlReply & { kind: "multicast" }> {
  const answer = await control.multicast("bm_mc_get_entries");
  const dump = v.parse(MULTICAST_DUMP, JSON.parse(answer.field(0).text));
  function nodeOf(handle: number) {
    const node = present(dump.l1_handles.find((candidate) => candidate.handle === handle));
    const { ports, lags } = present(dump.l2_handles.find((candidate) => candidate.handle === node.l2_handle));
    return { handle, rid: node.rid, ports, lags };
  }
  const groups = dump.mgrps.map(({ id, l1_handles: nodes }) => ({ group: id, nodes: nodes.map(nodeOf) }));
  return { kind: "multicast", groups: groups.sort((one, other) => one.group - other.group) };
}

async function setGroup(
  control: ControlPort,
  group: number,
  replicas: readonly Replica[] | undefined,
): Promise<ControlReply> {
  const apply = (operation: ReplicationOperation) => applyReplicationOperation(control, operation);
  const old = (await readMulticast(control)).groups.find((each) => each.group === group);
  for (const { handle } of old?.nodes ?? []) await apply({ kind: "destroyMulticastNode", node: handle });
  const reply = await apply({ kind: replicas ? "createMulticastGroup" : "destroyMulticastGroup", group });
  for (const node of nodesOf(replicas ?? [])) {
    const made = await apply({ kind: "createMulticastNode", ...node, lags: [] });
    if (made.kind === "created") await apply({ kind: "associateNode", group, node: made.handle });
  }
  return reply;
}

export async function applyReplicationOperation(
  control: ControlPort,
  operation: ReplicationOperation,
): Promise<ControlReply> {
  const multicast = (method: string, ...args: Encoded[]) => control.multicast(`bm_mc_${method}`, ...args);
  const mirroring = (method: string, ...args: Encoded[]) =>
    control.call("simple_switch", `mirroring_session_${method}`, ...args);

  switch (operation.kind) {
    case "createMulticastGroup":
      return done(multicast("mgrp_create", i32(operation.group)));
    case "destroyMulticastGroup":
      return done(multicast("mgrp_destroy", i32(operation.group)));
    case "setMulticastGroup":
      return setGroup(control, operation.group, operation.replicas);
    case "createMulticastNode":
      return handleFrom(
        multicast("node_create", i32(operation.rid), bitmap(operation.ports), bitmap(operation.lags)),
      );
    case "updateMulticastNode":
      return done(
        multicast("node_update", i32(operation.node), bitmap(operation.ports), bitmap(operation.lags)),
      );
    case "destroyMulticastNode":
      return done(multicast("node_destroy", i32(operation.node)));
    case "associateNode":
      return done(multicast("node_associate", i32(operation.group), i32(operation.node)));
    case "dissociateNode":
      return done(multicast("node_dissociate", i32(operation.group), i32(operation.node)));
    case "setLag":
      return done(multicast("set_lag_membership", i16(operation.lag), bitmap(operation.ports)));
    case "readMulticast":
      return readMulticast(control);
    case "setCloneSession": {
      const { port, replicas, classOfService, maxLength } = operation.session;
      if (maxLength || classOfService) {
        throw new Unsupported("simple_switch has no length and no class of service for a clone session");
      }
      const group = replicas ? FIRST_SESSION_GROUP + operation.id : operation.session.group;
      if (replicas) await setGroup(control, present(group), replicas);
      const fields = [port, group].map((value) => (value === undefined ? undefined : i32(value)));
      return done(mirroring("add", i32(operation.id), struct(...fields)));
    }
    case "deleteCloneSession":
      return done(mirroring("delete", i32(operation.id)));
    case "readCloneSession": {
      const session = (await mirroring("get", i32(operation.id))).field(0);
      return {
        kind: "cloneSession",
        session: { port: session.optional(1)?.number, group: session.optional(2)?.number },
      };
    }
  }
}
