import { refuse } from "../../../base/diagnostics.js";
import type { Span } from "../../../base/source.js";
import type { Direction } from "../../../ir/expressions.js";
import { describeType } from "./describe-type.js";
import { roleOf } from "./type-equality.js";
import { checkTypeSize } from "./type-size.js";
import { componentsOf, isRecord, representationOf, type Type } from "./types.js";

/** Whether the type, or any that it is made of or given as an argument, passes the test. */
export function mentions(type: Type, test: (part: Type) => boolean): boolean {
  if (test(type)) return true;
  const isNamed = type.kind === "object" || (isRecord(type) && !isRecordLiteral(type));
  const parts = isNamed ? type.typeArguments : componentsOf(type);
  return parts.some((part) => mentions(part, test));
}

/** The name of the type of a `{ a = 1 }` that has not been given one. */
export const RECORD_LITERAL = "{ name = value }";

export function isRecordLiteral(type: Type): boolean {
  return type.kind === "struct" && type.declaration.name === RECORD_LITERAL;
}

export function isHeaderStack(type: Type): boolean {
  return type.kind === "stack" && (type.element.kind === "header" || type.element.kind === "union");
}

/** Not known yet, so the rules wait until it is. */
export function isOpen(type: Type): boolean {
  return type.kind === "variable" || type.kind === "unknown";
}

export function isScalar(type: Type): boolean {
  const { kind } = representationOf(type);
  return kind === "bits" || kind === "bool" || kind === "enum" || kind === "error";
}

/** Whether values of the type exist at run time. */
export function isStorable(type: Type): boolean {
  if (type.kind === "stack") return isStorable(type.element);
  return isOpen(type) || isScalar(type) || isRecord(type) || type.kind === "varbit" || type.kind === "tuple";
}

export function countVarbits(type: Type): number {
  if (type.kind === "varbit") return 1;
  return componentsOf(type).reduce((sum, component) => sum + countVarbits(component), 0);
}

function fitsInHeader(type: Type, isNested: boolean): boolean {
  if (type.kind === "struct" || type.kind === "stack") {
    return componentsOf(type).every((component) => fitsInHeader(component, true));
  }
  const { kind } = representationOf(type);
  return isOpen(type) || kind === "bits" || kind === "bool" || (kind === "varbit" && !isNested);
}

function fitsIn(container: Type["kind"], part: Type): boolean {
  if (isOpen(part) || part.kind === "any") return true;
  switch (container) {
    case "header":
      return fitsInHeader(part, false);
    case "union":
      return part.kind === "header";
    case "stack":
      if (roleOf(part) === "extern") return true;
      return isStorable(part) && !isHeaderStack(part);
    case "list":
    case "tuple":
      return part.kind !== "void" && part.kind !== "object";
    default:
      return isStorable(part) || part.kind === "matchKind";
  }
}

const CONTAINER_NAMES: Readonly<Record<string, string>> = { union: "a header union", stack: "an array" };

export function checkNesting(container: Type["kind"], part: Type, span: Span): void {
  if (fitsIn(container, part)) return;
  refuse(
    span,
    `${CONTAINER_NAMES[container] ?? `a ${container}`} cannot hold a value of type ${describeType(part)}`,
  );
}

/** Checks the nesting rules, which a generic type can break once it has its arguments. */
export function checkWellFormed(type: Type, span: Span): void {
  if (isRecord(type) && type.typeArguments.length === 0) return;
  checkTypeSize(type, span);
  for (const part of componentsOf(type)) {
    checkNesting(type.kind, part, span);
    checkWellFormed(part, span);
  }
}

export function checkDirection(direction: Direction, type: Type, span: Span): void {
  if (type.kind === "void") refuse(span, "a parameter cannot have type void");
  const isFixed = type.kind === "object" || type.kind === "int" || type.kind === "string";
  if (direction !== "none" && isFixed) {
    refuse(
      span,
      `a parameter of type ${describeType(type)} cannot have the direction '${direction}'`,
      "values of this type exist only at compile time",
    );
  }
}

export function checkTypeArgument(type: Type, span: Span): void {
  const isBlock = type.kind === "object" && roleOf(type) !== "extern";
  if (isBlock || "table" in type || type.kind === "set") {
    refuse(span, `${describeType(type)} cannot be a type argument`);
  }
}

export function refuseDontCare(type: Type, span: Span): void {
  if (mentions(type, (part) => part.kind === "any")) refuse(span, "'_' cannot stand for a type here");
}
