import type { ControlReply } from "../../control/operations.js";

export const DONE: ControlReply = { kind: "done" };

export function created(handle: number): ControlReply {
  return { kind: "created", handle };
}
