import { refuse } from "../../../base/diagnostics.js";
import type { Span } from "../../../base/source.js";
import type * as ast from "../syntax/ast.js";
import { checkAnnotations } from "./annotations.js";
import { bindCall } from "./arguments.js";
import { checkFunction } from "./callables.js";
import type { ExpressionOf } from "./checked-expressions.js";
import type { FunctionDeclaration, Instance, Method, ObjectDeclaration, Parameter } from "./checked.js";
import { attemptEach, nested, PLACE_NAMES, type Context, type Place } from "./context.js";
import { describeType } from "./describe-type.js";
import { chooseOverload } from "./overloads.js";
import { resolveConstructed } from "./resolve-type.js";
import { refuseDuplicate } from "./scope.js";
import { bindingsOf, substitute } from "./substitution.js";
import { roleOf, sameParameters, sameType } from "./type-equality.js";
import { ANY, type ObjectType, type Type } from "./types.js";

const HOMES: Readonly<Record<string, readonly Place[]>> = {
  package: ["top"],
  parser: ["parser"],
  control: ["control"],
  extern: ["top", "parser", "control"],
};

function constructorParameters(
  declaration: ObjectDeclaration,
  args: readonly ast.Argument[],
  span: Span,
): readonly Parameter[] {
  switch (declaration.kind) {
    case "extern":
      if (declaration.constructors.length === 0)
        refuse(span, `the extern '${declaration.name}' has no constructor`);
      return chooseOverload(declaration.constructors, args, span).parameters;
    case "package":
      return declaration.parameters;
    case "parser":
    case "control":
      return declaration.constructorParameters;
    default:
      return refuse(span, `'${declaration.name}' cannot be instantiated: it is only a type, with no body`);
  }
}

function construct(
  context: Context,
  type: Type,
  written: readonly ast.Argument[],
  span: Span,
  expected?: Type,
): ExpressionOf<"construct"> & { type: ObjectType } {
  if (type.kind !== "object") refuse(span, `type ${describeType(type)} cannot be instantiated`);
  if (context.place === "action") {
    refuse(span, `nothing can be instantiated ${PLACE_NAMES[context.place]}`);
  }
  const { declaration, typeArguments } = type;
  const { name, typeParameters } = declaration;
  const parameters = constructorParameters(declaration, written, span);
  const generic = { ...type, typeArguments: typeParameters };
  const callee = { name, typeParameters, parameters, returns: generic };
  const site = { callee, typeArguments, args: written, expected, span };
  const { args, bindings } = bindCall(context, { ...site, kind: "constructor" });
  const bound = typeParameters.map((parameter) => substitute(parameter, bindings));
  return { kind: "construct", args, type: { ...type, typeArguments: bound }, span };
}

function abstractMethodsOf({ declaration }: ObjectType): readonly Method[] {
  return declaration.kind === "extern" ? declaration.methods.filter((method) => method.isAbstract) : [];
}

function requireBodies(type: ObjectType, written: readonly { name: string }[], span: Span): void {
  for (const { name, annotations } of abstractMethodsOf(type)) {
    if (annotations.some((annotation) => annotation.name === "optional")) continue;
    if (!written.some((member) => member.name === name)) {
      refuse(span, `the abstract method '${name}' of ${describeType(type)} has no body`);
    }
  }
}

/** An instance without a name. */
export function checkConstruction(
  context: Context,
  type: Type,
  args: readonly ast.Argument[],
  span: Span,
  expected?: Type,
): ExpressionOf<"construct"> {
  const value = construct(context, type, args, span, expected);
  if (abstractMethodsOf(value.type).length > 0) {
    const hint = "declare an instance with a name, and give the bodies there";
    refuse(span, `${describeType(value.type)} has abstract methods, which have no bodies here`, hint);
  }
  return value;
}

function checkImplements(type: ObjectType, body: FunctionDeclaration): void {
  const { name, span } = body;
  const method = abstractMethodsOf(type).find((candidate) => candidate.name === name);
  if (!method) refuse(span, `${describeType(type)} has no abstract method '${name}'`);
  if (body.typeParameters.length > 0) refuse(span, "the body of an abstract method cannot be generic");
  // A generic method's body may take any types for the type parameters.
  const open = method.typeParameters.map((variable) => [variable, ANY] as const);
  const bindings = new Map([...bindingsOf(type), ...open]);
  const parameters = method.parameters.map((own) => ({ ...own, type: substitute(own.type, bindings) }));
  const returns = substitute(method.returns, bindings);
  if (!sameParameters(parameters, body.parameters) || !sameType(returns, body.returns)) {
    refuse(span, `'${name}' differs from the abstract method in its parameters or its return type`);
  }
}

function checkMembers(context: Context, node: ast.Instantiation, self: ObjectType): Instance["members"] {
  const members: (FunctionDeclaration | Instance)[] = [];
  const names = abstractMethodsOf(self).map(({ name }) => name);
  if (node.initializer && names.length === 0) {
    refuse(node.span, `${describeType(self)} has no abstract methods to give bodies to`);
  }
  const overloaded = names.find((name, index) => names.indexOf(name) < index);
  if (overloaded) refuse(node.span, `the abstract method '${overloaded}' cannot be overloaded`);
  const inner = nested(context);
  attemptEach(context, node.initializer ?? [], (member) => {
    if (member.kind === "instance") return members.push(checkInstance(inner, member));
    const body = checkFunction({ ...inner, self }, member);
    const twin = members.find((other) => other.name === body.name);
    if (twin) refuseDuplicate(`'${body.name}'`, body.span, twin.span);
    checkImplements(self, body);
    return members.push(body);
  });
  requireBodies(self, node.initializer ?? [], node.span);
  if (!node.initializer && names.length > 0) {
    refuse(node.span, `${describeType(self)} has abstract methods, so it needs a list of their bodies`);
  }
  return members;
}

export function checkInstance(context: Context, node: ast.Instantiation): Instance {
  const { name, span } = node;
  const written = resolveConstructed(context, node.type, node.args);
  const count = written.kind === "stack" ? written.size : undefined;
  let single = written;
  while (single.kind === "stack") single = single.element;
  const role = roleOf(single);
  if (role && !HOMES[role]?.includes(context.place)) {
    refuse(
      span,
      `${role === "extern" ? "an" : "a"} ${role} cannot be instantiated ${PLACE_NAMES[context.place]}`,
    );
  }
  if (written.kind === "stack" && written.element !== single)
    refuse(span, "an array of externs has one dimension");
  const value = construct(context, single, node.args, node.type.span);
  const annotations = checkAnnotations(context, node.annotations);
  const members: (FunctionDeclaration | Instance)[] = [];
  const instance: Instance = {
    kind: "instance",
    name,
    annotations,
    span,
    type: value.type,
    value,
    count,
    members,
  };
  context.scope.declare(name, instance);
  members.push(...checkMembers(context, node, value.type));
  return instance;
}
