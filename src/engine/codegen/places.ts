import { impossible } from "../../base/invariant.js";
import type { Span } from "../../base/source.js";
import { isRecord, isScalar, isSigned, widthOf, type Type } from "../../ir/types.js";
import { fieldsOf, partsOf, representationOf, slotCount, WORD_BITS, type Part } from "../layout.js";
import type { Generator } from "./generator.js";
import { condition, type Value } from "./values.js";

/** Past this many slots, one call beats a line for each. */
const UNROLL_SLOTS = 48;

/** Where a value is stored. */
export interface Place {
  readonly type: Type;
  readonly offset: number;
  /** A name that holds a number to add to `offset`, when the place is known only at run time. */
  readonly base?: string;
  /** The union of which this is a member. */
  readonly union?: Place;
  /** The header in which this lies. */
  readonly header?: Place;
}

/** The result of an expression: a scalar as a value, anything else where it lies. */
export type Operand = Value | Place;

export function isValue(operand: Operand): operand is Value {
  return "code" in operand;
}

export function slotOf(place: Place, extra = 0): string {
  const offset = place.offset + extra;
  return place.base === undefined ? `${offset}` : `(${place.base} + ${offset})`;
}

/** The word in a place's first slot: a header's validity, a stack's next index or a varbit's width. */
export function leadingWord(place: Place, array = "words"): string {
  return `${array}[${place.base === undefined ? 2 * place.offset : `2 * ${slotOf(place)}`}]`;
}

export function varbitBits(place: Place): string {
  return `bigints[${slotOf(place, 1)}]`;
}

export function partOf(place: Place, part: Pick<Part, "type" | "offset">): Place {
  return {
    type: part.type,
    offset: place.offset + part.offset,
    base: place.base,
    union: place.type.kind === "union" ? place : undefined,
    header: place.type.kind === "header" ? place : place.header,
  };
}

export function fieldOf(place: Place, name: string): Place {
  const fields = isRecord(place.type) ? fieldsOf(place.type) : [];
  return partOf(place, fields.find((field) => field.name === name) ?? impossible(`no field '${name}'`));
}

export function partsAt(place: Place): Place[] {
  return partsOf(place.type).map((part) => partOf(place, part));
}

/** The scalars and varbits inside a place, in wire order. */
export function leavesAt(place: Place): Place[] {
  return isScalar(place.type) || place.type.kind === "varbit" ? [place] : partsAt(place).flatMap(leavesAt);
}

function cellOf(place: Place): string {
  const { type } = place;
  const representation = representationOf(type);
  if (representation !== "word") return `${representation}s[${slotOf(place)}]`;
  return leadingWord(place, widthOf(type) === WORD_BITS && !isSigned(type) ? "unsignedWords" : "words");
}

export function load(place: Place): Value {
  const { type } = place;
  if (!isScalar(type)) return impossible(`a ${type.kind} is no scalar`);
  return { code: type.kind === "bool" ? `(${cellOf(place)} !== 0)` : cellOf(place), type };
}

export function read(place: Place): Operand {
  return isScalar(place.type) ? load(place) : place;
}

/** The array elements that hold a place, in an order that depends only on its type. */
function cellsOf(place: Place): string[] {
  const { type } = place;
  if (isScalar(type)) return [cellOf(place)];
  if (type.kind === "varbit") return [leadingWord(place), varbitBits(place)];
  const inner = partsAt(place).flatMap(cellsOf);
  return type.kind === "header" || type.kind === "stack" ? [leadingWord(place), ...inner] : inner;
}

function holdsBigints(type: Type): boolean {
  if (isRecord(type)) return type.fields.some((field) => holdsBigints(field.type));
  if (type.kind === "stack") return holdsBigints(type.element);
  return type.kind === "varbit" || representationOf(type) === "bigint";
}

/** The BigInt cells of a large place, or undefined if they are too many to name one by one. */
function fewBigintCells(place: Place): string[] | undefined {
  if (!holdsBigints(place.type)) return [];
  if (slotCount(place.type) > UNROLL_SLOTS ** 2) return undefined;
  const cells = cellsOf(place).filter((cell) => cell.startsWith("bigints"));
  return cells.length > UNROLL_SLOTS ? undefined : cells;
}

/** Sets everything in a place to zero, which also makes its headers invalid. */
export function clear(gen: Generator, place: Place): void {
  const count = slotCount(place.type);
  if (gen.watchesHazards) gen.code.line(`unset.fill(0, ${slotOf(place)}, ${slotOf(place, count)});`);
  const cells = count <= UNROLL_SLOTS ? cellsOf(place) : fewBigintCells(place);
  if (cells === undefined) return gen.code.line(`memory.clear(${slotOf(place)}, ${count});`);
  if (count > UNROLL_SLOTS) gen.code.line(`doubles.fill(0, ${slotOf(place)}, ${slotOf(place, count)});`);
  for (const cell of cells) gen.code.line(`${cell} = ${cell.startsWith("bigints") ? "0n" : "0"};`);
}

function copy(gen: Generator, target: Place, source: Place): void {
  const count = slotCount(target.type);
  const cellsIn = count <= UNROLL_SLOTS ? cellsOf : fewBigintCells;
  const [to, from] = [cellsIn(target), cellsIn(source)];
  if (to === undefined || from === undefined || (gen.watchesHazards && count > UNROLL_SLOTS)) {
    return gen.code.line(`memory.move(${slotOf(target)}, ${slotOf(source)}, ${count});`);
  }
  if (count > UNROLL_SLOTS) {
    gen.code.line(`doubles.copyWithin(${slotOf(target)}, ${slotOf(source)}, ${slotOf(source, count)});`);
  }
  for (let slot = 0; gen.watchesHazards && slot < count; slot++) {
    gen.code.line(`unset[${slotOf(target, slot)}] = unset[${slotOf(source, slot)}];`);
  }
  to.forEach((cell, index) => gen.code.line(`${cell} = ${from[index]};`));
}

/** Overwrites a place, and nothing else: the rules of unions are the caller's concern. */
export function store(gen: Generator, place: Place, operand: Operand): void {
  if (!isValue(operand)) return copy(gen, place, operand);
  if (gen.watchesHazards) gen.code.line(`unset[${slotOf(place)}] = 0;`);
  gen.code.line(
    `${cellOf(place)} = ${operand.type.kind === "bool" ? `${operand.code} ? 1 : 0` : operand.code};`,
  );
}

/** The value as it is now, whatever is stored later. */
export function holdValue(gen: Generator, value: Value): Value {
  return value.constant === undefined ? { code: gen.code.temporary(value.code), type: value.type } : value;
}

export function hold(gen: Generator, operand: Operand, span: Span): Operand {
  if (isValue(operand)) return holdValue(gen, operand);
  const copied = gen.allocate(operand.type, span);
  copy(gen, copied, operand);
  // A hash must still be able to tell that the field's header is invalid.
  return { ...copied, header: operand.header };
}

export function isValid(place: Place): Value {
  if (place.type.kind === "header") return condition(`(${leadingWord(place)} !== 0)`);
  const members = partsAt(place).map((member) => isValid(member).code);
  return condition(`(${["false", ...members].join(" || ")})`);
}

/** Two invalid headers are equal, whatever their fields hold. */
export function areEqual(left: Place, right: Place): string {
  const { type } = left;
  if (isScalar(type)) return `${load(left).code} === ${load(right).code}`;
  const sameLeadingWord = `${leadingWord(left)} === ${leadingWord(right)}`;
  if (type.kind === "varbit") return `(${sameLeadingWord} && ${varbitBits(left)} === ${varbitBits(right)})`;
  const sameParts = partsOf(type).map((part) => areEqual(partOf(left, part), partOf(right, part)));
  const allSame = `(${["true", ...sameParts].join(" && ")})`;
  return type.kind === "header" ? `(${sameLeadingWord} && (!${isValid(left).code} || ${allSame}))` : allSame;
}
