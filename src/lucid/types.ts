import { present } from "../base/invariant.js";
import { describeSize, fixedSize, type Size } from "./sizes.js";

export type StorageKind = "Array.t" | "PairArray.t" | "Counter.t";

export interface TypeVariable {
  readonly kind: "variable";
  readonly name: string;
  /** What it has turned out to be. */
  link?: Type;
}

/** Every type but a variable is a kind, applied to other types and to sizes. */
export interface Shape {
  readonly kind:
    | "void"
    | "bool"
    | "event"
    | "group"
    | "bitstring"
    | "Payload.t"
    | "int"
    | "memop"
    | StorageKind
    /** Its parts are key, data, argument and result. */
    | "Table.t"
    /** Its parts are data, argument and result. */
    | "action"
    | "tuple"
    | "record"
    | "vector"
    /** Its one part is what a module's interface hides. */
    | "hidden"
    /** The data of a `table_type`, which differs from action to action. */
    | "any";
  readonly parts: readonly Type[];
  readonly sizes: readonly Size[];
  readonly labels?: readonly string[];
  /** How many parameters a memop has, if that is said. */
  readonly arity?: number;
  /** Of a hidden type. */
  readonly name?: string;
}

export type Type = TypeVariable | Shape;

export function shapeOf(
  kind: Shape["kind"],
  parts: readonly Type[] = [],
  sizes: readonly Size[] = [],
): Shape {
  return { kind, parts, sizes };
}

export function intOf(size: Size): Shape {
  return shapeOf("int", [], [size]);
}

export function vectorOf(element: Type, length: Size): Shape {
  return shapeOf("vector", [element], [length]);
}

/** A tuple of one is its item. */
export function tupleTypeOf(parts: readonly Type[]): Type {
  return parts.length === 1 ? present(parts[0]) : shapeOf("tuple", parts);
}

export function memopOf(arity: number | undefined, size: Size): Shape {
  return { ...shapeOf("memop", [], [size]), arity };
}

export function freshType(name = "auto"): Type {
  return { kind: "variable", name };
}

export const VOID = shapeOf("void");
export const BOOL = shapeOf("bool");
export const EVENT = shapeOf("event");
export const GROUP = shapeOf("group");
export const BITSTRING = shapeOf("bitstring");
export const PAYLOAD = shapeOf("Payload.t");
export const INT32 = intOf(fixedSize(32));

/** The type at the end of a variable's links. */
export function resolved(type: Type): Type {
  return type.kind === "variable" && type.link ? resolved(type.link) : type;
}

/** Likewise, and with what interfaces hide laid open. */
export function revealed(type: Type): Type {
  const found = resolved(type);
  return found.kind === "hidden" ? revealed(present(found.parts[0])) : found;
}

/** The width of an integer or of an array's cells, or a vector's length. */
export function sizeIn(type: Type): Size {
  const found = revealed(type);
  return present(found.kind === "variable" ? undefined : found.sizes[0], "a type has no size");
}

/** Whether the type, or any type in it, passes the test. */
export function contains(type: Type, test: (part: Type) => boolean): boolean {
  const found = resolved(type);
  return test(found) || (found.kind !== "variable" && found.parts.some((part) => contains(part, test)));
}

const STATEFUL = new Set<Type["kind"]>(["Array.t", "PairArray.t", "Counter.t", "Table.t"]);

/** Whether values of this type hold state of the switch. */
export function isGlobal(type: Type): boolean {
  return contains(type, ({ kind }) => STATEFUL.has(kind));
}

export function describeType(type: Type): string {
  const found = resolved(type);
  if (found.kind === "variable") return found.name;
  const parts = found.parts.map(describeType);
  const sizes = found.sizes.map(describeSize).join(", ");
  switch (found.kind) {
    case "tuple":
      return `(${parts.join(", ")})`;
    case "record":
      return `{${parts.map((part, index) => `${part} ${found.labels?.[index]};`).join(" ")}}`;
    case "vector":
      return `${parts[0]}[${sizes}]`;
    case "Table.t":
    case "action":
      return `${found.kind}<<${parts.join(", ")}>>`;
    default:
      return `${found.name ?? found.kind}${found.arity ?? ""}${sizes && `<${sizes}>`}`;
  }
}
