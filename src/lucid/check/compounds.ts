import { refuse } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import type { Span } from "../../base/source.js";
import { didYouMean } from "../../base/suggest.js";
import type { Expr } from "../program.js";
import { describeSize, fixedSize, freshSize, knownValue, settled, unifySizes, type Size } from "../sizes.js";
import type { Expression, Name, OfKind } from "../syntax/ast.js";
import {
  describeType,
  freshType,
  isGlobal,
  resolved,
  shapeOf,
  vectorOf,
  type Shape,
  type Type,
} from "../types.js";
import { refuseRepeats, type Context } from "./context.js";
import { checkAs, checkExpression } from "./expressions.js";
import { expectType, Instance } from "./unify.js";

// Records, vectors and tuples.

/** Which global a value holds must be known before the program runs. */
function built(context: Context, value: Expr): Expr {
  const { kind } = context.declaration;
  if (kind === "global" || kind === "constructor" || !isGlobal(value.type)) return value;
  return refuse(
    value.at,
    "a value that holds globals can be built only in a global's declaration or a constructor",
  );
}

function recordWithLabel(context: Context, { text, at }: Name): Shape {
  const { labels } = context.program;
  const record =
    labels.get(text) ?? refuse(at, `no record has a field '${text}'`, didYouMean(text, labels.keys()));
  return new Instance().type(record) as Shape;
}

function recordOf(context: Context, base: Expr, label: Name): Shape {
  const type = resolved(base.type);
  if (type.kind === "record") return type;
  if (type.kind === "hidden") refuse(label.at, `its module hides the fields of ${describeType(type)}`);
  if (type.kind !== "variable") refuse(label.at, `${describeType(type)} is no record, so it has no fields`);
  const record = recordWithLabel(context, label);
  expectType(base, record, "this");
  return record;
}

function fieldOf(record: Shape, { text, at }: Name): { index: number; type: Type } {
  const labels = present(record.labels);
  const index = labels.indexOf(text);
  if (index === -1) refuse(at, `${describeType(record)} has no field '${text}'`, didYouMean(text, labels));
  return { index, type: present(record.parts[index]) };
}

export function checkField(context: Context, { at, base, label }: OfKind<Expression, "field">): Expr {
  const record = checkExpression(context, base);
  const { index, type } = fieldOf(recordOf(context, record, label), label);
  return { kind: "item", at, type, index: fixedSize(index), operands: [record] };
}

function replaceField(context: Context, record: Expr, label: Name, value: Expression): Expr {
  const { index, type } = fieldOf(recordOf(context, record, label), label);
  const operands = [record, checkAs(context, value, type, `field '${label.text}'`)] as const;
  return built(context, { kind: "with", at: record.at, type: record.type, index, operands });
}

export function checkRecord(context: Context, { at, base, fields }: OfKind<Expression, "record">): Expr {
  refuseRepeats(fields.map(({ label }) => label));
  if (base !== undefined) {
    const start = checkExpression(context, base);
    return fields.reduce((record, { label, value }) => replaceField(context, record, label, value), start);
  }
  const type = recordWithLabel(context, present(fields[0]).label);
  const given = new Map<string, Expr>();
  for (const { label, value } of fields) {
    given.set(label.text, checkAs(context, value, fieldOf(type, label).type, `field '${label.text}'`));
  }
  const operands = present(type.labels).map(
    (label) => given.get(label) ?? refuse(at, `this record lacks the field '${label}'`),
  );
  return built(context, { kind: "compound", at, type, operands });
}

export function checkList(context: Context, list: OfKind<Expression, "tuple" | "vector" | "actions">): Expr {
  const { kind, at } = list;
  const operands = list.items.map((item) => checkExpression(context, item));
  if (kind === "tuple") {
    const parts = operands.map(({ type }) => type);
    return built(context, { kind: "compound", at, type: shapeOf("tuple", parts), operands });
  }
  const element =
    kind === "vector" ? freshType() : shapeOf("action", [shapeOf("any"), freshType(), freshType()]);
  for (const operand of operands) expectType(operand, element, "this item, like the first,");
  const type = vectorOf(element, fixedSize(operands.length));
  return built(context, { kind: "compound", at, type, operands });
}

export function checkComprehension(context: Context, syntax: OfKind<Expression, "comprehension">): Expr {
  const { inner, loop } = context.enterLoop(syntax.range);
  const body = checkExpression(inner, syntax.body);
  return built(context, {
    kind: "comprehension",
    at: syntax.at,
    type: vectorOf(body.type, loop.bound),
    loop,
    body,
  });
}

function checkBounds(index: Size, length: Size, at: Span): void {
  const { constant, terms } = settled(index);
  const [term] = terms;
  const described = () => `the vector's length is ${describeSize(length)}`;
  if (term?.kind === "index" && terms.length === 1 && constant === 0) {
    const bound = present(term.definition);
    if (unifySizes(bound, length)) return;
    refuse(at, `'${term.name}' runs up to ${describeSize(bound)}, but ${described()}`);
  }
  const position = knownValue(index) ?? refuse(at, "an index must be a number, or the index of a loop");
  if (position < (knownValue(length) ?? settled(length).constant)) return;
  refuse(at, `index ${position} may be out of range: ${described()}`);
}

export function checkIndex(context: Context, syntax: OfKind<Expression, "index">): Expr {
  const [type, length] = [freshType(), freshSize()];
  const vector = checkAs(context, syntax.base, vectorOf(type, length), "what is indexed");
  const index = context.size(syntax.index);
  checkBounds(index, length, syntax.index.at);
  return { kind: "item", at: syntax.at, type, index, operands: [vector] };
}
