import { impossible, present } from "../base/invariant.js";
import type { Variable } from "../ir/expressions.js";
import { isRecord, type RecordType, type StackType, type Type } from "../ir/types.js";

// Every value lives in numbered slots. A scalar takes one. A header starts with its validity, a stack with its
// next index, and a varbit is its width followed by its bits.

/** How a scalar is held in JavaScript: always as its numeric value, negative only if its type is signed. */
export type Representation = "word" | "double" | "bigint";

export const WORD_BITS = 32;
export const DOUBLE_BITS = 53;

export function representationOf(type: Type): Representation {
  if (type.kind !== "bits" || type.width <= WORD_BITS) return "word";
  return type.width <= DOUBLE_BITS ? "double" : "bigint";
}

export interface SlotRange {
  readonly start: number;
  readonly count: number;
}

/** A part of a value, with its distance in slots from the start of the whole. */
export interface Part {
  readonly name: string;
  readonly type: Type;
  readonly offset: number;
}

const recordLayouts = new WeakMap<RecordType, { fields: readonly Part[]; count: number }>();

function layoutOfRecord(type: RecordType): { fields: readonly Part[]; count: number } {
  let layout = recordLayouts.get(type);
  if (layout === undefined) {
    const fields: Part[] = [];
    let count = type.kind === "header" ? 1 : 0;
    for (const field of type.fields) {
      fields.push({ name: field.name, type: field.type, offset: count });
      count += slotCount(field.type);
    }
    layout = { fields, count };
    recordLayouts.set(type, layout);
  }
  return layout;
}

export function slotCount(type: Type): number {
  if (isRecord(type)) return layoutOfRecord(type).count;
  if (type.kind === "stack") return 1 + type.size * slotCount(type.element);
  return type.kind === "varbit" ? 2 : 1;
}

export function fieldsOf(type: RecordType): readonly Part[] {
  return layoutOfRecord(type).fields;
}

export function elementOffset(type: StackType, index: number): number {
  return 1 + index * slotCount(type.element);
}

/** The fields of a record or the elements of a stack. An element is named like "[2]". */
export function partsOf(type: Type): readonly Part[] {
  if (isRecord(type)) return fieldsOf(type);
  if (type.kind !== "stack") return [];
  return Array.from({ length: type.size }, (_, index) => ({
    name: `[${index}]`,
    type: type.element,
    offset: elementOffset(type, index),
  }));
}

export function joinName(whole: string, part: string): string {
  return whole === "" || part.startsWith("[") ? whole + part : `${whole}.${part}`;
}

/** The scalars and varbits inside a value, in wire order, with their paths. */
export function leavesOf(type: Type, name = "", offset = 0): Part[] {
  if (!isRecord(type) && type.kind !== "stack") return [{ name, type, offset }];
  return partsOf(type).flatMap((part) =>
    leavesOf(part.type, joinName(name, part.name), offset + part.offset),
  );
}

/** Gives out slots, and remembers whose they are. */
export class Layout {
  size = 0;
  private readonly owners: { readonly variable: Pick<Variable, "name" | "type">; readonly start: number }[] =
    [];

  allocate(variable: Pick<Variable, "name" | "type">): number {
    const start = this.size;
    this.size += slotCount(variable.type);
    this.owners.push({ variable, start });
    return start;
  }

  /** Which of the first `count` slots hold a BigInt. */
  bigintSlots(count: number): number[] {
    return this.owners
      .filter(({ start }) => start < count)
      .flatMap(({ variable, start }) => leavesOf(variable.type, "", start))
      .filter(({ type }) => type.kind === "varbit" || representationOf(type) === "bigint")
      .map(({ type, offset }) => (type.kind === "varbit" ? offset + 1 : offset));
  }

  /** The path to the value of a given kind that starts at a slot: its variable's name, then fields and indexes. */
  pathTo(slot: number, kind: Type["kind"]): string[] {
    const owner = present(this.owners.findLast(({ start }) => start <= slot));
    const path = [owner.variable.name];
    let { type } = owner.variable;
    let rest = slot - owner.start;
    while (rest !== 0 || type.kind !== kind) {
      const part =
        partsOf(type).findLast(({ offset }) => offset <= rest) ?? impossible("no value starts there");
      path.push(part.name);
      type = part.type;
      rest -= part.offset;
    }
    return path;
  }

  /** That path as one name, unless it lies in a temporary. */
  nameOf(slot: number, kind: Type["kind"]): string | undefined {
    const path = this.pathTo(slot, kind);
    return path[0] === "" ? undefined : path.reduce(joinName);
  }
}
