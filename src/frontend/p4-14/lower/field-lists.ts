import { refuse } from "../../../base/diagnostics.js";
import type { Span } from "../../../base/source.js";
import type { Expression } from "../../../ir/expressions.js";
import type { Statement } from "../../../ir/statements.js";
import type * as ast from "../syntax/ast.js";
import { callExtern, text, truth, tuple } from "../../shared/build.js";
import { asBits, lowerCondition, lowerValue } from "./expressions.js";
import { refuseEvenIfUnused } from "./problems.js";
import { elementOf, resolveField, resolveInstance, resolveTarget, sizeOf } from "./references.js";
import { countExpansion, type Scope } from "./scope.js";
import type { Field, Instance } from "./storage.js";

// Lists of fields, and the hashes and checksums that are calculated from them.

const ALGORITHMS = [
  "crc16",
  "crc16_custom",
  "crc32",
  "crc32_custom",
  "csum16",
  "xor16",
  "identity",
  "random",
];

/** A field or a constant. */
export interface Item {
  readonly value: Expression;
  readonly field?: Field;
}

export interface Expanded {
  readonly items: readonly Item[];
  readonly withPayload: boolean;
}

function itemsOf(scope: Scope, instance: Instance, span: Span): Item[] {
  if (instance.kind !== "stack")
    return scope.storage.fieldsOf(instance, span).map((field) => ({ value: field.place, field }));
  const elements = Array.from({ length: sizeOf(instance) }, (_, index) => elementOf(instance, index));
  return elements.flatMap((element) => itemsOf(scope, element, span));
}

function lowerEntry(scope: Scope, entry: ast.Expression): Item[] {
  if (entry.kind === "name" || entry.kind === "element")
    return itemsOf(scope, resolveInstance(scope, entry), entry.span);
  if (entry.kind !== "field") return [{ value: asBits(lowerValue(scope, entry)) }];
  const field = resolveField(scope, entry);
  return [{ value: field.place, field }];
}

/** The lists in a row, with the headers and lists in them opened. */
export function expand(outer: Scope, lists: readonly ast.FieldList[]): Expanded {
  // A list means the same wherever it is used.
  const scope = { ...outer, values: undefined, args: undefined };
  const items: Item[] = [];
  let withPayload = false;
  const open = (list: ast.FieldList, path: readonly ast.FieldList[]) => {
    for (const entry of list.entries) {
      countExpansion(scope, entry.span);
      const name = entry.kind === "name" && !scope.storage.find(entry.text, entry.span) ? entry.text : "";
      const inner = scope.names.find("field list", name);
      if (inner && path.includes(inner))
        refuseEvenIfUnused(entry.span, `the field list '${name}' contains itself`);
      if (inner) open(inner, [...path, inner]);
      else if (name === "payload") withPayload = true;
      else items.push(...lowerEntry(scope, entry));
    }
  };
  for (const list of lists) open(list, [list]);
  return { items, withPayload };
}

export function inputsOf(scope: Scope, { inputs }: ast.Calculation): Expanded {
  return expand(
    scope,
    inputs.map((name) => scope.names.get("field list", name, refuseEvenIfUnused)),
  );
}

export function algorithmOf({ algorithm }: ast.Calculation): string {
  const name = algorithm.text === "csum16_udp" ? "csum16" : algorithm.text;
  if (ALGORITHMS.includes(name)) return name;
  return refuse(
    algorithm.span,
    `there is no hash algorithm '${name}'`,
    `these are: ${ALGORITHMS.join(", ")}`,
  );
}

/** The arguments of an extern that say what to hash, and how. */
export function lowerCalculation(scope: Scope, calculation: ast.Calculation, span: Span) {
  const { items, withPayload } = inputsOf(scope, calculation);
  const data = tuple(
    items.map(({ value }) => value),
    span,
  );
  return { args: { data, algo: text(algorithmOf(calculation), span) }, withPayload };
}

export function lowerChecksums(
  scope: Scope,
  fields: readonly ast.CalculatedField[],
  purpose: "verify" | "update",
): Statement[] {
  const uses = fields.flatMap(({ field, uses }) => uses.map((use) => ({ ...use, field })));
  const chosen = uses.filter((use) => use.purpose === purpose);
  return scope.problems.each(chosen, (use) => {
    const { span } = use.calculation;
    const checksum = resolveTarget(scope, use.field).place;
    const condition = use.condition ? lowerCondition(scope, use.condition) : truth(true, span);
    const calculation = scope.names.get("field list calculation", use.calculation);
    const { args, withPayload } = lowerCalculation(scope, calculation, span);
    const extern = `${purpose}_checksum${withPayload ? "_with_payload" : ""}`;
    return [callExtern(extern, { condition, checksum, ...args }, span)];
  });
}
