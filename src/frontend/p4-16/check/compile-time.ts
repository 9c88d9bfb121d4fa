import { refuse } from "../../../base/diagnostics.js";
import type { Expression, ExpressionOf } from "./checked-expressions.js";
import type { Parameter } from "./checked.js";
import { describeType } from "./describe-type.js";
import { representationOf } from "./types.js";

function isPureFunction({ method, target }: ExpressionOf<"externCall">): boolean {
  return !target && method.annotations.some(({ name }) => name === "pure");
}

function dependsOnlyOn(expression: Expression, isFixed: (parameter: Parameter) => boolean): boolean {
  const known = (part: Expression): boolean => dependsOnlyOn(part, isFixed);
  switch (expression.kind) {
    case "constant":
    case "string":
    case "default":
    case "sizeOf":
    case "construct":
    case "this":
      return true;
    case "reference": {
      const { declaration } = expression;
      return declaration.kind === "parameter" ? isFixed(declaration) : declaration.kind !== "variable";
    }
    case "aggregate":
      return expression.values.every(known);
    case "field":
    case "isValid":
      return known(expression.base);
    case "element":
      return known(expression.base) && known(expression.index);
    case "slice":
      return known(expression.base) && known(expression.low);
    case "unary":
    case "cast":
      return known(expression.operand);
    case "binary":
      return known(expression.left) && known(expression.right);
    case "conditional":
      return known(expression.condition) && known(expression.whenTrue) && known(expression.whenFalse);
    case "externCall":
      // A factory makes its extern at compile time, and a pure function could be computed then.
      if (expression.type.kind !== "object" && !isPureFunction(expression)) return false;
      return expression.args.every((argument) => known(argument.value));
    default:
      return false;
  }
}

/** Whether the value is known once every parser, control and function has its directionless arguments. */
export function isCompileTime(expression: Expression): boolean {
  return dependsOnlyOn(expression, (parameter) => parameter.isCompileTime);
}

/** Like isCompileTime, but an action's data counts too: no packet can change it. */
export function isDirectionless(expression: Expression): boolean {
  return dependsOnlyOn(expression, (parameter) => parameter.direction === "none");
}

export function requireCompileTime(expression: Expression, what: string): Expression {
  if (!isCompileTime(expression)) refuse(expression.span, `${what} must be known at compile time`);
  return expression;
}

export function requireInteger(expression: Expression, what: string): Expression {
  const { type, span } = expression;
  if (type.kind === "newType" || (type.kind !== "int" && representationOf(type).kind !== "bits")) {
    refuse(span, `${what} must be a number, not a value of type ${describeType(type)}`);
  }
  return expression;
}

/** A size or a count: a number that is known at compile time, and not negative. */
export function requireCount(expression: Expression, what: string): Expression {
  requireCompileTime(requireInteger(expression, what), what);
  if (expression.kind === "constant" && expression.value < 0n) {
    refuse(expression.span, `${what} cannot be negative`);
  }
  return expression;
}

/** The value of a number that is known here and now. */
export function integerConstant(expression: Expression, what: string): bigint {
  requireInteger(expression, what);
  if (expression.kind !== "constant") refuse(expression.span, `${what} must be a constant`);
  return expression.value;
}
