// Compile-time evaluation: the objects that instantiations and constructor calls make.
import { refuse } from "../../../base/diagnostics.js";
import type { Named, Setting } from "../../../ir/program.js";
import type { Argument, Expression, ExpressionOf } from "../check/checked-expressions.js";
import type { ControlDeclaration, Instance, ParserDeclaration } from "../check/checked.js";
import { bindingsOf } from "../check/substitution.js";
import type { ObjectType, Type } from "../check/types.js";
import { lowerSpecialized } from "./lower-expressions.js";
import { lowerValueSet } from "./lower-parsers.js";
import { controlPlaneName, namedAs } from "./names.js";
import type { BlockInstance, CompileTimeObject, Scope } from "./scope.js";

export const PACKET: CompileTimeObject = { kind: "packet" };

export function isPacket(type: Type): boolean {
  return type.kind === "object" && ["packet_in", "packet_out"].includes(type.declaration.name);
}

/** The object that a specialized expression stands for. One that is constructed here takes `named`. */
export function evaluateObject(scope: Scope, node: Expression, named?: Named): CompileTimeObject {
  if (node.kind === "construct") return construct(scope, node, named);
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
  const named = isNamedByType ? undefined : namedAs(scope.path, instance);
  scope.objects.set(instance, evaluateObject(scope, scope.specialize(instance.value), named));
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
    if (value.type.kind === "object") {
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

function construct(scope: Scope, node: ExpressionOf<"construct">, named?: Named): CompileTimeObject {
  const { type, args, span } = node;
  if (type.kind !== "object") refuse(span, "this type has no constructor");
  const { declaration } = type;
  switch (declaration.kind) {
    case "extern": {
      const anonymous = { name: `${declaration.name}_0`, annotations: [], span };
      return constructExtern(scope, type, args, named ?? anonymous, named === undefined);
    }
    case "parser":
    case "control": {
      const path = named?.name ?? controlPlaneName(scope.path, { name: declaration.name, annotations: [] });
      return constructBlock(scope, declaration, type, node, path);
    }
    case "package": {
      const objects = args
        .filter(({ value }) => value.type.kind === "object")
        .sort((a, b) => a.index - b.index);
      const parts = new Map(
        objects.map(({ parameter, value }) => [parameter.name, evaluateObject(scope, value)]),
      );
      return { kind: "package", parts };
    }
    default:
      return refuse(span, `'${declaration.name}' has no body, so it cannot be instantiated`);
  }
}
