import { create } from "@bufbuild/protobuf";
import { present } from "../../base/invariant.js";
import type { ActionChoice } from "../../control/operations.js";
import { Action_ParamSchema, ActionSchema, type Action } from "../generated/entities_pb.js";
import { ActionRef_Scope } from "../generated/p4info_pb.js";
import { fail, invalid } from "../status.js";
import type { BoundTable } from "./bind-table.js";

/** Refuses an action that the table does not have, or not for this use. */
export function decodeAction(
  table: BoundTable,
  { actionId, params }: Action,
  use: "entry" | "default",
): ActionChoice {
  const action =
    table.actions.get(actionId) ?? invalid(`table '${table.name}' has no action with id ${actionId}`);
  const forbidden = use === "entry" ? ActionRef_Scope.DEFAULT_ONLY : ActionRef_Scope.TABLE_ONLY;
  if (action.scope === forbidden) {
    const role = use === "entry" ? "the action of an entry" : "the default action";
    fail("PERMISSION_DENIED", `'${action.name}' cannot be ${role} of table '${table.name}'`);
  }
  const given: (bigint | undefined)[] = [];
  for (const { paramId, value } of params) {
    const param = action.params.find(({ id }) => id === paramId);
    if (param === undefined) invalid(`action '${action.name}' has no parameter with id ${paramId}`);
    if (given[param.position] !== undefined) invalid(`${param.label} is given twice`);
    given[param.position] = param.codec.decode(value, param.label);
  }
  const args = action.params.map(({ position, label }) => given[position] ?? invalid(`${label} is missing`));
  return { kind: "action", action: action.name, args };
}

/** Nothing if the P4Info hides the action. */
export function encodeAction(table: BoundTable, { action: name, args }: ActionChoice): Action | undefined {
  const action = table.actionsByName.get(name);
  if (action === undefined) return undefined;
  const message = create(ActionSchema);
  message.actionId = action.id;
  for (const { id, position, codec } of action.params) {
    const param = create(Action_ParamSchema);
    param.paramId = id;
    param.value = codec.encode(present(args[position]));
    message.params.push(param);
  }
  return message;
}
