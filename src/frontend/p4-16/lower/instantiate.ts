// Compile-time evaluation: the objects that instantiations and constructor calls make.
import { refuse } from "../../../base/diagnostics.js";
import type { Span } from "../../../base/source.js";
import type { Named, Setting } from "../../../ir/program.js";
import type { Argument, Expression, ExpressionOf } from "../check/checked-expressions.js";
import type { ControlDeclaration, Instance, ParserDeclaration } from "../check/checked.js";
import { bindingsOf } from "../check/substitution.js";
import { applyParametersOf } from "../check/type-equality.js";
import type { ObjectType, Type } from "../check/types.js";
import { lowerSpecialized } from "./lower-expressions.js";
import { lowerValueSet } from "./lower-parsers.js";
import { controlPlaneName, namedAs } from "./names.js";
import type { BlockInstance, CompileTimeObject, Scope } from "./scope.js";
import { byIndex } from "./written-order.js";

export const PACKET: CompileTimeObject = { kind: "packet" };

export function isPacket(type: Type): boolean {
  return type.kind === "object" && ["packet_in", "packet_out"].includes(type.declaration.name);
}

/** Whether a type is that of an object, or of an array of them. */
export function isObject(type: Type): boolean {
  return type.kind === "object" || (type.kind === "stack" && isObject(type.element));
}

function anonymous(type: ObjectType, span: Span): Named {
  return { name: `${type.declaration.name}_0`, annotations: [], span };
}

export function elementsOf(scope: Scope, array: Expression): readonly CompileTimeObject[] {
  const object = evaluateObject(scope, array);
  return object.kind === "array" ? object.elements : [object];
}

/** The object that a specialized expression stands for. One that is constructed here takes `named`. */
export function evaluateObject(scope: Scope, node: Expression, named?: Named): CompileTimeObject {
  if (node.kind === "construct") return construct(scope, node, named);
  if (node.kind === "externCall" && node.type.kind === "object") {
    // An extern function that returns an object is a factory: its arguments are the object's settings.
    return constructExtern(scope, node.type, node.args, named ?? anonymous(node.type, node.span), !named);
  }
  if (node.kind === "element") {
    const element = elementsOf(scope, node.base)[Number(scope.constant(node.index))];
    return element ?? refuse(node.index.span, "this index is out of range");
  }
  const declaration = node.kind === "reference" ? node.declaration : undefined;
  if (declaration?.kind === "instance" || declaration?.kind === "parameter") {
    return scope.objects.get(declaration, node.span);
  }
  return refuse(node.span, "which object this is must be known at compile time");
}

export function declareInstance(scope: Scope, instance: Instance): void {
  const { declaration } = instance.type;
  // p4c names what a package holds after its type, even if the instance has a name.
  const isNamedByType = scope === scope.global && declaration.kind !== "extern";
  const methodBodyAt = instance.members.find(({ kind }) => kind === "function")?.span;
  const named = { ...namedAs(scope.path, instance), ...(methodBodyAt && { methodBodyAt }) };
  const value = scope.specialize(instance.value);
  if (instance.count === undefined) {
    scope.objects.set(instance, evaluateObject(scope, value, isNamedByType ? undefined : named));
  } else {
    const elements = Array.from({ length: instance.count }, (_, index) => {
      scope.lowering.countScope(instance.span);
      return evaluateObject(scope, value, { ...named, name: `${named.name}[${index}]` });
    });
    scope.objects.set(instance, { kind: "array", elements });
  }
  for (const member of instance.members) {
    if (member.kind === "instance") declareInstance(scope, member);
  }
}

/** Gives `node`, which is specialized, to an extern's constructor or a table's property. */
export function lowerSetting(scope: Scope, node: Expression, named?: Named): Setting {
  const parts = node.kind === "aggregate" ? node.values : [node];
  const areExterns = parts.every(({ type }) => type.kind === "object" && type.declaration.kind === "extern");
  if (parts.length === 0 || !areExterns) return { kind: "value", value: lowerSpecialized(scope, node) };
  const objects = parts.map((part) => evaluateObject(scope, part, parts.length === 1 ? named : undefined));
  const instances = objects.flatMap((object) => (object.kind === "extern" ? [object.instance()] : []));
  return { kind: "instances", instances };
}

export function constructExtern(
  scope: Scope,
  type: ObjectType,
  args: readonly Argument[],
  named: Named,
  isAnonymous: boolean,
): CompileTimeObject {
  const { lowering } = scope;
  const instance = lowering.defer(() => {
    const typeArguments = type.typeArguments.map((argument) =>
      lowering.types.lowerArgument(argument, named.span),
    );
    const settings = new Map(
      args.map(({ parameter, value }) => [parameter.name, lowerSetting(scope, value)]),
    );
    const made = { ...named, typeName: type.declaration.name, typeArguments, settings };
    return lowering.externs.add(made, lowering.isInUse && !isAnonymous);
  });
  return { kind: "extern", instance };
}

function constructBlock(
  caller: Scope,
  declaration: ParserDeclaration | ControlDeclaration,
  type: ObjectType,
  node: ExpressionOf<"construct">,
  path: string,
): BlockInstance {
  const scope = caller.global.inner(node.span, path, bindingsOf(type));
  for (const { parameter, value } of node.args) {
    if (isObject(value.type)) {
      // An object constructed in an argument belongs to the callee, under the parameter's name.
      const named = { name: controlPlaneName(path, parameter), annotations: [], span: value.span };
      scope.objects.set(parameter, evaluateObject(caller, value, named));
    } else {
      scope.constants.set(parameter, value);
    }
  }
  for (const local of declaration.locals) {
    if (local.kind === "instance") declareInstance(scope, local);
    if (local.kind === "valueSet") {
      scope.valueSets.set(
        local,
        scope.lowering.defer(() => lowerValueSet(scope, local)),
      );
    }
  }
  return { kind: "block", declaration, scope, procedures: new Map() };
}

/** The path of a block that is applied directly, or that a package holds. */
function anonymousPath(scope: Scope, { declaration, typeArguments }: ObjectType): string {
  if (scope !== scope.global) return `${scope.path}.${declaration.name}`;
  const hasParameters =
    "constructorParameters" in declaration && declaration.constructorParameters.length > 0;
  if (!hasParameters && typeArguments.length === 0) return declaration.name;
  // p4c makes a numbered copy of the type for each set of arguments, and the copy's name is what shows.
  const { specializations } = scope.lowering;
  const number = specializations.get(declaration) ?? 0;
  specializations.set(declaration, number + 1);
  return `${declaration.name}_${number}`;
}

function construct(scope: Scope, node: ExpressionOf<"construct">, named?: Named): CompileTimeObject {
  const { type, args, span } = node;
  if (type.kind !== "object") refuse(span, "this type has no constructor");
  const { declaration } = type;
  switch (declaration.kind) {
    case "extern": {
      return constructExtern(scope, type, args, named ?? anonymous(type, span), named === undefined);
    }
    case "parser":
    case "control": {
      const path = named?.name ?? anonymousPath(scope, type);
      return constructBlock(scope, declaration, type, node, path);
    }
    case "package": {
      const objects = args.filter(({ value }) => value.type.kind === "object").sort(byIndex);
      const parts = new Map(
        objects.map(({ parameter, value }) => {
          const { type: wanted } = parameter;
          const argumentCount = wanted.kind === "object" ? applyParametersOf(wanted).length : Infinity;
          return [parameter.name, { object: evaluateObject(scope, value), argumentCount }];
        }),
      );
      return { kind: "package", parts };
    }
    default:
      return refuse(span, `'${declaration.name}' has no body, so it cannot be instantiated`);
  }
}
