import { refuse } from "../../base/diagnostics.js";
import type { Span } from "../../base/source.js";
import type { Expression } from "../../ir/expressions.js";
import { bits, isScalar, widthOf, type Type } from "../../ir/types.js";
import { BitBuffer } from "../runtime/bit-buffer.js";
import { evaluate, inOrder } from "./expressions.js";
import type { Generator } from "./generator.js";
import { locate, scalarType } from "./locations.js";
import { watchRead } from "./observe.js";
import { binary, slice } from "./operators.js";
import {
  holdValue,
  isValid,
  isValue,
  leadingWord,
  leavesAt,
  load,
  store,
  varbitBits,
  type Operand,
  type Place,
} from "./places.js";
import { asBigint, convert, literal, unsigned, type Value } from "./values.js";
import { totalWidth, writeScalars } from "./wire.js";

/** The expressions in a list, with inner lists opened. */
export function flatten(list: Expression): Expression[] {
  return list.kind === "aggregate" ? list.values.flatMap(flatten) : [list];
}

/** Evaluates a list to its scalars and varbits. Those that lie somewhere are given as their places. */
export function evaluateList(gen: Generator, items: readonly Expression[], span: Span): Operand[] {
  const steps = items.flatMap(flatten).map((item) => () => {
    if (item.kind !== "field" && item.kind !== "variable") return evaluate(gen, item);
    const place = locate(gen, item);
    watchRead(gen, place, item.span);
    return place;
  });
  return inOrder(gen, steps, span).flatMap((operand): Operand[] =>
    isValue(operand) ? [operand] : leavesAt(operand),
  );
}

export function valueOf(leaf: Operand): Value {
  return isValue(leaf) ? leaf : load(leaf);
}

interface Run {
  /** Holds if the header of these leaves is valid. */
  readonly guard: string;
  readonly leaves: Operand[];
}

function groupByHeader(leaves: readonly Operand[]): Run[] {
  const runs: Run[] = [];
  for (const leaf of leaves) {
    const guard = !isValue(leaf) && leaf.header ? isValid(leaf.header).code : "true";
    const last = runs.at(-1);
    if (last?.guard === guard) last.leaves.push(leaf);
    else runs.push({ guard, leaves: [leaf] });
  }
  return runs;
}

function appendAtAnyBit(gen: Generator, buffer: string, leaves: readonly Operand[]): void {
  for (const leaf of leaves) {
    if (isValue(leaf) || isScalar(leaf.type)) {
      gen.code.line(`${buffer}.append(${asBigint(unsigned(valueOf(leaf)))}, ${widthOf(leaf.type)});`);
    } else {
      gen.code.line(`${buffer}.append(${varbitBits(leaf)}, ${leadingWord(leaf)});`);
    }
  }
}

function appendRun(gen: Generator, buffer: string, leaves: readonly Operand[], startsAtByte: boolean): void {
  if (!leaves.every((leaf) => isScalar(leaf.type))) return appendAtAnyBit(gen, buffer, leaves);
  const values = leaves.map(valueOf);
  const appendAtByte = () => {
    const start = gen.code.temporary(`${buffer}.extend(${totalWidth(values)}) >> 3`);
    writeScalars(gen, { array: gen.code.temporary(`${buffer}.bytes`), start }, values);
  };
  if (startsAtByte) return appendAtByte();
  gen.code.block(`if (${buffer}.length % 8 === 0)`, appendAtByte);
  gen.code.block("else", () => appendAtAnyBit(gen, buffer, leaves));
}

/**
 * Puts leaves in a row in a `BitBuffer`, and gives its name. As in BMv2, the fields of an invalid header are
 * left out.
 */
export function serialize(gen: Generator, leaves: readonly Operand[]): string {
  const buffer = gen.link(() => new BitBuffer(), BitBuffer);
  gen.code.line(`${buffer}.length = 0;`);
  let startsAtByte = true;
  for (const run of groupByHeader(leaves)) {
    gen.code.block(`if (${run.guard})`, () => appendRun(gen, buffer, run.leaves, startsAtByte));
    startsAtByte &&= run.leaves.reduce((sum, leaf) => sum + widthOf(leaf.type), 0) % 8 === 0;
  }
  return buffer;
}

/** A number has no room for the length of a varbit. */
function packedLeavesAt(place: Place, span: Span): Place[] {
  const leaves = leavesAt(place);
  if (leaves.some(({ type }) => type.kind === "varbit")) {
    refuse(span, "a varbit cannot be kept in a register or in a table's entry");
  }
  return leaves;
}

/** A value's scalars in a row as one unsigned number, the first one highest. */
export function pack(operand: Operand, span: Span): Value {
  const values = isValue(operand) ? [operand] : packedLeavesAt(operand, span).map(load);
  const [first = literal(0n, bits(0)), ...rest] = values.map(unsigned);
  return rest.reduce((high, low) => binary("++", high, low), first);
}

/** The reverse of `pack`. */
export function unpack(gen: Generator, packed: Value, type: Type, span: Span): Operand {
  if (isScalar(type)) return convert(packed, type);
  const whole = holdValue(gen, packed);
  const place: Place = gen.allocate(type, span);
  let low = widthOf(type);
  for (const leaf of packedLeavesAt(place, span)) {
    const width = widthOf(leaf.type);
    low -= width;
    const pattern = slice(whole, literal(BigInt(low), bits(32)), bits(width));
    store(gen, leaf, convert(pattern, scalarType(leaf.type)));
    if (leaf.header) gen.code.line(`${leadingWord(leaf.header)} = 1;`);
  }
  return place;
}
