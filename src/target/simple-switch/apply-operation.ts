import type { ControlOperation, ControlReply } from "../../control/operations.js";
import { DONE } from "../embedded/replies.js";
import { applyExternOperation } from "./extern-operations.js";
import { applyProfileOperation } from "./profile-operations.js";
import { done, type Remote } from "./remote.js";
import { applyReplicationOperation } from "./replication-operations.js";
import { applyTableOperation } from "./table-operations.js";
import { i32, i64 } from "./thrift-codec.js";

type QueueOperation = Extract<ControlOperation, { kind: "setQueueDepth" | "setQueueRate" }>;

function setQueue(
  { control }: Remote,
  { kind, value, port, priority }: QueueOperation,
): Promise<ControlReply> {
  const what = kind === "setQueueDepth" ? "depth" : "rate";
  const amount = kind === "setQueueDepth" ? i32(Math.min(value, 2 ** 32 - 1)) : i64(BigInt(value));
  const call = control.call.bind(control, "simple_switch");
  if (port === undefined) return done(call(`set_all_egress_queue_${what}s`, amount));
  if (priority === undefined) return done(call(`set_egress_queue_${what}`, i32(port), amount));
  return done(call(`set_egress_priority_queue_${what}`, i32(port), i32(priority), amount));
}

/** Carries out one control operation by Thrift calls, or throws a `Refusal`. */
export async function applyOperation(
  remote: Remote,
  operation: Exclude<ControlOperation, { kind: "resetState" }>,
): Promise<ControlReply> {
  if ("table" in operation) return applyTableOperation(remote, operation);
  if ("profile" in operation) return applyProfileOperation(remote, operation);
  if ("name" in operation) return applyExternOperation(remote, operation);
  switch (operation.kind) {
    case "clearAllTables":
      for (const { name, entriesAreConst } of remote.program.tables) {
        if (!entriesAreConst) await applyTableOperation(remote, { kind: "clearTable", table: name });
      }
      return DONE;
    case "setQueueDepth":
    case "setQueueRate":
      return setQueue(remote, operation);
    default:
      return applyReplicationOperation(remote.control, operation);
  }
}
