import { refuse, warningAt } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import type { DeclaredOrder, OrderRoot, Routine } from "../program.js";
import { fixedSize, freshSize } from "../sizes.js";
import type { Block, Declaration, Heading, Name, OfKind, Parameter } from "../syntax/ast.js";
import {
  BITSTRING,
  contains,
  EVENT,
  intOf,
  isGlobal,
  memopOf,
  resolved,
  shapeOf,
  tupleTypeOf,
  VOID,
  type Type,
} from "../types.js";
import { Context } from "./context.js";
import type { Surroundings } from "./declarations.js";
import { matchEvent } from "./events.js";
import { CELLS, checkMemopForm } from "./memop-form.js";
import type { Callable } from "./scope.js";
import { alwaysReturns, checkBlock } from "./statements.js";
import { expectType, unify } from "./unify.js";

// Events, and the declarations that have a body.

const NO_ORDER: DeclaredOrder = { pairs: [], ends: [] };

/** The parameters that Lucid's own entry parsers must have. */
const ENTRY_PARSERS = new Map<string, { types: Type[]; written: string }>([
  ["main", { types: [BITSTRING], written: "bitstring" }],
  [
    "eth_main",
    {
      types: [...[48, 48, 16].map((width) => intOf(fixedSize(width))), BITSTRING],
      written: "int<48>, int<48>, int<16>, bitstring",
    },
  ],
]);

function printedName({ modules }: Surroundings, name: Name): string {
  return [...modules, name.text].join("_");
}

function declareParameters(
  context: Context,
  parameters: readonly Parameter[],
  types = context.typesOf(parameters),
) {
  return parameters.map(({ name }, index) => {
    const type = present(types[index]);
    context.declareLocal(name.text, type);
    return { name: name.text, type };
  });
}

/** The context must hold the parameters. */
function checkOrderSyntax(context: Context, { order }: Heading): DeclaredOrder {
  function rootOf(name: Name): OrderRoot {
    const binding = context.scope.find("name", name);
    if (binding.kind === "top" && binding.top.kind === "global") return binding.top;
    const mayBeGlobal = (type: Type) => isGlobal(type) || resolved(type).kind === "variable";
    if (binding.kind === "local" && mayBeGlobal(binding.type)) return binding.slot;
    return refuse(name.at, `'${name.text}' is no global, so it has no place in the order`);
  }
  const pairs = order.flatMap((entry) => {
    if (entry.kind === "end") return [];
    const left = entry.left.text === "start" ? ("start" as const) : rootOf(entry.left);
    return { left, right: rootOf(entry.right), strict: entry.kind === "<" };
  });
  return { pairs, ends: order.flatMap((entry) => (entry.kind === "end" ? rootOf(entry.last) : [])) };
}

function routineOf(
  place: Surroundings,
  context: Context,
  { name, body }: { name: Name; body: Block },
  parts: Pick<Routine, "kind" | "parameters"> & Partial<Routine>,
): Routine {
  const steps = checkBlock(context, body);
  return {
    name: printedName(place, name),
    at: name.at,
    dataCount: 0,
    order: NO_ORDER,
    body: steps,
    ...parts,
  };
}

function callableOf(routine: Routine, result: Type): Callable {
  const signature = { parameters: routine.parameters.map(({ type }) => type), result };
  return { kind: "callable", callee: { kind: "routine", routine }, signature };
}

export function declareEvent(place: Surroundings, syntax: OfKind<Declaration, "event">): void {
  const { program, scope, modules } = place;
  const { name, packet, number } = syntax;
  const context = Context.of(program, scope, "handler");
  const parameters = declareParameters(context, syntax.parameters).map(({ type }) => type);
  if (parameters.filter((type) => contains(type, ({ kind }) => kind === "Payload.t")).length > 1) {
    refuse(name.at, "an event can carry only one payload");
  }
  const order = checkOrderSyntax(context, syntax);
  const event = { name: printedName(place, name), at: name.at, packet, parameters, order, number };
  program.events.push(event);
  program.eventsByName.set([...modules, name.text].join("."), event);
  const signature = { parameters, result: EVENT };
  scope.own.name.set(name.text, { kind: "callable", callee: { kind: "event", event }, signature });
}

export function declareHandler(place: Surroundings, syntax: OfKind<Declaration, "handler" | "egress">): void {
  const { program, scope } = place;
  const { kind, name } = syntax;
  const context = Context.of(program, scope, "handler");
  // The handler shares its event's size variables, so that an event can bring their values along.
  const { event, types } = matchEvent(context, name, syntax.parameters);
  const parameters = declareParameters(context, syntax.parameters, types);
  const routine = routineOf(place, context, syntax, { kind: "handler", parameters, order: event.order });
  program.order.check(routine);
  const earlier = event[kind];
  if (earlier)
    program.warnings.push(warningAt(name.at, `this replaces the handler at line ${earlier.at.line}`));
  event[kind] = routine;
}

export function declareFunction(
  place: Surroundings,
  syntax: OfKind<Declaration, "function" | "constructor">,
): void {
  const { kind, name } = syntax;
  const context = Context.of(place.program, place.scope, kind);
  const result = (context.declaration.result = context.type(syntax.result));
  const parameters = declareParameters(context, syntax.parameters);
  const routine = routineOf(place, context, syntax, {
    kind,
    parameters,
    order: checkOrderSyntax(context, syntax),
  });
  if (!alwaysReturns(routine.body) && !unify(result, VOID)) {
    refuse(name.at, `'${name.text}' can end without returning a value`);
  }
  if (kind === "function") {
    if (isGlobal(result)) refuse(syntax.result.at, "a function cannot return a global");
    place.program.order.check(routine);
  }
  place.scope.own.name.set(name.text, callableOf(routine, result));
}

export function declareMemop(place: Surroundings, syntax: OfKind<Declaration, "memop">): void {
  const context = Context.of(place.program, place.scope, "memop");
  const parameters = declareParameters(context, syntax.parameters);
  const names = parameters.map(({ name }) => name);
  checkMemopForm(syntax.name, names, syntax.body);
  const width = freshSize();
  const cell = (context.declaration.result = intOf(width));
  for (const [index, { name }] of syntax.parameters.entries()) {
    expectType({ at: name.at, type: present(parameters[index]).type }, cell, "each parameter of this memop");
  }
  if (parameters.length > 2) for (const name of CELLS) context.declareLocal(name, cell);
  const routine = routineOf(place, context, syntax, { kind: "memop", parameters });
  place.scope.own.name.set(syntax.name.text, {
    kind: "routine",
    routine,
    type: memopOf(names.length, width),
  });
}

export function declareAction(place: Surroundings, syntax: OfKind<Declaration, "action">): void {
  const { name, data, body } = syntax;
  if (body.length !== 1 || body[0]?.kind !== "return") refuse(name.at, "an action's body is one return");
  const context = Context.of(place.program, place.scope, "action");
  const result = (context.declaration.result = context.type(syntax.result));
  const parameters = declareParameters(context, [...data, ...syntax.parameters]);
  const routine = routineOf(place, context, syntax, { kind: "action", parameters, dataCount: data.length });
  const types = parameters.map(({ type }) => type);
  const parts = [tupleTypeOf(types.slice(0, data.length)), tupleTypeOf(types.slice(data.length)), result];
  place.scope.own.name.set(name.text, { kind: "routine", routine, type: shapeOf("action", parts) });
}

export function declareParser(place: Surroundings, syntax: OfKind<Declaration, "parser">): void {
  const { at, text } = syntax.name;
  const context = Context.of(place.program, place.scope, "parser");
  const parameters = declareParameters(context, syntax.parameters);
  const entry = ENTRY_PARSERS.get(text);
  if (entry && !unify(tupleTypeOf(parameters.map(({ type }) => type)), tupleTypeOf(entry.types))) {
    refuse(at, `parser '${text}' must take (${entry.written})`);
  }
  const routine = routineOf(place, context, syntax, { kind: "parser", parameters });
  if (!alwaysReturns(routine.body)) {
    refuse(at, `every way through '${text}' must end in 'generate', 'drop' or a call of a parser`);
  }
  place.scope.own.parser.set(text, callableOf(routine, EVENT));
  place.program.parsers.set(routine.name, routine);
}
