import type { ActionInfo } from "../control/catalog.js";
import { valueField } from "../control/literals.js";
import { NameIndex } from "../control/names.js";
import type { Action, Program } from "../ir/program.js";
import { widthOf } from "../ir/types.js";
import { walk } from "../ir/walk.js";

export type ActionSignature = Pick<ActionInfo, "name" | "parameters">;

/** The actions that can run, also those that no table has and the control plane therefore cannot name. */
export function allActions(program: Program): NameIndex<ActionSignature> {
  const actions = new Set<Action>(
    program.tables.flatMap((table) => table.actions.map(({ action }) => action)),
  );
  walk(program.blocks.values(), {
    procedure(procedure) {
      if (procedure.kind === "action" && procedure.name !== "") actions.add(procedure);
    },
  });
  const signatures = [...actions].map(({ name, data }) => {
    const fields = data.map((parameter) => valueField(parameter.name, widthOf(parameter.variable.type)));
    return { name, parameters: new NameIndex(fields, "parameter", `action '${name}'`) };
  });
  return new NameIndex(signatures, "action");
}
