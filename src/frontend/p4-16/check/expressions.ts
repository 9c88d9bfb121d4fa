import { errorAt, refuse } from "../../../base/diagnostics.js";
import type * as ast from "../syntax/ast.js";
import { fit } from "./arithmetic.js";
import { checkCall } from "./calls.js";
import { checkCast } from "./casts.js";
import type { Expression } from "./checked-expressions.js";
import { checkDistinct, type Context } from "./context.js";
import { convert, INVALID_HEADER, warnOfOverflow } from "./conversions.js";
import { describeType } from "./describe-type.js";
import { constant } from "./fold.js";
import { checkConstruction } from "./instances.js";
import { checkIndex, checkMember, checkPlusSlice, checkSlice, checkTypeMember } from "./members.js";
import { checkBinary, checkConditional, checkUnary } from "./operators.js";
import { checkWidth, resolveConstructed, resolveType, resolveWholeType } from "./resolve-type.js";
import { abandon } from "./scope.js";
import { RECORD_LITERAL } from "./type-rules.js";
import { ANY, BOOL, INT, STRING, type Type } from "./types.js";

function checkInteger(context: Context, node: ast.ExpressionOf<"integer">): Expression {
  const literal = constant(node.value, INT, node.span);
  if (node.width === undefined) return literal;
  const type = checkWidth(node.width, node.signed, node.span);
  warnOfOverflow(context, literal, type);
  return constant(fit(node.value, type), type, node.span);
}

function checkName(context: Context, { name, global, span }: ast.ExpressionOf<"name">): Expression {
  const declaration = context.scope.resolve(name, global, span);
  switch (declaration.kind) {
    case "constant":
      return { ...declaration.value, span };
    case "variable":
    case "parameter":
      return { kind: "reference", declaration, type: declaration.type, span };
    case "instance": {
      const { type, count } = declaration;
      const whole: Type = count === undefined ? type : { kind: "stack", element: type, size: count };
      return { kind: "reference", declaration, type: whole, span };
    }
    case "valueSet":
      return { kind: "reference", declaration, type: { kind: "set", element: declaration.element }, span };
    case "table":
      return { kind: "reference", declaration, type: { kind: "table", table: declaration }, span };
    case "type":
      return refuse(span, `'${name}' is a type, not a value`);
    default:
      return refuse(span, `'${name}' is not a value`, `to call it, write ${name}(...)`);
  }
}

function checkElement(context: Context, node: ast.Expression): Expression {
  const value = checkExpression(context, node);
  if (value.type.kind === "void") refuse(node.span, "this call returns no value");
  if (value.type.kind === "table" || value.type.kind === "actionRun") {
    refuse(node.span, `a list cannot hold a value of type ${describeType(value.type)}`);
  }
  return value;
}

function checkList(context: Context, { elements, span }: ast.ExpressionOf<"list">): Expression {
  const misplaced = elements.slice(0, -1).find((element) => element.kind === "dots");
  if (misplaced) refuse(misplaced.span, "'...' must come last in a list");
  const values = elements.map((element) => checkElement(context, element));
  const type: Type = { kind: "tuple", elements: values.map((value) => value.type), isLiteral: true };
  return { kind: "aggregate", values, type, span };
}

function checkRecord(context: Context, node: ast.ExpressionOf<"record">): Expression {
  const { span } = node;
  const dots: ast.NamedValue = { name: { text: "...", span }, value: { kind: "dots", span } };
  const written = node.hasDots ? [...node.fields, dots] : node.fields;
  checkDistinct(
    context,
    "the field",
    written.map((field) => field.name),
  );
  const values = written.map((field) => checkElement(context, field.value));
  const fields = written.map(({ name }, index) => ({
    name: name.text,
    type: values[index]?.type ?? ANY,
    annotations: [],
    span: name.span,
  }));
  const declaration = { name: RECORD_LITERAL, typeParameters: [], annotations: [] };
  return {
    kind: "aggregate",
    values,
    type: { kind: "struct", declaration, typeArguments: [], fields },
    span,
  };
}

/** The type that an expression names, if it is only a name and that is a type's. */
export function typeNamedBy(context: Context, node: ast.Expression): ast.TypeRef | undefined {
  if (node.kind !== "name") return undefined;
  const scope = node.global ? context.scope.top : context.scope;
  return scope.find(node.name)?.kind === "type" ? { ...node, kind: "named" } : undefined;
}

function mayHaveEffects(call: Expression): boolean {
  if (call.kind !== "call" && call.kind !== "externCall") return call.kind === "tableApply";
  const { annotations } = call.kind === "call" ? call.callee : call.method;
  return !annotations.some(({ name }) => name === "pure" || name === "noSideEffects");
}

function allowedHere(context: Context, call: Expression): Expression {
  if (context.inLoopCondition && mayHaveEffects(call)) {
    const message = "a loop's condition cannot make a call that may have side effects";
    context.errorsIfUsed.push(errorAt(call.span, message, "make the call in the loop, and use 'break'"));
  }
  return call;
}

function checkShape(context: Context, node: ast.Expression, expected: Type | undefined): Expression {
  const { span } = node;
  const inner = (part: ast.Expression): Expression => checkExpression(context, part);
  switch (node.kind) {
    case "integer":
      return checkInteger(context, node);
    case "boolean":
      return constant(BigInt(node.value), BOOL, span);
    case "string":
      return { kind: "string", value: node.value, type: STRING, span };
    case "this":
      if (!context.self) refuse(span, "'this' can be used only in the body of an abstract method");
      return { kind: "this", type: context.self, span };
    case "dots":
      return { kind: "default", type: ANY, span };
    case "invalid":
      return { kind: "default", type: INVALID_HEADER, span };
    case "dontCare":
      return refuse(span, "'_' can stand only for an 'out' argument");
    case "name":
      return checkName(context, node);
    case "typeMember":
      return checkTypeMember(context, resolveType(context, node.type), node.member, span);
    case "member": {
      const type = typeNamedBy(context, node.base);
      if (type) return checkTypeMember(context, resolveType(context, type), node.member, span);
      return checkMember(context, inner(node.base), node.member, span);
    }
    case "index":
      return checkIndex(context, inner(node.base), inner(node.index), span);
    case "slice":
      return checkSlice(inner(node.base), inner(node.high), inner(node.low), span);
    case "plusSlice":
      return checkPlusSlice(inner(node.base), inner(node.low), inner(node.width), span);
    case "list":
      return checkList(context, node);
    case "record":
      return checkRecord(context, node);
    case "unary":
      return checkUnary(node.operator, inner(node.operand), span);
    case "binary":
      return checkBinary(context, node.operator, inner(node.left), inner(node.right), span);
    case "conditional": {
      const condition = checkAs(context, node.condition, BOOL);
      return checkConditional(context, condition, [inner(node.whenTrue), inner(node.whenFalse)], span);
    }
    case "cast":
      return checkCast(context, inner(node.operand), resolveWholeType(context, node.type), span);
    case "call":
      return allowedHere(context, checkCall(context, node, expected));
    case "construct":
      return checkConstruction(
        context,
        resolveConstructed(context, node.type, node.args),
        node.args,
        span,
        expected,
      );
  }
}

/** `expected` only helps to infer a call's type arguments. */
export function checkExpression(context: Context, node: ast.Expression, expected?: Type): Expression {
  const expression = checkShape(context, node, expected);
  if (expression.type.kind === "unknown") abandon();
  const isOperation = node.kind === "cast" || node.kind === "unary" || node.kind === "binary";
  const leftNoTrace = isOperation && expression.kind !== node.kind && expression.kind !== "constant";
  return leftNoTrace ? { ...expression, isComputed: true } : expression;
}

/** Checks an expression that must have a given type. */
export function checkAs(context: Context, node: ast.Expression, type: Type): Expression {
  return convert(context, checkExpression(context, node, type), type);
}
