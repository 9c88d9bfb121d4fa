import { refuse } from "../../../base/diagnostics.js";
import type { Span } from "../../../base/source.js";
import { didYouMean } from "../../../base/suggest.js";
import type { Expression } from "../../../ir/expressions.js";
import { BOOL, type BitsType } from "../../../ir/types.js";
import type * as ast from "../syntax/ast.js";
import { choice, element, elementType, truth, word } from "../../shared/build.js";
import { constantValue, requireRange } from "../syntax/fold.js";
import { refuseEvenIfUnused } from "./problems.js";
import { unalias, type Scope } from "./scope.js";
import { STANDARD_METADATA } from "./standard-metadata.js";
import type { Field, Instance } from "./storage.js";

// What names of headers, fields and other objects refer to.

/** A field of fixed width. */
export interface FixedField extends Field {
  readonly type: BitsType;
}

export function sizeOf({ place }: Instance): number {
  return place.type.kind === "stack" ? place.type.size : 0;
}

export function elementOf(stack: Instance, index: number): Instance {
  const place = element(stack.place, word(index, stack.place.span));
  return { ...stack, kind: "header", name: `${stack.name}[${index}]`, place };
}

/** The element that a parser extracts next, or extracted last. */
export function cursorOf(stack: Instance, kind: "next" | "last"): Instance {
  const base = stack.place;
  const place: Expression = { kind, base, type: elementType(base), span: base.span };
  return { ...stack, kind: "header", name: `${stack.name}[${kind}]`, place };
}

export function validityOf({ kind, place }: Instance, span: Span): Expression {
  return kind === "metadata" ? truth(true, span) : { kind: "isValid", base: place, type: BOOL, span };
}

/** Outside the parser, `last` is the valid element with the largest index. */
function lastValid(stack: Instance, span: Span): Instance {
  let index = word(0, span);
  for (let candidate = 1; candidate < sizeOf(stack); candidate++) {
    index = choice(validityOf(elementOf(stack, candidate), span), word(candidate, span), index);
  }
  return { ...stack, kind: "header", name: `${stack.name}[last]`, place: element(stack.place, index) };
}

function resolveElement(scope: Scope, { base, index, span }: ast.ExpressionOf<"element">): Instance {
  const stack = resolveStack(scope, base);
  const { node } = unalias(scope, index);
  const keyword = node.kind === "name" ? node.text : undefined;
  if (keyword === "next") refuse(node.span, "'next' can stand only in 'extract'");
  if (keyword === "last") return scope.inParser ? cursorOf(stack, "last") : lastValid(stack, span);
  const what = `an index of '${stack.name}'`;
  return elementOf(stack, requireRange(constantValue(node), 0, sizeOf(stack) - 1, what, node.span));
}

/** A header, a stack or metadata. */
export function resolveInstance(outer: Scope, written: ast.Expression): Instance {
  const { scope, node } = unalias(outer, written);
  const { span } = node;
  if (node.kind === "element") return resolveElement(scope, node);
  if (node.kind !== "name") refuse(span, "a header is needed here");
  const { text } = node;
  if (scope.values?.has(text))
    refuse(span, `'${text}' is a number from the table, but a header is needed here`);
  if (text === "latest") {
    return scope.latest ?? refuse(span, "'latest' needs an 'extract' before it in the same parser function");
  }
  const found = scope.storage.find(text, span);
  if (found) return found;
  const hint = scope.names.hintFor(text, ["header", "metadata"], [STANDARD_METADATA]);
  return refuseEvenIfUnused(span, `there is no header or metadata '${text}'`, hint);
}

export function resolveStack(scope: Scope, node: ast.Expression): Instance {
  const instance = resolveInstance(scope, node);
  return instance.kind === "stack" ? instance : refuse(node.span, `'${instance.name}' is not a header stack`);
}

/** A header or metadata. */
export function resolveRecord(scope: Scope, node: ast.Expression): Instance {
  const instance = resolveInstance(scope, node);
  if (instance.kind !== "stack") return instance;
  return refuse(node.span, `'${instance.name}' is a stack`, `choose an element, as in ${instance.name}[0]`);
}

export function resolveHeader(scope: Scope, node: ast.Expression): Instance {
  const instance = resolveRecord(scope, node);
  if (instance.kind === "header") return instance;
  return refuse(node.span, `'${instance.name}' is metadata, but a header of the packet is needed here`);
}

/** The instance that a reference names, or whose field it names. */
export function resolveOwner(outer: Scope, written: ast.Expression): Instance {
  const { scope, node } = unalias(outer, written);
  if (node.kind !== "field") return resolveRecord(scope, node);
  resolveField(scope, node);
  return resolveRecord(scope, node.base);
}

export function fieldIn({ storage }: Scope, instance: Instance, name: ast.Name, span: Span): Field {
  const field = storage.field(instance, name.text, span);
  if (field) return field;
  const hint = didYouMean(name.text, storage.fieldNames(instance));
  return refuseEvenIfUnused(name.span, `'${instance.name}' has no field '${name.text}'`, hint);
}

export function resolveField(outer: Scope, written: ast.Expression): Field {
  const { scope, node } = unalias(outer, written);
  if (node.kind === "field") return fieldIn(scope, resolveRecord(scope, node.base), node.name, node.span);
  const isData = node.kind === "name" && scope.values?.has(node.text);
  const hint = isData ? `'${node.text}' is a number from the table, and cannot be changed` : undefined;
  return refuse(node.span, "a field is needed here", hint);
}

export function requireFixed(field: Field): FixedField {
  const { type } = field;
  if (type.kind === "bits") return { ...field, type };
  return refuse(field.place.span, `'${field.name}' has a variable length, so it is not a number`);
}

/** A field that is to be written. */
export function resolveTarget(scope: Scope, node: ast.Expression): FixedField {
  const field = requireFixed(resolveField(scope, node));
  if (field.place.type.kind !== "bits") refuse(node.span, `'${field.name}' can only be read`);
  return field;
}

/** A counter, a field list or the like. */
export function resolveObject<K extends ast.Kind>(
  scope: Scope,
  kind: K,
  written: ast.Expression,
): ast.Kinds[K] {
  const { node } = unalias(scope, written);
  if (node.kind !== "name") refuse(node.span, `the name of a ${kind} is needed here`);
  return scope.names.get(kind, node, refuseEvenIfUnused);
}
