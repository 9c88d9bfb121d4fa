import type * as ir from "../../../ir/program.js";
import { VOID } from "../../../ir/types.js";
import type { Action } from "../check/checked.js";
import { boundKey, declareParameters, type BoundArguments } from "./lower-calls.js";
import { lowerStates } from "./lower-parsers.js";
import { lowerBlock } from "./lower-statements.js";
import { lowerTable } from "./lower-tables.js";
import { namedAs } from "./names.js";
import { once, type BlockInstance, type Scope } from "./scope.js";

function lowerAction(scope: Scope, action: Action): ir.Action {
  const parameters = declareParameters(scope, action.parameters, new Map());
  const data = action.parameters
    .filter(({ direction }) => direction === "none")
    .map((parameter) => ({
      ...namedAs("", parameter),
      variable: scope.variables.get(parameter, action.span),
    }));
  const body = lowerBlock(scope, action.body);
  const { actions, isInUse } = scope.lowering;
  return actions.add({ kind: "action", ...namedAs(scope.path, action), parameters, data, body }, isInUse);
}

export function declareAction(scope: Scope, action: Action): void {
  scope.actions.set(
    action,
    once(() => lowerAction(scope, action)),
  );
}

function lowerProcedure(block: BlockInstance, bound: BoundArguments): ir.Routine | ir.Parser {
  const { declaration } = block;
  const { span } = declaration;
  const scope = block.scope.inner(span);
  const name = scope.path;
  const parameters = declareParameters(scope, declaration.parameters, bound);
  for (const local of declaration.locals) {
    if (local.kind === "action") declareAction(scope, local);
    if (local.kind === "table")
      scope.tables.set(
        local,
        scope.lowering.defer(() => lowerTable(scope, local)),
      );
  }
  const variables = declaration.locals.filter((local) => local.kind === "declare");
  if (declaration.kind === "parser") {
    const body = lowerBlock(scope, variables);
    return { kind: "parser", name, parameters, body, states: lowerStates(scope, declaration.states), span };
  }
  const body = lowerBlock(scope, [...variables, ...declaration.body]);
  return { kind: "control", name, parameters, returns: VOID, body, span };
}

/** The code of a parser or control instance that is applied with these compile-time arguments. */
export function procedureOf(block: BlockInstance, bound: BoundArguments): ir.Routine | ir.Parser {
  const key = boundKey(block.scope.lowering, bound);
  const procedure = block.procedures.get(key) ?? lowerProcedure(block, bound);
  block.procedures.set(key, procedure);
  return procedure;
}
