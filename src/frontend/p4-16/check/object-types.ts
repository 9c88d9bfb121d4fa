import { refuse } from "../../../base/diagnostics.js";
import type * as ast from "../syntax/ast.js";
import { checkAnnotations } from "./annotations.js";
import { checkMethod, declareAction } from "./callables.js";
import type { Local, Method, ObjectDeclaration } from "./checked.js";
import { attemptDeclaration, attemptEach, nested, type Context } from "./context.js";
import { checkInstance } from "./instances.js";
import { checkNewOverload, constructorOf } from "./overloads.js";
import { declareParameters } from "./parameters.js";
import { checkStates, declareValueSet } from "./parser-states.js";
import { declareTypeParameters } from "./resolve-type.js";
import type { NamedType } from "./scope.js";
import { checkBody } from "./statements.js";
import { declareTable } from "./tables.js";
import type { ObjectType } from "./types.js";
import { declareConstant, declareVariable } from "./variables.js";

/** The earlier package, parser or control that a new one of the same kind and name would overload. */
function overloadedBy(
  context: Context,
  { kind, name }: { kind: string; name: string },
): NamedType | undefined {
  const earlier = context.scope.own(name);
  if (earlier?.kind !== "type" || earlier.type.kind !== "object") return undefined;
  return earlier.type.declaration.kind === kind && ["package", "parser", "control"].includes(kind)
    ? earlier
    : undefined;
}

function declareObject(context: Context, declaration: ObjectDeclaration): void {
  const { name, typeParameters, span } = declaration;
  const type: ObjectType = { kind: "object", declaration, typeArguments: typeParameters };
  const named: NamedType = { kind: "type", type, isGeneric: typeParameters.length > 0, span };
  const earlier = overloadedBy(context, declaration);
  if (!earlier) return context.scope.declare(name, named);
  const overloads = [...(earlier.overloads ?? []), earlier];
  checkNewOverload(
    overloads.map((other) => constructorOf(name, other)),
    constructorOf(name, named),
  );
  context.scope.replace(name, { ...named, overloads });
}

function checkMethodName(extern: string, { name, returns, typeParameters, span }: ast.Method): void {
  if (returns && name === extern) refuse(span, "a constructor cannot have a return type");
  if (returns?.kind === "integer" || returns?.kind === "string") {
    refuse(returns.span, "a method cannot return a value that exists only at compile time");
  }
  if (!returns && name !== extern) refuse(span, `the method '${name}' has no return type`);
  if (!returns && typeParameters.length > 0) refuse(span, "a constructor cannot have type parameters");
}

export function declareExtern(context: Context, node: ast.ExternDeclaration): void {
  const { name, span } = node;
  const inner = nested(context);
  const typeParameters = declareTypeParameters(inner, node.typeParameters);
  const annotations = checkAnnotations(context, node.annotations);
  const constructors: Method[] = [];
  const methods: Method[] = [];
  context.scope.declare(name, { kind: "unfinished", span });
  attemptEach(context, node.methods, (written) => {
    checkMethodName(name, written);
    const method = checkMethod(inner, written);
    const siblings = written.returns ? methods : constructors;
    checkNewOverload(siblings, method);
    siblings.push(method);
  });
  declareObject(context, { kind: "extern", name, annotations, span, typeParameters, constructors, methods });
}

export function declarePrototype(context: Context, node: ast.BlockTypeDeclaration): void {
  const { kind, name, span } = node;
  const inner = nested(context);
  const annotations = checkAnnotations(context, node.annotations);
  const typeParameters = declareTypeParameters(inner, node.typeParameters);
  const parameters = declareParameters(inner, node.parameters, kind === "package" ? "package" : "block");
  declareObject(context, { kind, name, annotations, span, typeParameters, parameters });
}

function checkLocal(context: Context, node: ast.ParserLocal | ast.ControlLocal): Local[] {
  switch (node.kind) {
    case "constant":
      declareConstant(context, node);
      return [];
    case "variable":
      return [declareVariable(context, node)];
    case "instance":
      return [checkInstance(context, node)];
    case "valueSet":
      return [declareValueSet(context, node)];
    case "action":
      return [declareAction(context, node)];
    case "table":
      return [declareTable(context, node)];
  }
}

/** A parser or a control with its body. */
export function declareBlock(context: Context, node: ast.ParserDeclaration | ast.ControlDeclaration): void {
  const { name, span } = node;
  const annotations = checkAnnotations(context, node.annotations);
  if (!overloadedBy(context, node)) context.scope.declare(name, { kind: "unfinished", span });
  const head = nested(context, { place: node.kind });
  const typeParameters = declareTypeParameters(head, node.typeParameters);
  const parameters = declareParameters(head, node.parameters, "block");
  const constructorParameters = declareParameters(
    head,
    node.constructorParameters,
    `${node.kind}Constructor`,
  );
  const inner = nested(head);
  const locals = node.locals.flatMap(
    (local) => attemptDeclaration(inner, local, () => checkLocal(inner, local)) ?? [],
  );
  const common = { name, annotations, span, typeParameters, parameters, constructorParameters, locals };
  if (node.kind === "parser")
    declareObject(context, { ...common, kind: "parser", states: checkStates(inner, node) });
  else
    declareObject(context, {
      ...common,
      kind: "control",
      body: checkBody({ ...inner, place: "apply" }, node.body),
    });
}
