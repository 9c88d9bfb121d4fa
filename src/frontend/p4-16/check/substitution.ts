import type { ObjectType, Type, TypeVariable } from "./types.js";

export type Substitution = ReadonlyMap<TypeVariable, Type>;

export const NO_SUBSTITUTION: Substitution = new Map();

export function bindTypes(parameters: readonly TypeVariable[], types: readonly Type[]): Substitution {
  return new Map(parameters.map((parameter, index) => [parameter, types[index] ?? parameter]));
}

/** What the type parameters of an object's declaration stand for. */
export function bindingsOf(type: ObjectType): Substitution {
  return bindTypes(type.declaration.typeParameters, type.typeArguments);
}

/** Replaces type variables, in one step: what is put in is not looked at again. */
export function substitute(type: Type, bindings: Substitution): Type {
  if (bindings.size === 0) return type;
  const inner = (part: Type): Type => substitute(part, bindings);
  switch (type.kind) {
    case "variable":
      return bindings.get(type) ?? type;
    case "struct":
    case "header":
    case "union": {
      const typeArguments = type.typeArguments.map(inner);
      if (typeArguments.every((argument, index) => argument === type.typeArguments[index])) return type;
      const fields = type.fields.map((field) => ({ ...field, type: inner(field.type) }));
      return { ...type, typeArguments, fields };
    }
    case "object":
      return { ...type, typeArguments: type.typeArguments.map(inner) };
    case "tuple":
      return { ...type, elements: type.elements.map(inner) };
    case "stack":
    case "list":
    case "set":
      return { ...type, element: inner(type.element) };
    default:
      return type;
  }
}
