import type { ControlOperation, ControlReply } from "../../control/operations.js";
import type { SwitchState } from "../../engine/state/switch-state.js";
import { applyExternOperation } from "./extern-operations.js";
import { applyProfileOperation } from "./profile-operations.js";
import { applyReplicationOperation } from "./replication-operations.js";
import { DONE } from "./replies.js";
import { applyTableOperation } from "./table-operations.js";

/** Carries out one control operation, or throws a `Refusal` and changes nothing. */
export function applyOperation(state: SwitchState, operation: ControlOperation): ControlReply {
  if ("table" in operation) return applyTableOperation(state.table(operation.table), operation);
  if ("profile" in operation) return applyProfileOperation(state.profile(operation.profile), operation);
  if ("name" in operation) return applyExternOperation(state, operation);
  switch (operation.kind) {
    case "clearAllTables":
      for (const table of state.allTables()) {
        if (!table.spec.entriesAreConst) table.clear();
      }
      return DONE;
    case "resetState":
      state.reset();
      return DONE;
    case "setQueueDepth":
      state.queues.depth.set(operation, operation.value);
      return DONE;
    case "setQueueRate":
      state.queues.rate.set(operation, operation.value);
      return DONE;
    default:
      return applyReplicationOperation(state.replication, operation);
  }
}
