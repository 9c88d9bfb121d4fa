import { refuse } from "../../../base/diagnostics.js";
import type * as ast from "../syntax/ast.js";
import { plural } from "../../../base/plural.js";
import type { Expression, KeySet } from "./checked-expressions.js";
import { folded, type Context } from "./context.js";
import { castTo, convert, isDots } from "./conversions.js";
import { describeType } from "./describe-type.js";
import { checkExpression } from "./expressions.js";
import { constant } from "./fold.js";
import { sameType } from "./type-equality.js";
import { INT, representationOf, type Type } from "./types.js";

/** The scalars of a key, which may be a tuple. */
export function scalarsOf(key: Expression): Expression[] {
  const { type, span } = key;
  if (type.kind !== "tuple") return [key];
  if (key.kind === "aggregate") return key.values.flatMap(scalarsOf);
  return type.elements.flatMap((element, position) => {
    const index = constant(BigInt(position), INT, span);
    return scalarsOf(folded({ kind: "element", base: key, index, type: element, span }));
  });
}

export function partsOf(set: KeySet): Expression[] {
  if (set.kind === "any") return [];
  if (set.kind === "range") return [set.low, set.high];
  return set.kind === "mask" ? [set.value, set.mask] : [set.value];
}

export function scalarTypesOf(type: Type): Type[] {
  return type.kind === "tuple" ? type.elements.flatMap(scalarTypesOf) : [type];
}

/** A key of a serializable enum or a new type also takes the numbers of its representation. */
function checkValue(context: Context, node: ast.Expression, type: Type): Expression {
  const value = checkExpression(context, node, type);
  if (isDots(value)) refuse(node.span, "'...' cannot stand for a key", "to match any value, write '_'");
  const representation = representationOf(type);
  const isNumber = value.type.kind === "int" || (type.kind === "enum" && value.type.kind === "bits");
  if (sameType(type, representation) || !isNumber) return convert(context, value, type);
  return castTo(type, convert(context, value, representation));
}

function checkOne(context: Context, node: ast.KeySet, type: Type): KeySet[] {
  const { span } = node;
  if (node.kind === "any") return scalarTypesOf(type).map(() => ({ kind: "any", span }));
  if (node.kind === "tuple")
    return checkKeySets(context, node, type.kind === "tuple" ? type.elements : [type]);
  if (node.kind === "value") {
    return scalarsOf(checkValue(context, node.value, type)).map((value) => ({ kind: "value", value, span }));
  }
  if (representationOf(type).kind !== "bits" && type.kind !== "int") {
    refuse(span, `a ${node.kind} cannot match a key of type ${describeType(type)}`);
  }
  const check = (part: ast.Expression): Expression => checkValue(context, part, type);
  if (node.kind === "mask") return [{ kind: "mask", value: check(node.value), mask: check(node.mask), span }];
  return [{ kind: "range", low: check(node.low), high: check(node.high), span }];
}

function elementsOf(node: ast.KeySet, types: readonly Type[]): readonly ast.KeySet[] {
  const isOneTuple = types.length === 1 && types[0]?.kind === "tuple";
  if (node.kind === "tuple") return isOneTuple && node.elements.length > 1 ? [node] : node.elements;
  if (node.kind !== "value" || node.value.kind !== "list" || isOneTuple) return [node];
  return node.value.elements.map((value) => ({ kind: "value", value, span: value.span }));
}

/** One set for each scalar of the keys, whose types are given. */
export function checkKeySets(context: Context, node: ast.KeySet, types: readonly Type[]): KeySet[] {
  const elements = elementsOf(node, types);
  const [first] = elements;
  if (first && elements.length === 1 && types.length !== 1) {
    const whole: Type = { kind: "tuple", elements: types };
    if (first.kind === "any") return checkOne(context, first, whole);
    const isTuple = first.kind === "value" && checkExpression(context, first.value).type.kind === "tuple";
    if (isTuple) return checkOne(context, first, whole);
  }
  if (elements.length !== types.length) {
    refuse(node.span, `this has ${plural(elements.length, "value")} for ${plural(types.length, "key")}`);
  }
  return elements.flatMap((element, index) => checkOne(context, element, types[index] ?? INT));
}
