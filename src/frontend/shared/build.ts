import { wrap } from "../../base/bits.js";
import { present } from "../../base/invariant.js";
import type { Span } from "../../base/source.js";
import type { BinaryOperator, Expression, Variable } from "../../ir/expressions.js";
import type { ExternInstance, Named } from "../../ir/program.js";
import type { Block, Statement } from "../../ir/statements.js";
import {
  bits,
  BOOL,
  isRecord,
  STRING,
  VOID,
  type BitsType,
  type RecordType,
  type Type,
} from "../../ir/types.js";

// Short ways to write the IR of a v1model program, for BMv2 JSON and P4-14.

export function constant(value: bigint, type: BitsType, span: Span): Expression {
  return { kind: "constant", value: wrap(value, type.width, type.signed), type, span };
}

export function word(value: number, span: Span): Expression {
  return constant(BigInt(value), bits(32), span);
}

export function truth(value: boolean, span: Span): Expression {
  return { kind: "constant", value: value ? 1n : 0n, type: BOOL, span };
}

export function text(value: string, span: Span): Expression {
  return { kind: "string", value, type: STRING, span };
}

export function temporary(type: Type, span: Span): Variable {
  return { name: "", type, span };
}

export function use(variable: Variable, span: Span): Expression {
  return { kind: "variable", variable, type: variable.type, span };
}

export function member(base: Expression, name: string): Expression {
  const fields = isRecord(base.type) ? base.type.fields : [];
  const { type } = present(fields.find((field) => field.name === name));
  return { kind: "field", base, name, type, span: base.span };
}

export function elementType(stack: Expression): Type {
  return present(stack.type.kind === "stack" ? stack.type.element : undefined);
}

export function element(base: Expression, index: Expression): Expression {
  return { kind: "element", base, index, type: elementType(base), span: base.span };
}

export function cast(operand: Expression, type: BitsType): Expression {
  const from = operand.type;
  if (from.kind === "bits" && from.width === type.width && from.signed === type.signed) return operand;
  return { kind: "cast", operand, type, span: operand.span };
}

export function binary(
  operator: BinaryOperator,
  left: Expression,
  right: Expression,
  type = left.type,
): Expression {
  return { kind: "binary", operator, left, right, type, span: left.span };
}

export function choice(condition: Expression, whenTrue: Expression, whenFalse: Expression): Expression {
  return { kind: "conditional", condition, whenTrue, whenFalse, type: whenTrue.type, span: condition.span };
}

export function record(
  kind: RecordType["kind"],
  name: string,
  fields: readonly { readonly name: string; readonly type: Type }[],
): RecordType {
  const plain = fields.map(({ name, type }) => ({ name, type, annotations: [] }));
  return { kind, name, fields: plain, annotations: [] };
}

export function tuple(values: readonly Expression[], span: Span): Expression {
  const fields = values.map(({ type }, index) => ({ name: String(index), type }));
  return { kind: "aggregate", values, type: record("struct", "", fields), span };
}

export function assign(target: Expression, value: Expression): Statement {
  return { kind: "assign", target, value, span: target.span };
}

export function when(condition: Expression, whenTrue: Block, whenFalse: Block = []): Statement {
  return { kind: "if", condition, whenTrue, whenFalse, span: condition.span };
}

export function evaluate(value: Expression): Statement {
  return { kind: "evaluate", value, span: value.span };
}

/** Calls one of v1model's externs, with its arguments by name. */
export function callExtern(
  name: string,
  values: Readonly<Record<string, Expression>>,
  span: Span,
  instance?: ExternInstance,
): Statement {
  const directionOf = (parameter: string) => {
    if (parameter === "result") return "out";
    return parameter === "checksum" && name.startsWith("update") ? "inout" : "in";
  };
  const args = Object.entries(values).map(
    ([parameter, value]) => ({ name: parameter, direction: directionOf(parameter), value }) as const,
  );
  return evaluate({ kind: "externCall", name, instance, args, type: VOID, span });
}

export function externInstance(
  named: Named,
  typeName: string,
  values: Readonly<Record<string, string | number>>,
  typeArguments: readonly Type[] = [],
): ExternInstance {
  const expression = (value: string | number): Expression =>
    typeof value === "string" ? text(value, named.span) : word(value, named.span);
  const settings = Object.entries(values).map(
    ([name, value]) => [name, { kind: "value", value: expression(value) }] as const,
  );
  return { ...named, typeName, typeArguments, settings: new Map(settings) };
}
