// What of a program the control plane sees. As in p4c, what nothing uses is left out.
import { refuse } from "../../base/diagnostics.js";
import type { Expression } from "../../ir/expressions.js";
import type { Action, Named, Program, Table, ValueSet } from "../../ir/program.js";
import { isRecord, type Field, type RecordType, type Type } from "../../ir/types.js";
import { walk } from "../../ir/walk.js";
import { fieldName, stringAnnotation } from "./annotations.js";

export interface DigestSpec extends Named {
  readonly type: Type;
}

export interface ControllerHeader extends Named {
  /** "packet_in" or "packet_out". */
  readonly purpose: string;
  /** With those of nested structs in their place. */
  readonly fields: readonly Field[];
}

export interface Inventory {
  readonly tables: readonly Table[];
  readonly actions: readonly Action[];
  readonly valueSets: readonly ValueSet[];
  readonly digests: readonly DigestSpec[];
  readonly controllerHeaders: readonly ControllerHeader[];
}

function uniqueByName<Item extends Named>(items: Iterable<Item>): Item[] {
  const byName = new Map<string, Item>();
  for (const item of items) if (!byName.has(item.name)) byName.set(item.name, item);
  return [...byName.values()];
}

/** The scalars of a header, with dotted names where it holds structs. */
export function flatFields(type: RecordType): Field[] {
  return type.fields.flatMap((field) => {
    if (!isRecord(field.type)) return [{ ...field, name: fieldName(field) }];
    return flatFields(field.type).map((inner) => ({
      ...inner,
      name: `${field.name}.${inner.name}`,
      annotations: [...inner.annotations, ...field.annotations],
    }));
  });
}

function controllerHeadersOf({ controllerHeaders = [], span }: Program): ControllerHeader[] {
  return controllerHeaders.filter(isRecord).map((type) => {
    const { annotations } = type;
    const purpose =
      stringAnnotation(annotations, "controller_header") ??
      refuse(
        annotations[0]?.span,
        "'@controller_header' takes one string",
        'write "packet_in" or "packet_out"',
      );
    return { name: fieldName(type), annotations, span, purpose, fields: flatFields(type) };
  });
}

/** A digest of v1model is a call, and is named after the type that it sends. */
function digestOfCall(call: Expression): DigestSpec[] {
  if (call.kind !== "externCall" || call.instance !== undefined || call.name !== "digest") return [];
  const type = call.args.find(({ name }) => name === "data")?.value.type;
  if (type === undefined) return [];
  const name = isRecord(type) && type.name !== "" ? type.name : "digest";
  return [{ name, annotations: [], span: call.span, type }];
}

/**
 * p4c inlines an action that another one calls, so such a call does not make it visible. One that a
 * control calls is visible, but without parameters.
 */
function calledDirectly(calls: ReadonlyMap<Expression, Action>, actions: Iterable<Action>): Action[] {
  const direct = new Map(calls);
  walk(actions, { expression: (expression) => direct.delete(expression) });
  return [...direct.values()].map((action) => ({ ...action, data: [] }));
}

export function inventoryOf(program: Program): Inventory {
  const tables = new Set<Table>();
  const actions = new Set<Action>();
  const calls = new Map<Expression, Action>();
  const valueSets = new Set<ValueSet>();
  const digests: DigestSpec[] = [];
  walk(program.blocks.values(), {
    table: (table) => tables.add(table),
    procedure(procedure) {
      if (procedure.kind === "action") actions.add(procedure);
      if (procedure.kind !== "parser") return;
      for (const { match } of procedure.states.flatMap((state) => state.cases)) {
        for (const set of match) if (set.kind === "valueSet") valueSets.add(set.valueSet);
      }
    },
    expression(expression) {
      digests.push(...digestOfCall(expression));
      if (expression.kind === "call" && expression.callee.kind === "action") {
        calls.set(expression, expression.callee);
      }
    },
  });
  for (const instance of program.externs) {
    const [type] = instance.typeArguments;
    if (instance.typeName === "Digest" && type !== undefined) digests.push({ ...instance, type });
  }
  const listed = [...tables].flatMap((table) => table.actions.map(({ action }) => action));
  return {
    tables: [...tables],
    actions: uniqueByName([...listed, ...calledDirectly(calls, actions)]),
    valueSets: [...valueSets],
    digests: uniqueByName(digests),
    controllerHeaders: controllerHeadersOf(program),
  };
}
