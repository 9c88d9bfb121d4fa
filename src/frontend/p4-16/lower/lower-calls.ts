import { refuse } from "../../../base/diagnostics.js";
import type * as ir from "../../../ir/expressions.js";
import type { Parameter as IrParameter, Procedure, Routine } from "../../../ir/program.js";
import { VOID, type Type as IrType } from "../../../ir/types.js";
import type { Argument, Expression, ExpressionOf } from "../check/checked-expressions.js";
import type { FunctionDeclaration, Parameter } from "../check/checked.js";
import { isValue } from "../check/fold.js";
import type { Substitution } from "../check/substitution.js";
import { isRecord, type Type } from "../check/types.js";
import { read } from "./build.js";
import { evaluateObject, isObject } from "./instantiate.js";
import { procedureOf } from "./lower-blocks.js";
import { lowerSpecialized } from "./lower-expressions.js";
import { lowerBlock } from "./lower-statements.js";
import type { BlockInstance, CompileTimeObject, Lowering, Scope } from "./scope.js";
import { inWrittenOrder, type Operand } from "./written-order.js";

export type BoundArgument = { object: CompileTimeObject } | { value: Expression };

/** The arguments that a callee is specialized for, by position. They are no parameters in the IR. */
export type BoundArguments = ReadonlyMap<number, BoundArgument>;

function typeKey(lowering: Lowering, type: Type): string {
  const keys = (types: readonly Type[]): string => types.map((part) => typeKey(lowering, part)).join();
  if (type.kind === "bits") return `${type.signed ? "int" : "bit"}${type.width}`;
  if (type.kind === "tuple") return `(${keys(type.elements)})`;
  if (type.kind === "stack") return `${keys([type.element])}[${type.size}]`;
  if (isRecord(type)) return `${lowering.idOf(type.declaration)}<${keys(type.typeArguments)}>`;
  return String(lowering.idOf(type));
}

function valueKey(value: Expression): string {
  if (value.kind === "aggregate") return `{${value.values.map(valueKey).join()}}`;
  if (value.kind === "string") return JSON.stringify(value.value);
  return value.kind === "constant" ? String(value.value) : value.kind;
}

/** Equal for arguments that give the same specialization. */
export function boundKey(lowering: Lowering, bound: BoundArguments): string {
  const keys = [...bound].map(([index, argument]) => {
    return `${index}=${"object" in argument ? `#${lowering.idOf(argument.object)}` : valueKey(argument.value)}`;
  });
  return keys.sort().join(" ");
}

function existsAtRunTime(type: Type): boolean {
  return !["int", "string", "list", "matchKind"].includes(type.kind);
}

function bindArguments(scope: Scope, args: readonly Argument[]): BoundArguments {
  const bound = new Map<number, BoundArgument>();
  for (const { parameter, index, value } of args) {
    if (isObject(value.type)) {
      bound.set(index, { object: evaluateObject(scope, value) });
    } else if (isValue(value)) {
      if (parameter.direction === "none" || !existsAtRunTime(value.type)) bound.set(index, { value });
    }
  }
  return bound;
}

/** Gives each parameter its meaning in the callee's scope, and returns those that are left for run time. */
export function declareParameters(
  scope: Scope,
  parameters: readonly Parameter[],
  bound: BoundArguments,
): IrParameter[] {
  const remaining: IrParameter[] = [];
  for (const [index, parameter] of parameters.entries()) {
    const argument = bound.get(index);
    if (argument === undefined) {
      remaining.push({ variable: scope.declare(parameter), direction: parameter.direction });
    } else if ("object" in argument) {
      scope.objects.set(parameter, argument.object);
    } else {
      scope.constants.set(parameter, argument.value);
    }
  }
  return remaining;
}

function specializeFunction(
  { lowering, global }: Scope,
  declaration: FunctionDeclaration,
  bindings: Substitution,
  bound: BoundArguments,
): Routine {
  const types = declaration.typeParameters.map((variable) =>
    typeKey(lowering, bindings.get(variable) ?? variable),
  );
  const key = `${lowering.idOf(declaration)}<${types.join()}>${boundKey(lowering, bound)}`;
  const known = lowering.functions.get(key);
  if (known !== undefined) return known;

  const { name, span } = declaration;
  const scope = global.inner(span, "", bindings);
  const parameters = declareParameters(scope, declaration.parameters, bound);
  const returns = lowering.types.lower(scope.resolve(declaration.returns), span);
  const body = lowerBlock(scope, declaration.body);
  const routine: Routine = { kind: "function", name, parameters, returns, body, span };
  lowering.functions.set(key, routine);
  return routine;
}

function call(
  scope: Scope,
  callee: Procedure,
  node: ExpressionOf<"call" | "apply">,
  bound: BoundArguments,
  type: IrType,
): ir.Expression {
  const { args, span } = node;
  const operands: Operand[] = args
    .filter(({ index }) => !bound.has(index))
    .map(({ parameter, index, value }) => {
      return { value: lowerSpecialized(scope, value), direction: parameter.direction, index };
    });
  // An `@optional` argument that is left out has no defined value.
  let index = 0;
  for (const { variable, direction } of callee.parameters) {
    while (bound.has(index)) index++;
    const isGiven = args.some((argument) => argument.index === index);
    if (!isGiven) operands.push({ value: read(scope.temporary(variable.type, span)), direction, index });
    index++;
  }
  return inWrittenOrder(operands, (ordered) => {
    return { kind: "call", callee, args: ordered.map(({ value }) => value), type, span };
  });
}

export function lowerCall(scope: Scope, node: ExpressionOf<"call">, type: IrType): ir.Expression {
  const { callee, args, span } = node;
  if (callee.kind === "action") return call(scope, scope.actions.get(callee, span)(), node, new Map(), type);
  const bound = bindArguments(scope, args);
  return call(scope, specializeFunction(scope, callee, node.bindings, bound), node, bound, type);
}

/** The type through which a block is applied may have more or fewer trailing parameters than the block. */
function fitArguments({ declaration, scope }: BlockInstance, given: readonly Argument[]): Argument[] {
  const args = given.filter(({ index }) => index < declaration.parameters.length);
  declaration.parameters.forEach((parameter, index) => {
    if (!parameter.defaultValue || args.some((argument) => argument.index === index)) return;
    args.push({ parameter, index, value: scope.specialize(parameter.defaultValue) });
  });
  return args;
}

export function lowerApply(scope: Scope, node: ExpressionOf<"apply">): ir.Expression {
  const { span } = node;
  const block = evaluateObject(scope, node.target);
  if (block.kind !== "block") refuse(span, "only a parser or a control can be applied");
  const args = fitArguments(block, node.args);
  const bound = bindArguments(scope, args);
  if (block.procedures.size > 0 && !block.procedures.has(boundKey(scope.lowering, bound))) {
    const message = `'${block.scope.path}' must get the same compile-time arguments wherever it is applied`;
    refuse(span, message, "make one instance for each set of arguments");
  }
  return call(scope, procedureOf(block, bound), { ...node, args }, bound, VOID);
}
