import type { Action } from "../../ir/program.js";
import type { Block } from "../../ir/statements.js";
import { bits } from "../../ir/types.js";
import { assign, truth, use, when } from "../shared/build.js";
import { Call } from "./call.js";
import { lowerCondition, lowerConstant } from "./expressions.js";
import { lowerPrimitive } from "./primitives.js";
import { Registry } from "./registry.js";
import { namedAs } from "./resources.js";
import type { JsonAction, JsonPrimitive } from "./schema.js";
import { blaming, fail, scopeAt, type Context, type Scope } from "./scope.js";

export interface LoweredAction {
  readonly json: JsonAction;
  readonly action: Action;
}

export type Actions = Registry<LoweredAction>;

export function usesPrimitive({ json }: LoweredAction, name: string): boolean {
  return json.primitives.some(({ op }) => op === name);
}

/** A jump past the last primitive ends the action. */
function jump(call: Call, position: number, end: number): Block {
  const { scope } = call;
  const target = lowerConstant(scope, call.operand(position), "the target of a jump");
  if (target < 0) fail(scope, call.at(position), "the target of a jump cannot be negative");
  return [{ kind: "goto", label: String(Math.min(target, end)), span: scope.span }];
}

function lowerStep(scope: Scope, json: JsonPrimitive, end: number): Block {
  const call = new Call(scope, json);
  switch (json.op) {
    case "exit":
      call.expectParameters(0);
      return [assign(use(scope.exited, scope.span), truth(true, scope.span))];
    case "_jump":
      call.expectParameters(1);
      return jump(call, 0, end);
    case "_jump_if_zero":
      call.expectParameters(2);
      return [when(lowerCondition(scope, call.operand(0)), [], jump(call, 1, end))];
    default:
      return lowerPrimitive(scope, json);
  }
}

function lowerBody(scope: Scope, primitives: readonly JsonPrimitive[]): Block {
  const { span } = scope;
  const end = primitives.length;
  const steps = primitives.map((json) => {
    const own = json.source_info ? scopeAt(scope, json) : scope;
    return blaming(scope, json, () => lowerStep(own, json, end));
  });
  if (!primitives.some(({ op }) => op.startsWith("_jump"))) return steps.flat();
  const nodes = steps.map((step, index) => ({
    label: String(index),
    body: [...step, { kind: "goto", label: String(index + 1), span } as const],
  }));
  return [{ kind: "graph", nodes: [...nodes, { label: String(end), body: [] }], span }];
}

function lowerAction(context: Context, json: JsonAction): Action {
  // p4c gives an action no position, but its statements have one.
  const located = [json, ...json.primitives].find(({ source_info }) => source_info) ?? json;
  const scope = scopeAt(context, located);
  const { span } = scope;
  const data = json.runtime_data.map(({ name, bitwidth }) => ({
    name,
    annotations: [],
    span,
    variable: { name, type: bits(bitwidth), span },
  }));
  const locals = data.map(({ variable }) => use(variable, span));
  return {
    ...namedAs(json, context.positions),
    kind: "action",
    span,
    parameters: data.map(({ variable }) => ({ variable, direction: "none" })),
    data,
    body: lowerBody({ ...scope, locals }, json.primitives),
  };
}

/** By id, since p4c writes a copy of an action, under the same name, for each table that lists it. */
export function lowerActions(context: Context): Actions {
  const actions: Actions = new Registry(context.positions, "action");
  for (const json of context.config.actions) {
    actions.add(json.id, { json, action: lowerAction(context, json) }, [json, "id"]);
  }
  return actions;
}
