import { refuse } from "../../../base/diagnostics.js";
import { present } from "../../../base/invariant.js";
import type * as ir from "../../../ir/expressions.js";
import { bits, BOOL, STRING, type Type } from "../../../ir/types.js";
import type { Expression, ExpressionOf } from "../check/checked-expressions.js";
import { isValue } from "../check/fold.js";
import { specialize, type ValueOf } from "../check/specialize.js";
import { cast, constant, read } from "./build.js";
import { evaluateObject, isObject } from "./instantiate.js";
import { lowerApply, lowerCall } from "./lower-calls.js";
import { lowerExternCall } from "./lower-extern-calls.js";
import { tupleOf, typeHolding } from "./lower-types.js";
import type { Scope } from "./scope.js";
import { inWrittenOrder } from "./written-order.js";

export function lowerExpression(scope: Scope, expression: Expression): ir.Expression {
  return lowerSpecialized(scope, scope.specialize(expression));
}

/** No `int` exists at run time, so the call of a function that only returns one is replaced by its result. */
function withoutCall(node: Expression): Expression {
  if (node.kind !== "call" || !node.args.every(({ value }) => isValue(value))) return node;
  const [first] = node.callee.body;
  if (first?.kind !== "return" || !first.value) return node;
  const valueOf: ValueOf = (wanted) => node.args.find(({ parameter }) => parameter === wanted)?.value;
  return withoutCall(specialize(first.value, node.bindings, valueOf));
}

/** The values that an expression of type `int` can have. Only `?:` can leave more than one. */
function integerValues(written: Expression): bigint[] {
  const node = withoutCall(written);
  if (node.kind === "constant") return [node.value];
  if (node.kind === "conditional") return [...integerValues(node.whenTrue), ...integerValues(node.whenFalse)];
  return refuse(node.span, "a value of type 'int' must be known at compile time");
}

function lowerInteger(scope: Scope, written: Expression, type: Type): ir.Expression {
  const node = withoutCall(written);
  const { span } = node;
  if (node.kind !== "conditional") return constant(scope.constant(node), type, span);
  const condition = lowerSpecialized(scope, node.condition);
  const whenTrue = lowerInteger(scope, node.whenTrue, type);
  const whenFalse = lowerInteger(scope, node.whenFalse, type);
  return { kind: "conditional", condition, whenTrue, whenFalse, type, span };
}

function lowerAggregate(scope: Scope, node: ExpressionOf<"aggregate">): ir.Expression {
  const { types } = scope.lowering;
  const { type: whole, span } = node;
  const integers = whole.kind === "list" && whole.element.kind === "int" ? node.values : undefined;
  const integerType = integers && typeHolding(integers.flatMap(integerValues));
  const operands = (node.order ?? [...node.values.keys()]).map((index) => {
    const part = present(node.values[index]);
    const value = integerType ? lowerInteger(scope, part, integerType) : lowerSpecialized(scope, part);
    return { value, direction: "in" as const, index };
  });
  return inWrittenOrder(operands, (ordered) => {
    const values = ordered.map(({ value }) => value);
    // Tuples and lists may hold `int` values, whose widths only the values tell.
    let type: Type;
    if (whole.kind === "tuple") {
      type = tupleOf(values.map((value) => value.type));
    } else if (whole.kind === "list") {
      const element = values[0]?.type ?? types.lowerArgument(whole.element, span);
      type = { kind: "stack", element, size: values.length };
    } else {
      type = types.lower(whole, span);
    }
    return { kind: "aggregate", values, type, span };
  });
}

function lowerBinary(scope: Scope, node: ExpressionOf<"binary">, type: Type): ir.Expression {
  const { operator, span } = node;
  const operands = [node.left, node.right];
  const areIntegers = operands.every((operand) => operand.type.kind === "int");
  const common = areIntegers ? typeHolding(operands.flatMap(integerValues)) : undefined;
  const lower = (operand: Expression): ir.Expression =>
    common ? lowerInteger(scope, operand, common) : lowerSpecialized(scope, operand);
  return { kind: "binary", operator, left: lower(node.left), right: lower(node.right), type, span };
}

/** The IR has no values for objects, so an extern that is given one gets its name. */
function nameOfObject(scope: Scope, node: Expression): ir.Expression {
  const object = evaluateObject(scope, node);
  let value: string = object.kind;
  if (object.kind === "extern") value = object.instance().name;
  if (object.kind === "block") value = object.scope.path;
  return { kind: "string", value, type: STRING, span: node.span };
}

/** For an expression that `scope.specialize` has been over. */
export function lowerSpecialized(scope: Scope, node: Expression): ir.Expression {
  if (node.type.kind === "int") return lowerInteger(scope, node, typeHolding(integerValues(node)));
  if (isObject(node.type)) return nameOfObject(scope, node);
  if (node.kind === "aggregate") return lowerAggregate(scope, node);
  const { span } = node;
  const type = scope.lowering.types.lower(node.type, span);
  const lower = (part: Expression): ir.Expression => lowerSpecialized(scope, part);
  switch (node.kind) {
    case "constant":
      return constant(node.value, type, span);
    case "string":
      return { kind: "string", value: node.value, type, span };
    case "default":
      return { kind: "default", type, span };
    case "dontCare":
      return read(scope.temporary(type, span));
    case "reference": {
      const { declaration } = node;
      if (declaration.kind === "variable" || declaration.kind === "parameter") {
        return read(scope.variables.get(declaration, span), span);
      }
      return { kind: "string", value: declaration.name, type: STRING, span };
    }
    case "field":
      return { kind: "field", base: lower(node.base), name: node.name, type, span };
    case "element":
      if (node.base.type.kind === "tuple") {
        return {
          kind: "field",
          base: lower(node.base),
          name: String(scope.constant(node.index)),
          type,
          span,
        };
      }
      return { kind: "element", base: lower(node.base), index: lower(node.index), type, span };
    case "next":
    case "last":
      return { kind: node.kind, base: lower(node.base), type, span };
    case "lastIndex": {
      const left: ir.Expression = { kind: "nextIndex", base: lower(node.base), type: bits(32), span };
      return { kind: "binary", operator: "-", left, right: constant(1n, left.type, span), type, span };
    }
    case "slice":
      return { kind: "slice", base: lower(node.base), low: lower(node.low), type, span };
    case "isValid":
      return { kind: "isValid", base: lower(node.base), type, span };
    case "unary":
      return { kind: "unary", operator: node.operator, operand: lower(node.operand), type, span };
    case "binary":
      return lowerBinary(scope, node, type);
    case "conditional": {
      const condition = lower(node.condition);
      const whenTrue = lower(node.whenTrue);
      return { kind: "conditional", condition, whenTrue, whenFalse: lower(node.whenFalse), type, span };
    }
    case "cast":
      return cast(lower(node.operand), type, span);
    case "tableApply":
    case "tableHit":
    case "tableMiss":
    case "actionRun": {
      const table = scope.tables.get(node.table, span)();
      const hit: ir.Expression = { kind: "tableHit", table, type: BOOL, span };
      return node.kind === "tableMiss" ? { kind: "unary", operator: "!", operand: hit, type, span } : hit;
    }
    case "call":
      return lowerCall(scope, node, type);
    case "externCall":
      return lowerExternCall(scope, node, type);
    case "apply":
      return lowerApply(scope, node);
    default:
      return refuse(span, "this cannot be used as a value");
  }
}
