import type { Parameter } from "./checked.js";
import { bindingsOf, substitute } from "./substitution.js";
import type { ObjectType, Type } from "./types.js";

/** Whether an object is a parser or a control, be it a declared one or only a type of them. */
export function roleOf(type: Type): "parser" | "control" | "extern" | "package" | undefined {
  if (type.kind !== "object") return undefined;
  const { kind } = type.declaration;
  if (kind === "parserType") return "parser";
  return kind === "controlType" ? "control" : kind;
}

/** The parameters of a parser's or a control's `apply`, with the type arguments filled in. */
export function applyParametersOf(type: ObjectType): readonly Parameter[] {
  if (type.declaration.kind === "extern") return [];
  const bindings = bindingsOf(type);
  return type.declaration.parameters.map((parameter) => ({
    ...parameter,
    type: substitute(parameter.type, bindings),
  }));
}

/** Whether two parsers, or two controls, are compared by their parameters rather than by their names. */
export function comparesByParameters(wanted: ObjectType, found: ObjectType): boolean {
  const role = roleOf(wanted);
  if (wanted.declaration === found.declaration || role !== roleOf(found)) return false;
  return role === "parser" || role === "control";
}

function sameTypes(wanted: readonly Type[], found: readonly Type[]): boolean {
  return (
    wanted.length === found.length && wanted.every((type, index) => sameType(type, found[index] ?? type))
  );
}

export function sameParameters(wanted: readonly Parameter[], found: readonly Parameter[]): boolean {
  for (let index = 0; index < Math.max(wanted.length, found.length); index++) {
    const [left, right] = [wanted[index], found[index]];
    if (left === undefined || right === undefined) {
      const extra = left ?? right;
      if (!extra?.optional && extra?.defaultValue === undefined) return false;
    } else if (left.direction !== right.direction || !sameType(left.type, right.type)) {
      return false;
    }
  }
  return true;
}

function isPlaceholder(type: Type): boolean {
  return type.kind === "any" || type.kind === "unknown";
}

/** `_` equals every type. */
export function sameType(wanted: Type, found: Type): boolean {
  if (wanted === found || isPlaceholder(wanted) || isPlaceholder(found)) return true;
  switch (wanted.kind) {
    case "bits":
      return found.kind === "bits" && found.width === wanted.width && found.signed === wanted.signed;
    case "varbit":
      return found.kind === "varbit" && found.maxWidth === wanted.maxWidth;
    case "struct":
    case "header":
    case "union":
      if (found.kind !== wanted.kind || found.declaration !== wanted.declaration) return false;
      return sameTypes(wanted.typeArguments, found.typeArguments);
    case "object":
      if (found.kind !== "object") return false;
      if (comparesByParameters(wanted, found)) {
        return sameParameters(applyParametersOf(wanted), applyParametersOf(found));
      }
      return found.declaration === wanted.declaration && sameTypes(wanted.typeArguments, found.typeArguments);
    case "stack":
      return found.kind === "stack" && found.size === wanted.size && sameType(wanted.element, found.element);
    case "tuple":
      return found.kind === "tuple" && sameTypes(wanted.elements, found.elements);
    case "list":
    case "set":
      return found.kind === wanted.kind && sameType(wanted.element, found.element);
    default:
      // All other types are known by their identity.
      return false;
  }
}
