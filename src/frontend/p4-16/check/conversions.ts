import { refuse } from "../../../base/diagnostics.js";
import { plural } from "../../../base/plural.js";
import { didYouMean } from "../../../base/suggest.js";
import { fit } from "./arithmetic.js";
import type { Expression, ExpressionOf } from "./checked-expressions.js";
import { isCompileTime } from "./compile-time.js";
import { folded, warn, type Context } from "./context.js";
import { describeType } from "./describe-type.js";
import { defaultValue } from "./fold.js";
import { abandon } from "./scope.js";
import { applyParametersOf, comparesByParameters, sameType } from "./type-equality.js";
import { isRecordLiteral, isScalar, isStorable, mentions } from "./type-rules.js";
import {
  componentsOf,
  isRecord,
  representationOf,
  type ObjectType,
  type RecordType,
  type Type,
} from "./types.js";

/** The type of a `{#}` that has not been given one. */
export const INVALID_HEADER: RecordType = {
  kind: "header",
  declaration: { name: "{#}", typeParameters: [], annotations: [] },
  typeArguments: [],
  fields: [],
};

export function isDots(expression: Expression | undefined): boolean {
  return expression?.kind === "default" && expression.type.kind === "any";
}

/** Whether the type is that of `{ ... }`, `...` or `{#}`, which take their real type from where they stand. */
export function isUntyped(type: Type): boolean {
  if (type.kind === "tuple") return type.isLiteral === true;
  return type.kind === "any" || type === INVALID_HEADER || isRecordLiteral(type);
}

export function castTo(type: Type, operand: Expression): Expression {
  return folded({ kind: "cast", operand, type, span: operand.span });
}

/** A serializable enum as its underlying type, and anything else as it is. */
export function withoutEnum(expression: Expression): Expression {
  const { type } = expression;
  return type.kind === "enum" && type.underlying ? castTo(type.underlying, expression) : expression;
}

/** Refuses an expression that needs a type from its surroundings, where they give none. */
export function requireOwnType(expression: Expression): Expression {
  const { type, span } = expression;
  if (isUntyped(type) && mentions(type, (part) => part.kind === "any" || part === INVALID_HEADER)) {
    refuse(span, "the type of this expression cannot be inferred", "give it one with a cast");
  }
  return expression;
}

function describeParameters(type: ObjectType): string {
  const parameters = applyParametersOf(type).map(
    (parameter) =>
      `${parameter.direction === "none" ? "" : `${parameter.direction} `}${describeType(parameter.type)}`,
  );
  return `${type.declaration.name} takes (${parameters.join(", ")})`;
}

function refuseMismatch(expression: Expression, wanted: Type): never {
  const found = expression.type;
  let hint: string | undefined;
  if (wanted.kind === "object" && found.kind === "object" && comparesByParameters(wanted, found)) {
    hint = `${describeParameters(wanted)}, but ${describeParameters(found)}`;
  } else if (wanted.kind === "bool" && found.kind === "bits") {
    hint = "compare it with 0";
  } else if (isScalar(wanted) && found.kind === "bits") {
    hint = `convert it with a cast: (${describeType(wanted)})`;
  }
  const message = `expected a value of type ${describeType(wanted)}, but this has type ${describeType(found)}`;
  return refuse(expression.span, message, hint);
}

/** A header's default is to be invalid, whatever its fields are. */
function hasDefault(type: Type): boolean {
  if (type.kind === "header" || type.kind === "union") return true;
  if (type.kind === "int" || type.kind === "string") return true;
  return isStorable(type) && type.kind !== "varbit" && componentsOf(type).every(hasDefault);
}

function filler(type: Type, dots: Expression): Expression {
  if (!hasDefault(type)) {
    refuse(dots.span, `type ${describeType(type)} has no default value`);
  }
  return defaultValue(type, dots.span);
}

function convertList(context: Context, list: ExpressionOf<"aggregate">, type: Type): Expression {
  const { span } = list;
  const last = list.values.at(-1);
  const dots = isDots(last) ? last : undefined;
  const given = dots ? list.values.slice(0, -1) : list.values;
  let slots: readonly Type[];
  if (type.kind === "stack") slots = new Array<Type>(type.size).fill(type.element);
  else if (type.kind === "list" && !dots) slots = given.map(() => type.element);
  else if (type.kind === "struct" || type.kind === "header" || type.kind === "tuple")
    slots = componentsOf(type);
  else return refuse(span, `a list of values cannot have type ${describeType(type)}`);
  if (dots ? given.length > slots.length : given.length !== slots.length) {
    refuse(span, `${describeType(type)} takes ${plural(slots.length, "value")}, not ${given.length}`);
  }
  const values = slots.map((slot, index) => {
    const value = given[index];
    if (slot.kind === "int" && value?.type.kind === "bits") return castTo(slot, value);
    return value ? convert(context, value, slot) : filler(slot, dots ?? list);
  });
  const elements = values.map((value) => value.type);
  const isVague = type.kind === "tuple" && mentions(type, (part) => part.kind === "any");
  return { kind: "aggregate", values, type: isVague ? { kind: "tuple", elements } : type, span };
}

function convertRecord(context: Context, record: ExpressionOf<"aggregate">, type: Type): Expression {
  const { span } = record;
  if ((type.kind !== "struct" && type.kind !== "header") || !isRecord(record.type)) {
    return refuse(span, `a list of named values cannot have type ${describeType(type)}`);
  }
  const names = type.fields.map((field) => field.name);
  const written = record.type.fields.filter((field) => field.name !== "...");
  const hasDots = written.length < record.values.length;
  const order = written.map((field) => {
    if (names.includes(field.name)) return names.indexOf(field.name);
    return refuse(
      field.span,
      `${describeType(type)} has no field '${field.name}'`,
      didYouMean(field.name, names),
    );
  });
  const values = type.fields.map((field, index) => {
    const value = record.values[order.indexOf(index)];
    if (value) return convert(context, value, field.type);
    if (!hasDots) refuse(span, `the field '${field.name}' of ${describeType(type)} has no value`);
    order.push(index);
    return filler(field.type, record);
  });
  const isInOrder = order.every((index, position) => index === position);
  return { kind: "aggregate", values, order: isInOrder ? undefined : order, type, span };
}

function convertUntyped(context: Context, expression: Expression, type: Type): Expression {
  if (expression.kind === "conditional") {
    const whenTrue = convert(context, expression.whenTrue, type);
    return { ...expression, whenTrue, whenFalse: convert(context, expression.whenFalse, type), type };
  }
  if (expression.kind === "aggregate") {
    return (expression.type.kind === "tuple" ? convertList : convertRecord)(context, expression, type);
  }
  if (isDots(expression)) return filler(type, expression);
  if (expression.kind !== "default") {
    return sameType(type, expression.type) ? expression : refuseMismatch(expression, type);
  }
  if (type.kind !== "header" && type.kind !== "union") {
    refuse(
      expression.span,
      `'{#}' is an invalid header or header union, and cannot have type ${describeType(type)}`,
    );
  }
  return { ...expression, type };
}

/** Warns of a constant that loses bits. A negative one in an unsigned type is the usual way to write a mask. */
export function warnOfOverflow(context: Context, expression: Expression, type: Type): void {
  if (expression.kind !== "constant" || type.kind !== "bits") return;
  const { value, span } = expression;
  if (BigInt.asUintN(type.width, value) === value || BigInt.asIntN(type.width, value) === value) return;
  warn(context, span, `${value} does not fit in ${describeType(type)}, and becomes ${fit(value, type)}`);
}

/** Gives an expression the type that its place asks for, with the implicit casts. */
export function convert(context: Context, expression: Expression, type: Type): Expression {
  const found = expression.type;
  if (type.kind === "unknown") abandon();
  if (type.kind === "any") return requireOwnType(expression);
  if (isUntyped(found)) return found === type ? expression : convertUntyped(context, expression, type);
  if (sameType(type, found)) return expression;
  if (type.kind === "int" && found.kind === "bits" && isCompileTime(expression))
    return castTo(type, expression);
  if (found.kind === "int" && type.kind !== "enum" && representationOf(type).kind === "bits") {
    warnOfOverflow(context, expression, representationOf(type));
    return castTo(type, expression);
  }
  if (found.kind === "enum" && found.underlying && sameType(type, found.underlying))
    return castTo(type, expression);
  return refuseMismatch(expression, type);
}
