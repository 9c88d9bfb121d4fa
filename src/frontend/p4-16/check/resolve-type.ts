import { refuse } from "../../../base/diagnostics.js";
import type * as ast from "../syntax/ast.js";
import { plural } from "../../../base/plural.js";
import { integerConstant } from "./compile-time.js";
import { attempt, nested, type Context } from "./context.js";
import { describeType } from "./describe-type.js";
import { checkExpression } from "./expressions.js";
import { MAX_FIXED_WIDTH, MAX_STACK_SIZE, MAX_WIDTH } from "./limits.js";
import { chooseOverload, constructorOf } from "./overloads.js";
import { bindingsOf, bindTypes, substitute } from "./substitution.js";
import {
  checkDirection,
  checkTypeArgument,
  checkWellFormed,
  mentions,
  refuseDontCare,
} from "./type-rules.js";
import * as types from "./types.js";
import type { Type, TypeVariable } from "./types.js";

const SIMPLE_TYPES = {
  bool: types.BOOL,
  error: types.ERROR,
  matchKind: types.MATCH_KIND,
  string: types.STRING,
  void: types.VOID,
  dontCare: types.ANY,
  integer: types.INT,
} as const;

function resolveCount(context: Context, node: ast.Expression, what: string, limit: number): number {
  const value = integerConstant(checkExpression(context, node), what);
  if (value < 0n) refuse(node.span, `${what} cannot be negative, and this is ${value}`);
  if (value > limit) refuse(node.span, `${what} can be at most ${limit}`);
  return Number(value);
}

export function checkWidth(width: number, signed: boolean, span: ast.Name["span"]): types.BitsType {
  if (width > MAX_FIXED_WIDTH) refuse(span, `a width can be at most ${MAX_FIXED_WIDTH}`);
  if (signed && width === 0) refuse(span, "a signed type needs a width of at least 1");
  return types.bits(width, signed);
}

/** The rules for parameters and results, which an object's type arguments can break. */
function checkSignatures(type: types.ObjectType, span: ast.Name["span"]): void {
  const { declaration } = type;
  const bindings = bindingsOf(type);
  const signatures =
    declaration.kind === "extern" ? [...declaration.constructors, ...declaration.methods] : [declaration];
  for (const signature of signatures) {
    if ("returns" in signature) checkWellFormed(substitute(signature.returns, bindings), span);
    for (const parameter of signature.parameters) {
      const parameterType = substitute(parameter.type, bindings);
      checkWellFormed(parameterType, span);
      if (parameterType.kind !== "void") checkDirection(parameter.direction, parameterType, span);
    }
  }
}

function resolveNamed(context: Context, node: ast.TypeRefOf<"named">, mayInfer: boolean): Type {
  const { name, span } = node;
  const meaning = context.scope.resolve(name, node.global, span);
  if (meaning.kind !== "type") refuse(span, `'${name}' is not a type`);
  const { type } = meaning;
  if (!meaning.isGeneric || !(type.kind === "object" || types.isRecord(type))) {
    if (node.typeArguments?.length) refuse(span, `'${name}' takes no type arguments`);
    return type;
  }
  const { typeParameters } = type.declaration;
  const written = node.typeArguments?.map((argument) => resolveType(context, argument));
  const given = written ?? (mayInfer ? typeParameters.map(() => types.OMITTED) : []);
  if (given.length !== typeParameters.length) {
    refuse(span, `'${name}' takes ${plural(typeParameters.length, "type argument")}, not ${given.length}`);
  }
  for (const argument of given) {
    checkTypeArgument(argument, span);
    if (mentions(argument, (part) => "declaration" in part && part.declaration === type.declaration)) {
      refuse(span, `'${name}' cannot stand in its own type arguments`);
    }
  }
  const specialized = substitute(type, bindTypes(typeParameters, given));
  if (specialized.kind === "object") checkSignatures(specialized, span);
  return specialized;
}

function resolveShape(context: Context, node: ast.TypeRef, mayInfer: boolean): Type {
  switch (node.kind) {
    case "bits":
      return checkWidth(
        resolveCount(context, node.width, "a width", MAX_FIXED_WIDTH),
        node.signed,
        node.span,
      );
    case "varbit":
      return { kind: "varbit", maxWidth: resolveCount(context, node.width, "a width", MAX_WIDTH) };
    case "named":
      return resolveNamed(context, node, mayInfer);
    case "array": {
      const element = resolveType(context, node.element, mayInfer);
      return {
        kind: "stack",
        element,
        size: resolveCount(context, node.size, "an array's size", MAX_STACK_SIZE),
      };
    }
    case "list":
      return { kind: "list", element: resolveType(context, node.element) };
    case "tuple":
      return { kind: "tuple", elements: node.elements.map((element) => resolveType(context, element)) };
    default:
      return SIMPLE_TYPES[node.kind];
  }
}

/** With `mayInfer`, type arguments that are left out count as `_`. */
export function resolveType(context: Context, node: ast.TypeRef, mayInfer = false): Type {
  const type = resolveShape(context, node, mayInfer);
  checkWellFormed(type, node.span);
  return type;
}

/** The type in `Type(args)`. The arguments choose among packages, parsers or controls of one name. */
export function resolveConstructed(context: Context, node: ast.TypeRef, args: readonly ast.Argument[]): Type {
  const meaning =
    node.kind === "named" ? context.scope.resolve(node.name, node.global, node.span) : undefined;
  if (node.kind !== "named" || meaning?.kind !== "type" || !meaning.overloads)
    return resolveType(context, node, true);
  const candidates = [...meaning.overloads, meaning].map((named) => ({
    ...constructorOf(node.name, named),
    named,
  }));
  const inner = nested(context);
  inner.scope.replace(node.name, chooseOverload(candidates, args, node.span).named);
  return resolveType(inner, { ...node, global: false }, true);
}

/** A type with no `_` in it. */
export function resolveWholeType(context: Context, node: ast.TypeRef): Type {
  const type = resolveType(context, node);
  refuseDontCare(type, node.span);
  return type;
}

export function resolveReturnType(context: Context, node: ast.TypeRef, isExtern: boolean): Type {
  const type = resolveWholeType(context, node);
  const isExternObject = type.kind === "object" && type.declaration.kind === "extern";
  if (type.kind === "object" && !(isExtern && isExternObject)) {
    refuse(node.span, `a value of type ${describeType(type)} cannot be returned`);
  }
  return type;
}

export function declareTypeParameters(context: Context, names: readonly ast.Name[]): TypeVariable[] {
  return names.map(({ text, span }) => {
    const type: TypeVariable = { kind: "variable", name: text };
    attempt(context, () => context.scope.declare(text, { kind: "type", type, isGeneric: false, span }));
    return type;
  });
}
