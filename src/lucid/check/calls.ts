import { refuse } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import { plural } from "../../base/plural.js";
import type { Callee, Expr } from "../program.js";
import type { Call } from "../syntax/ast.js";
import { isGlobal, type Type } from "../types.js";
import type { Context } from "./context.js";
import { checkExpression } from "./expressions.js";
import { instantiate, type Callable } from "./scope.js";
import { expectType } from "./unify.js";

function createsState(callee: Callee, result: Type): boolean {
  if (callee.kind === "builtin") return callee.name.endsWith(".create");
  return callee.kind === "routine" && callee.routine.kind === "constructor" && isGlobal(result);
}

/** Whether a call needs nothing of an event that is being handled. */
function isPure(callee: Callee): boolean {
  if (callee.kind === "builtin") return /^(Payload|Event)\.|\.create$|^do_lucid_parsing$/.test(callee.name);
  return callee.kind === "event" || (callee.kind === "routine" && callee.routine.kind !== "function");
}

function checkPlace(context: Context, { callee: { text }, at }: Call, { callee, signature }: Callable): void {
  const { kind } = context.declaration;
  if (createsState(callee, signature.result) && kind !== "global" && kind !== "constructor") {
    refuse(at, `'${text}' creates state, so it belongs in a global's declaration or in a constructor`);
  }
  if (callee.kind === "builtin" && callee.name === "Payload.parse" && kind !== "parser") {
    refuse(at, "'Payload.parse' belongs in a parser");
  }
  const runsInHandler = kind === "handler" || kind === "function";
  if (!runsInHandler && !isPure(callee) && !(kind === "memop" && callee.kind === "extern")) {
    refuse(at, `'${text}' can be called only in a handler or a function`);
  }
}

export function checkCallOf(context: Context, call: Call, callable: Callable): Expr {
  const { callee, signature } = callable;
  const { at, unordered } = call;
  const name = call.callee.text;
  checkPlace(context, call, callable);
  if (call.args.length !== signature.parameters.length) {
    refuse(at, `'${name}' takes ${plural(signature.parameters.length, "argument")}, not ${call.args.length}`);
  }
  const operands = call.args.map((arg) => checkExpression(context, arg));

  function apply() {
    const instance = instantiate(signature);
    for (const [index, operand] of operands.entries()) {
      expectType(operand, present(instance.parameters[index]), `argument ${index + 1} of '${name}'`);
    }
    return instance;
  }

  const { result, sizes } = apply();
  const checked: Expr = { kind: "call", at, type: result, callee, operands, unordered, sizes };
  // An event's handler may come later, and narrow the event's type.
  if (callee.kind === "event") context.program.deferred.push(() => (checked.sizes = apply().sizes));
  return checked;
}

export function checkCall(context: Context, call: Call): Expr {
  const binding = context.scope.find("name", call.callee);
  if (binding.kind === "callable") return checkCallOf(context, call, binding);
  const hint = binding.kind === "routine" ? "pass it to a function of Array, PairArray or Table" : undefined;
  return refuse(call.callee.at, `'${call.callee.text}' cannot be called`, hint);
}
