import { Refusal } from "../../base/diagnostics.js";
import { impossible, present } from "../../base/invariant.js";
import type { ActionCall, DataParameter, Table } from "../../ir/program.js";
import { widthOf } from "../../ir/types.js";
import { MAX_NUMBER_WIDTH } from "../state/register.js";
import type { BoundAction } from "./entry.js";

/** An action by its full name, with an unsigned bit pattern for each of its data parameters. */
export interface NamedAction {
  readonly kind: "action";
  readonly action: string;
  readonly args: readonly bigint[];
}

/** A member of an action profile may serve as either of the others, and is checked when it does. */
export type ActionUse = "entry" | "default" | "member";

function bind(table: Table, actionIndex: number, args: readonly bigint[]): BoundAction {
  const { data } = present(table.actions[actionIndex], "an action is not one of its table's").action;
  if (args.length !== data.length) impossible("an action needs one argument for each data parameter");
  return {
    actionIndex,
    args: args.map((value, index) => {
      const { type } = (data[index] as DataParameter).variable;
      return widthOf(type) <= MAX_NUMBER_WIDTH ? Number(value) : value;
    }),
  };
}

/** Binds an action that the program itself gives to the table. */
export function bindCall(table: Table, call: ActionCall): BoundAction {
  const actionIndex = table.actions.findIndex(({ action }) => action === call.action);
  return bind(table, actionIndex, call.args);
}

/** Binds an action that the control plane asks for, if the table allows that use of it. */
export function bindNamed(table: Table, { action: name, args }: NamedAction, use: ActionUse): BoundAction {
  const actionIndex = table.actions.findIndex(({ action }) => action.name === name);
  if (actionIndex === -1) throw new Refusal(`table '${table.name}' has no action '${name}'`);
  const { scope } = present(table.actions[actionIndex]);
  if (scope === "defaultOnly" && use === "entry") {
    throw new Refusal(`action '${name}' is @defaultonly in table '${table.name}', so no entry can have it`);
  }
  if (scope === "tableOnly" && use === "default") {
    throw new Refusal(`action '${name}' is @tableonly in table '${table.name}', so it cannot be the default`);
  }
  return bind(table, actionIndex, args);
}

export function nameBound(table: Table, { actionIndex, args }: BoundAction): NamedAction {
  return { kind: "action", action: present(table.actions[actionIndex]).action.name, args: args.map(BigInt) };
}
