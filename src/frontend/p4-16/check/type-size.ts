import { refuse } from "../../../base/diagnostics.js";
import type { Span } from "../../../base/source.js";
import { MAX_TYPE_DEPTH, MAX_TYPE_PARTS, MAX_TYPE_VALUES } from "./limits.js";
import { componentsOf, type Type } from "./types.js";

interface Size {
  /** With the elements of an array counted once. */
  readonly parts: number;
  readonly values: number;
  readonly depth: number;
}

const SCALAR: Size = { parts: 1, values: 1, depth: 1 };
const sizes = new WeakMap<Type, Size>();

function sizeOf(type: Type): Size {
  const known = sizes.get(type);
  if (known !== undefined) return known;
  const components = type.kind === "object" ? type.typeArguments : componentsOf(type);
  if (components.length === 0) return SCALAR;
  const size = { ...SCALAR };
  for (const component of components) {
    const { parts, values, depth } = sizeOf(component);
    size.parts += parts;
    size.values += values * (type.kind === "stack" ? type.size : 1);
    size.depth = Math.max(size.depth, depth + 1);
  }
  sizes.set(type, size);
  return size;
}

/** Types that each hold the one before twice are short to write, and every later stage would walk all of them. */
export function checkTypeSize(type: Type, span: Span): void {
  const { parts, values, depth } = sizeOf(type);
  if (depth > MAX_TYPE_DEPTH) refuse(span, `this type is nested more than ${MAX_TYPE_DEPTH} deep`);
  if (parts > MAX_TYPE_PARTS) refuse(span, `this type has more than ${MAX_TYPE_PARTS} fields in all`);
  if (values > MAX_TYPE_VALUES) {
    refuse(span, `this type has more than ${MAX_TYPE_VALUES} fields and elements in all`);
  }
}
