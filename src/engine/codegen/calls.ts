import { present } from "../../base/invariant.js";
import type { Span } from "../../base/source.js";
import type { Expression, ExpressionOf } from "../../ir/expressions.js";
import type { Parameter, Procedure } from "../../ir/program.js";
import { operandsOf } from "../../ir/walk.js";
import { slotCount } from "../layout.js";
import { evaluate, inOrder } from "./expressions.js";
import type { GeneratedFunction, Generator } from "./generator.js";
import { isFixedPlace, locate, locateTarget, readTarget, writeTarget, type Target } from "./locations.js";
import { setUnsetBits, traceStep, undefine, unsetBits } from "./observe.js";
import { writeStates } from "./parsers.js";
import { read, store, type Operand, type Place } from "./places.js";
import { writeBlock } from "./statements.js";
import { condition } from "./values.js";

/** Stands for an argument that gives the callee nothing. */
const NOTHING = condition("false");

function defineProcedure(gen: Generator, procedure: Procedure): GeneratedFunction {
  return gen.define(procedure, () => {
    gen.scope.result = gen.resultOf(procedure);
    writeBlock(gen, procedure.body);
    if (procedure.kind === "parser") writeStates(gen, procedure);
  });
}

function hasCall(expression: Expression): boolean {
  const { kind } = expression;
  return (
    kind === "call" || kind === "externCall" || kind === "tableHit" || operandsOf(expression).some(hasCall)
  );
}

function overlap(first: Place, second: Place): boolean {
  const [a, b] = [first.union ?? first, second.union ?? second];
  return a.offset < b.offset + slotCount(b.type) && b.offset < a.offset + slotCount(a.type);
}

/**
 * A parser or control sees its caller's variables only through its parameters. So if it has one caller, and
 * the arguments are fixed places that lie apart, it can work on them directly: nobody can tell that from copying.
 */
function passByReference(gen: Generator, callee: Procedure, args: readonly Expression[]): Set<Parameter> {
  const passed = new Set<Parameter>();
  if (callee.kind === "action" || callee.kind === "function" || gen.callCounts.get(callee) !== 1)
    return passed;
  const isWritten = ({ direction }: Parameter) => direction === "out" || direction === "inout";
  const bindings = callee.parameters.map((parameter, index) => {
    const argument = present(args[index]);
    return { parameter, argument, place: isFixedPlace(argument) ? locate(gen, argument) : undefined };
  });
  const mayInterfere = ({ parameter, argument, place }: (typeof bindings)[number]) =>
    place === undefined && (isWritten(parameter) || hasCall(argument));
  if (bindings.some(mayInterfere)) return passed;

  for (const { parameter, place } of bindings) {
    if (place === undefined) continue;
    const isShared = bindings.some(
      (other) =>
        other.parameter !== parameter &&
        other.place !== undefined &&
        (isWritten(parameter) || isWritten(other.parameter)) &&
        overlap(place, other.place),
    );
    if (!isShared && gen.alias(parameter.variable, place)) passed.add(parameter);
  }
  return passed;
}

/** A call that the program writes. */
export function callFromProgram(
  gen: Generator,
  { callee, args, span }: ExpressionOf<"call">,
): Operand | undefined {
  const { kind, name } = callee;
  // A front end's own routines have no name.
  if ((kind === "action" || kind === "control") && name !== "") {
    traceStep(gen, span, () => ({ kind: "call", callee: kind, name }));
  }
  return callProcedure(gen, callee, args, span);
}

/**
 * Copies in, calls, and copies out, also after an `exit`. Parameters past `args` must have been stored already.
 */
export function callProcedure(gen: Generator, callee: Procedure, args: readonly Expression[], span: Span) {
  const byReference = passByReference(gen, callee, args);
  const parameters = callee.parameters.slice(0, args.length);
  const targets = new Map<Parameter, Target>();
  const unsetOnEntry = new Map<Parameter, string | undefined>();
  const steps = parameters.map((parameter, index) => (): Operand => {
    const argument = present(args[index]);
    if (byReference.has(parameter)) return NOTHING;
    if (parameter.direction === "in" || parameter.direction === "none") return evaluate(gen, argument);
    const target = locateTarget(gen, argument);
    targets.set(parameter, target);
    if (parameter.direction === "out") return NOTHING;
    if ("offset" in target) unsetOnEntry.set(parameter, unsetBits(gen, target));
    return readTarget(target);
  });
  inOrder(gen, steps, span).forEach((operand, index) => {
    const parameter = present(parameters[index]);
    const place = gen.placeOf(parameter.variable);
    if (parameter.direction === "out") undefine(gen, place);
    else if (!byReference.has(parameter)) store(gen, place, operand);
    setUnsetBits(gen, place, unsetOnEntry.get(parameter));
  });

  const defined = defineProcedure(gen, callee);
  gen.code.line(`${defined.name}();`);
  for (const [parameter, target] of targets) {
    const place = gen.placeOf(parameter.variable);
    writeTarget(gen, target, read(place));
    if ("offset" in target) setUnsetBits(gen, target, unsetBits(gen, place));
  }
  gen.unwindAfter(defined);
  const result = gen.resultOf(callee);
  return result && read(result);
}
