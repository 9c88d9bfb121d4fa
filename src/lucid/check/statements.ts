import { refuse } from "../../base/diagnostics.js";
import { plural } from "../../base/plural.js";
import type { Span } from "../../base/source.js";
import type { Expr, Step } from "../program.js";
import { freshSize } from "../sizes.js";
import type { Block, Expression, OfKind, Statement } from "../syntax/ast.js";
import {
  BITSTRING,
  BOOL,
  contains,
  describeType,
  EVENT,
  GROUP,
  intOf,
  isGlobal,
  resolved,
  VOID,
  type Type,
} from "../types.js";
import { NOTHING } from "../values.js";
import { checkCall, checkCallOf } from "./calls.js";
import type { Context } from "./context.js";
import { checkAs, checkExpression } from "./expressions.js";
import { checkMatch } from "./match.js";
import { expectType } from "./unify.js";

const READABLE = new Set<Type["kind"]>(["int", "bool", "record", "vector", "tuple", "hidden"]);

function nothingAt(at: Span): Expr {
  return { kind: "value", at, type: VOID, value: NOTHING };
}

/** Whether every way through the steps ends in a return. */
export function alwaysReturns(steps: readonly Step[]): boolean {
  return steps.some((step) => {
    if (step.kind === "if") return alwaysReturns(step.then) && alwaysReturns(step.otherwise);
    if (step.kind === "match") return step.cases.every(({ body }) => alwaysReturns(body));
    return step.kind === "return";
  });
}

function checkLocal(context: Context, { at, variable, value }: OfKind<Statement, "local">): Step {
  const type = context.type(variable.type);
  const checked = checkAs(context, value, type, `the value of '${variable.name.text}'`);
  if (resolved(type).kind === "void") refuse(value.at, "this call gives no value");
  return { kind: "set", at, slot: context.declareLocal(variable.name.text, type), value: checked };
}

/** `a#b#c = v` means `a = {a with b = {a#b with c = v}}`. */
function checkAssignment(context: Context, target: Expression, value: Expression): Step {
  const { at } = target;
  if (target.kind === "field") {
    if (context.declaration.kind !== "parser") {
      refuse(at, "only a parser can assign to a field", "write {record with field = value}");
    }
    const { base, label } = target;
    return checkAssignment(context, base, { kind: "record", at, base, fields: [{ label, value }] });
  }
  const variable = checkExpression(context, target);
  if (variable.kind !== "local") refuse(at, "only a local variable can be assigned to");
  // Only a later use may show what a polymorphic variable holds.
  context.program.deferred.push(() => {
    if (isGlobal(variable.type)) refuse(at, "a variable that holds a global cannot be assigned to");
  });
  return {
    kind: "set",
    at,
    slot: variable.slot,
    value: checkAs(context, value, variable.type, "the new value"),
  };
}

function checkPrintf(context: Context, { at, format, args }: OfKind<Statement, "printf">): Step {
  const pieces = format.split(/(?<!\\)(%.?)/s);
  const texts = pieces.filter((_, index) => index % 2 === 0);
  const marks = pieces.filter((_, index) => index % 2 === 1);
  const unknown = marks.find((mark) => mark !== "%d" && mark !== "%b");
  if (unknown !== undefined) refuse(at, `'printf' knows %d and %b, but not '${unknown}'`);
  if (marks.length !== args.length) {
    refuse(at, `this format takes ${plural(marks.length, "value")}, not ${args.length}`);
  }
  const values = args.map((arg, index) =>
    checkAs(context, arg, marks[index] === "%b" ? BOOL : intOf(freshSize()), `the value for ${marks[index]}`),
  );
  return { kind: "printf", at, texts, values };
}

function checkGenerate(context: Context, syntax: OfKind<Statement, "generate">): Step {
  const { at, destination } = syntax;
  const event = checkAs(context, syntax.event, EVENT, "what is generated");
  if (syntax.where === undefined) return { kind: "generate", at, destination, event };
  const where = checkExpression(context, syntax.where);
  if (destination === "port") expectType(where, context.program.port, "like the program's other ports, this");
  else if (destination === "ports") expectType(where, GROUP, "the ports");
  else expectType(where, intOf(freshSize()), "the switch");
  return { kind: "generate", at, destination, where, event };
}

function checkReturn(context: Context, { at, value }: OfKind<Statement, "return">): Step {
  const { kind, result } = context.declaration;
  if (kind === "handler") refuse(at, "a handler cannot return");
  const checked = value === undefined ? nothingAt(at) : checkExpression(context, value);
  expectType(checked, result, "the result");
  return { kind: "return", at, value: checked };
}

function checkRead(context: Context, syntax: OfKind<Statement, "read">): Step {
  const { at, variable } = syntax;
  const type = context.type(syntax.type);
  if (contains(type, ({ kind }) => !READABLE.has(kind))) {
    refuse(syntax.type.at, `${describeType(type)} cannot be read from a packet`);
  }
  const packet = checkAs(context, syntax.packet, BITSTRING, "the packet");
  if (packet.kind !== "local") refuse(packet.at, "name the packet by its variable");
  const value: Expr = { kind: "read", at, type, slot: packet.slot };
  if (variable === undefined) return { kind: "evaluate", at, value };
  return { kind: "set", at, slot: context.declareLocal(variable.text, type), value };
}

function checkParserStatement(context: Context, syntax: Statement): Step {
  const { at } = syntax;
  switch (syntax.kind) {
    case "local":
    case "assign":
    case "match":
      return checkStatement(context, syntax);
    case "read":
      return checkRead(context, syntax);
    case "drop":
      return { kind: "return", at, value: nothingAt(at) };
    case "call":
      return {
        kind: "return",
        at,
        value: checkCallOf(context, syntax, context.scope.find("parser", syntax.callee)),
      };
    case "generate":
      if (syntax.where) refuse(at, "a parser has only the plain 'generate'");
      return { kind: "return", at, value: checkAs(context, syntax.event, EVENT, "what is generated") };
    default:
      return refuse(at, `a parser cannot use '${syntax.kind}'`);
  }
}

function checkStatement(context: Context, syntax: Statement): Step {
  const { at } = syntax;
  switch (syntax.kind) {
    case "local":
      return checkLocal(context, syntax);
    case "assign":
      return checkAssignment(context, syntax.target, syntax.value);
    case "call":
      return { kind: "evaluate", at, value: checkCall(context, syntax) };
    case "return":
      return checkReturn(context, syntax);
    case "if": {
      const condition = checkAs(context, syntax.condition, BOOL, "the condition");
      const [then, otherwise] = [checkBlock(context, syntax.then), checkBlock(context, syntax.otherwise)];
      return { kind: "if", at, condition, then, otherwise };
    }
    case "match":
      return checkMatch(context, syntax);
    case "for": {
      const { inner, loop } = context.enterLoop(syntax.range);
      return { kind: "for", at, loop, body: checkBlock(inner, syntax.body) };
    }
    case "printf":
      return checkPrintf(context, syntax);
    case "generate":
      return checkGenerate(context, syntax);
    case "read":
    case "drop":
      return refuse(at, "only a parser can read, skip or drop a packet");
  }
}

export function checkBlock(context: Context, block: Block): Step[] {
  const inner = context.nested();
  if (context.declaration.kind !== "parser")
    return block.map((statement) => checkStatement(inner, statement));
  const steps: Step[] = [];
  for (const statement of block) {
    if (alwaysReturns(steps.slice(-1))) refuse(statement.at, "the parser has ended before this statement");
    steps.push(checkParserStatement(inner, statement));
  }
  return steps;
}
