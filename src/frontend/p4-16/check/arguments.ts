import { refuse } from "../../../base/diagnostics.js";
import { plural } from "../../../base/plural.js";
import type { Span } from "../../../base/source.js";
import type * as ast from "../syntax/ast.js";
import type { Argument, Expression } from "./checked-expressions.js";
import type { Parameter, Signature } from "./checked.js";
import { isCompileTime, isDirectionless, requireCompileTime } from "./compile-time.js";
import type { Context } from "./context.js";
import { convert, requireOwnType } from "./conversions.js";
import { describeType } from "./describe-type.js";
import { checkExpression } from "./expressions.js";
import { Inference } from "./inference.js";
import { requireWritable } from "./l-values.js";
import { pairArguments } from "./overloads.js";
import { specialize } from "./specialize.js";
import { bindTypes, NO_SUBSTITUTION, substitute, type Substitution } from "./substitution.js";
import { sameType } from "./type-equality.js";
import {
  checkDirection,
  checkTypeArgument,
  checkWellFormed,
  isRecordLiteral,
  mentions,
} from "./type-rules.js";
import { ANY, type Type, type TypeVariable } from "./types.js";

export interface CallSite {
  readonly callee: Pick<Signature, "name" | "typeParameters" | "parameters" | "returns">;
  /** It decides what a directionless parameter may be given. */
  readonly kind: "action" | "constructor" | "other";
  /** The type arguments of the object whose method this is. */
  readonly outer?: Substitution;
  /** As written. Each `_` is inferred. */
  readonly typeArguments?: readonly Type[];
  readonly args: readonly ast.Argument[];
  readonly expected?: Type;
  readonly span: Span;
}

export interface BoundCall {
  readonly args: readonly Argument[];
  readonly bindings: Substitution;
  readonly returns: Type;
}

/** The arguments with their own types, and then the default values. */
function gather(context: Context, site: CallSite, known: Substitution, open: TypeVariable[]): Argument[] {
  const { callee, span } = site;
  const blanks = bindTypes(
    open,
    open.map(() => ANY),
  );
  const args = pairArguments(callee, site.args).map(({ parameter, index, node }): Argument => {
    if (node.kind === "dontCare") return { parameter, index, value: { ...node, type: ANY } };
    const expected = substitute(substitute(parameter.type, known), blanks);
    return { parameter, index, value: checkExpression(context, node, expected) };
  });
  callee.parameters.forEach((parameter, index) => {
    if (parameter.optional || args.some((argument) => argument.index === index)) return;
    if (!parameter.defaultValue) refuse(span, `'${callee.name}' needs an argument for '${parameter.name}'`);
    args.push({ parameter, index, value: { ...parameter.defaultValue, span } });
  });
  return args;
}

function infer(site: CallSite, args: Argument[], known: Substitution, open: TypeVariable[]): Substitution {
  const { callee, span } = site;
  const inference = new Inference(open);
  for (const { parameter, value } of args) inference.observe(substitute(parameter.type, known), value.type);
  const fromResult = new Inference(open);
  fromResult.observe(substitute(callee.returns, known), site.expected);
  const types = open.map((variable) => {
    const uses = (type: Type): boolean => mentions(type, (part) => part === variable);
    const type = inference.solution.get(variable) ?? fromResult.solution.get(variable);
    const source = args.find(({ parameter }) => uses(parameter.type))?.value;
    const cause = `the type argument '${variable.name}' of '${callee.name}' cannot be inferred`;
    if (type === undefined) {
      const isWaived = site.typeArguments?.[callee.typeParameters.indexOf(variable)] === ANY;
      const isUnneeded = source
        ? source.type.kind === "object" && !uses(source.type)
        : isWaived || callee.parameters.some((parameter) => uses(parameter.type));
      if (isUnneeded) return ANY;
      return refuse(source?.span ?? span, cause, `write it: ${callee.name}<...>`);
    }
    if (mentions(type, (part) => part.kind === "int")) {
      refuse(source?.span ?? span, `${cause} from a number without a width`, "write the width, as in 16w1");
    }
    if (mentions(type, isRecordLiteral)) {
      refuse(
        source?.span ?? span,
        `${cause} from a list of named values`,
        "give the list a type with a cast",
      );
    }
    if (site.kind !== "constructor") checkTypeArgument(type, source?.span ?? span);
    if (source) requireOwnType(source.type === type ? source : { ...source, type });
    return type;
  });
  return bindTypes(open, types);
}

function pass(
  context: Context,
  site: CallSite,
  parameter: Parameter,
  value: Expression,
  type: Type,
): Expression {
  const { direction, name } = parameter;
  if (value.kind === "dontCare") {
    if (direction !== "out")
      refuse(value.span, `'_' can stand only for an 'out' argument, and '${name}' is none`);
    return { ...value, type };
  }
  if (direction === "out" || direction === "inout") {
    requireWritable(value, `the '${direction}' argument '${name}'`);
    if (sameType(type, value.type)) return value;
    refuse(
      value.span,
      `'${name}' has type ${describeType(type)}, but this has type ${describeType(value.type)}`,
    );
  }
  const converted = convert(context, value, type);
  if (direction === "in" || site.kind === "action") return converted;
  if (!(site.kind === "constructor" ? isCompileTime : isDirectionless)(converted)) {
    const hint = site.kind === "constructor" ? undefined : `the parameter '${name}' has no direction`;
    refuse(value.span, `the argument for '${name}' must be known at compile time`, hint);
  }
  return converted;
}

/** Matches arguments to parameters, infers what type arguments are missing, and converts each argument. */
export function bindCall(context: Context, site: CallSite): BoundCall {
  const { callee, typeArguments, span } = site;
  const { typeParameters } = callee;
  if (typeArguments && typeArguments.length !== typeParameters.length) {
    const count = plural(typeParameters.length, "type argument");
    refuse(span, `'${callee.name}' takes ${count}, not ${typeArguments.length}`);
  }
  const open = typeParameters.filter((_, index) => (typeArguments?.[index] ?? ANY).kind === "any");
  const written = [...bindTypes(typeParameters, typeArguments ?? [])].filter(([key]) => !open.includes(key));
  const known = new Map([...(site.outer ?? []), ...written]);
  const given = gather(context, site, known, open);
  const inferred = open.length === 0 ? NO_SUBSTITUTION : infer(site, given, known, open);
  const all = new Map([...known, ...inferred]);
  const args = given.map(({ parameter, index, value: raw }, position) => {
    // A default value is written in terms of the callee's type parameters.
    const value = position < site.args.length ? raw : specialize(raw, all, () => undefined);
    const type = substitute(parameter.type, all);
    if (type !== parameter.type) {
      checkDirection(parameter.direction, type, value.span);
      if (type !== value.type) checkWellFormed(type, value.span);
    }
    return { parameter, index, value: pass(context, site, parameter, value, type) };
  });
  const returns = substitute(callee.returns, all);
  checkWellFormed(returns, span);
  if (returns.kind === "object" && site.kind === "other" && "isAbstract" in callee) {
    for (const { value } of args) requireCompileTime(value, "an argument of a call that makes an object");
  }
  return { args, bindings: new Map([...written, ...inferred]), returns };
}
