import { present } from "../base/invariant.js";
import { valueOfSize } from "./sizes.js";
import { revealed, sizeIn, type Type } from "./types.js";
import { compoundOf, type Value } from "./values.js";

// Outside a program, in packets and in specification files, a record or a vector is the row of its leaves.

/** The types of the items of a record, a vector or a tuple. */
export function partTypes(type: Type): readonly Type[] | undefined {
  const shape = revealed(type);
  if (shape.kind === "record" || shape.kind === "tuple") return shape.parts;
  if (shape.kind !== "vector") return undefined;
  return new Array<Type>(valueOfSize(sizeIn(shape))).fill(present(shape.parts[0]));
}

export function leafTypes(type: Type): Type[] {
  return partTypes(type)?.flatMap(leafTypes) ?? [type];
}

/** Asks for the leaves in order. */
export function buildValue(type: Type, leaf: (type: Type) => Value): Value {
  const parts = partTypes(type);
  return parts ? compoundOf(parts.map((part) => buildValue(part, leaf))) : leaf(type);
}
