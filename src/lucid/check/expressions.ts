import { refuse } from "../../base/diagnostics.js";
import type { Expr } from "../program.js";
import { addSizes, cancel, describeSize, fixedSize, freshSize, isZero, knownValue } from "../sizes.js";
import type { Expression, Name, OfKind } from "../syntax/ast.js";
import { BOOL, contains, describeType, GROUP, intOf, isGlobal, sizeIn, type Type } from "../types.js";
import { boolValue } from "../values.js";
import { CHECKSUM } from "./builtins.js";
import { checkCall } from "./calls.js";
import { checkComprehension, checkField, checkIndex, checkList, checkRecord } from "./compounds.js";
import type { Context } from "./context.js";
import { expectType, Instance } from "./unify.js";

const HASHABLE = new Set<Type["kind"]>(["int", "bool", "record", "vector", "tuple", "hidden", "variable"]);

export function checkAs(context: Context, syntax: Expression, wanted: Type, what: string): Expr {
  const checked = checkExpression(context, syntax);
  expectType(checked, wanted, what);
  return checked;
}

/** An integer of any width. */
function checkInt(context: Context, syntax: Expression, what: string): Expr {
  return checkAs(context, syntax, intOf(freshSize()), what);
}

export function checkName(context: Context, name: Name): Expr {
  const binding = context.scope.find("name", name);
  const { at, text } = name;
  if (binding.kind === "callable") return refuse(at, `'${text}' must be called`, `write ${text}(...)`);
  if (binding.kind === "routine") {
    const instance = new Instance();
    return { ...binding, at, type: instance.type(binding.type), sizes: instance.sizes };
  }
  if (binding.kind === "context" && (text === "this" || text === "ingress_port")) {
    const { kind } = context.declaration;
    const known = kind === "handler" || kind === "function" || (kind === "parser" && text !== "this");
    if (!known) refuse(at, `'${text}' has a value only while an event is handled`);
  }
  return { ...binding, at };
}

function checkBinary(context: Context, syntax: OfKind<Expression, "binary">): Expr {
  const { at, operator } = syntax;
  const left = checkExpression(context, syntax.left);
  const right = checkExpression(context, syntax.right);
  const typed = (type: Type): Expr => ({ kind: "binary", at, type, operator, operands: [left, right] });
  const expectSides = (leftType: Type, rightType: Type): void => {
    expectType(left, leftType, `the left side of '${operator}'`);
    expectType(right, rightType, `the right side of '${operator}'`);
  };
  const [first, second] = [intOf(freshSize()), intOf(freshSize())];
  switch (operator) {
    case "&&":
    case "||":
      expectSides(BOOL, BOOL);
      return typed(BOOL);
    case "==":
    case "!=":
      expectSides(left.type, left.type);
      if (isGlobal(left.type)) refuse(at, "globals cannot be compared");
      return typed(BOOL);
    case "<":
    case ">":
    case "<=":
    case ">=":
      expectSides(first, first);
      return typed(BOOL);
    case "<<":
    case ">>":
      expectSides(first, second);
      return typed(first);
    case "^":
      expectSides(first, second);
      return typed(intOf(addSizes(sizeIn(first), sizeIn(second))));
    default:
      expectSides(first, first);
      return typed(first);
  }
}

function checkSlice(context: Context, syntax: OfKind<Expression, "slice">): Expr {
  const { at } = syntax;
  const base = checkInt(context, syntax.base, "what is sliced");
  const [high, low] = [context.size(syntax.high), context.size(syntax.low)];
  const [span, excess] = cancel(high, low);
  if (!isZero(excess)) {
    refuse(at, `a slice is [high:low], and ${describeSize(high)} may be less than ${describeSize(low)}`);
  }
  if ((knownValue(high) ?? 0) >= (knownValue(sizeIn(base.type)) ?? Infinity)) {
    refuse(at, `${describeType(base.type)} has no bit ${describeSize(high)}`);
  }
  return { kind: "slice", at, type: intOf(addSizes(span, fixedSize(1))), low, operands: [base] };
}

function checkHash(context: Context, { at, size, args }: OfKind<Expression, "hash">): Expr {
  const [seed, ...inputs] = args;
  if (seed === undefined || inputs.length === 0) refuse(at, "'hash' takes a seed and at least one value");
  const type = context.int(size);
  const operands = inputs.map((input) => checkExpression(context, input));
  const unfit = operands.find((operand) => contains(operand.type, ({ kind }) => !HASHABLE.has(kind)));
  if (unfit) refuse(unfit.at, `${describeType(unfit.type)} cannot be hashed`);
  if (seed.kind === "name" && context.scope.find("name", seed.name) === CHECKSUM) {
    return { kind: "checksum", at, type, operands };
  }
  return { kind: "hash", at, type, operands: [checkInt(context, seed, "the seed"), ...operands] };
}

function portOf(item: Expression): number {
  return item.kind === "number" ? Number(item.value) : refuse(item.at, "a group lists its ports as numbers");
}

export function checkExpression(context: Context, syntax: Expression): Expr {
  const { at } = syntax;
  switch (syntax.kind) {
    case "number": {
      const type = intOf(syntax.size ? context.size(syntax.size) : freshSize());
      return { kind: "number", at, type, value: syntax.value };
    }
    case "bool":
      return { kind: "value", at, type: BOOL, value: boolValue(syntax.value) };
    case "name":
      return checkName(context, syntax.name);
    case "call":
      return checkCall(context, syntax);
    case "unary": {
      const { operator } = syntax;
      const type = operator === "!" ? BOOL : intOf(freshSize());
      const operand = checkAs(context, syntax.operand, type, `the operand of '${operator}'`);
      return { kind: "unary", at, type, operator, operands: [operand] };
    }
    case "binary":
      return checkBinary(context, syntax);
    case "cast": {
      const operand = checkInt(context, syntax.operand, "what is cast");
      return { kind: "slice", at, type: context.int(syntax.size), low: fixedSize(0), operands: [operand] };
    }
    case "slice":
      return checkSlice(context, syntax);
    case "sizeValue":
      return { kind: "sizeValue", at, type: context.int(syntax.size), of: context.size(syntax.of) };
    case "hash":
      return checkHash(context, syntax);
    case "flood":
      return { kind: "flood", at, type: GROUP, operands: [checkInt(context, syntax.port, "the port")] };
    case "group":
      return { kind: "value", at, type: GROUP, value: { kind: "group", ports: syntax.items.map(portOf) } };
    case "tuple":
    case "vector":
    case "actions":
      return checkList(context, syntax as OfKind<Expression, "tuple" | "vector" | "actions">);
    case "record":
      return checkRecord(context, syntax);
    case "field":
      return checkField(context, syntax);
    case "index":
      return checkIndex(context, syntax);
    case "comprehension":
      return checkComprehension(context, syntax);
  }
}
