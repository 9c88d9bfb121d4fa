import { refuse } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import type { Span } from "../../base/source.js";
import {
  addSizes,
  fixedSize,
  freshSize,
  settled,
  sizeOfTerm,
  unifySizes,
  type Size,
  type SizeTerm,
} from "../sizes.js";
import {
  contains,
  describeType,
  freshType,
  resolved,
  type Shape,
  type Type,
  type TypeVariable,
} from "../types.js";

function link(variable: TypeVariable, type: Type): boolean {
  if (contains(type, (part) => part === variable)) return false;
  variable.link = type;
  return true;
}

function sameOutline(left: Shape, right: Shape): boolean {
  return (
    left.kind === right.kind &&
    left.name === right.name &&
    left.labels?.join() === right.labels?.join() &&
    (left.arity ?? right.arity) === (right.arity ?? left.arity) &&
    left.parts.length === right.parts.length &&
    left.sizes.length === right.sizes.length
  );
}

/** Makes two types equal by linking variables, and tells whether that can be done. */
export function unify(first: Type, second: Type): boolean {
  const [left, right] = [resolved(first), resolved(second)];
  if (left === right || left.kind === "any" || right.kind === "any") return true;
  if (left.kind === "variable") return link(left, right);
  if (right.kind === "variable") return link(right, left);
  return (
    sameOutline(left, right) &&
    left.sizes.every((size, index) => unifySizes(size, present(right.sizes[index]))) &&
    left.parts.every((part, index) => unify(part, present(right.parts[index])))
  );
}

/** `what` names the thing that has the type `found`. */
export function expectType(found: { type: Type; at: Span }, wanted: Type, what: string): void {
  if (unify(wanted, found.type)) return;
  const bothIntegers = [found.type, wanted].every((type) => resolved(type).kind === "int");
  const hint = bothIntegers ? `a cast changes the width: (${describeType(wanted)}) value` : undefined;
  refuse(found.at, `${what} must be ${describeType(wanted)}, but is ${describeType(found.type)}`, hint);
}

/** One use of something polymorphic: each of its variables is replaced by a new one. */
export class Instance {
  readonly sizes = new Map<SizeTerm, Size>();
  private readonly types = new Map<TypeVariable, Type>();

  size(size: Size): Size {
    const { constant, terms } = settled(size);
    return terms.map((term) => this.term(term)).reduce(addSizes, fixedSize(constant));
  }

  type(type: Type): Type {
    const found = resolved(type);
    if (found.kind === "variable") {
      if (!this.types.has(found)) this.types.set(found, freshType(found.name));
      return present(this.types.get(found));
    }
    const parts = found.parts.map((part) => this.type(part));
    return { ...found, parts, sizes: found.sizes.map((size) => this.size(size)) };
  }

  private term(term: SizeTerm): Size {
    if (term.kind !== "variable") return sizeOfTerm(term);
    if (!this.sizes.has(term)) this.sizes.set(term, freshSize(term.name));
    return present(this.sizes.get(term));
  }
}

/** The size variables in a type that are still open. */
export function openSizes(type: Type): SizeTerm[] {
  const found = resolved(type);
  if (found.kind === "variable") return [];
  const own = found.sizes.flatMap((size) => settled(size).terms).filter(({ kind }) => kind === "variable");
  return [...own, ...found.parts.flatMap(openSizes)];
}
