import { refuse } from "../../base/diagnostics.js";
import type { Span } from "../../base/source.js";
import type { Expression, ExpressionOf } from "../../ir/expressions.js";
import type { StatementOf } from "../../ir/statements.js";
import { bits as bitsType, isRecord, isScalar, widthOf, type Type } from "../../ir/types.js";
import { evaluateScalar } from "./expressions.js";
import { watchedBinary, watchInput } from "./feedback.js";
import type { Generator } from "./generator.js";
import { markValid } from "./headers.js";
import { cursorElement, locate } from "./locations.js";
import { traceHeader } from "./observe.js";
import { rejectIf } from "./parsers.js";
import {
  fieldOf,
  leadingWord,
  leavesAt,
  partsAt,
  read,
  store,
  varbitBits,
  type Operand,
  type Place,
} from "./places.js";
import { asNumber, literal } from "./values.js";
import { readScalar, type Bytes } from "./wire.js";

const COUNT = bitsType(32);

/** The switch works in bytes, as BMv2 does. */
export function requireWholeBytes(type: Type, span: Span): void {
  const width = widthOf(type);
  if (width % 8 === 0) return;
  const what = isRecord(type) ? `'${type.name}'` : "this value";
  refuse(span, `${what} has ${width} bits, which is no whole number of bytes`, "add a field as padding");
}

/** The input at the cursor, once it is known to hold `length` more bytes. */
function demand(gen: Generator, length: string, span: Span): Bytes {
  const bytes = { array: gen.code.temporary("frame.input"), start: gen.code.temporary("frame.cursor") };
  rejectIf(gen, `${bytes.start} + ${length} > ${bytes.array}.length`, "PacketTooShort", span);
  return bytes;
}

function markHeadersValid(gen: Generator, place: Place): void {
  if (place.type.kind === "header") markValid(gen, place);
  else for (const part of partsAt(place)) markHeadersValid(gen, part);
}

function readInto(gen: Generator, place: Place, input: Bytes, firstBit: number, varbitWidth = "0"): void {
  let bytes = input;
  let offset = firstBit;
  for (const leaf of leavesAt(place)) {
    if (isScalar(leaf.type)) {
      store(gen, leaf, readScalar(bytes, offset, leaf.type));
      offset += widthOf(leaf.type);
    } else {
      gen.code.line(`${leadingWord(leaf)} = ${varbitWidth};`);
      gen.code.line(
        `${varbitBits(leaf)} = readBits(${bytes.array}, 8 * ${bytes.start} + ${offset}, ${varbitWidth});`,
      );
      bytes = { ...bytes, start: gen.code.temporary(`${bytes.start} + ${varbitWidth} / 8`) };
    }
  }
  markHeadersValid(gen, place);
}

/** The target, and the stack whose `next` it is, or lies in. */
function locateExtracted(gen: Generator, target: Expression): { place: Place; stack?: Place } {
  if (target.kind === "field") {
    const { place, stack } = locateExtracted(gen, target.base);
    return { place: fieldOf(place, target.name), stack };
  }
  if (target.kind !== "next") return { place: locate(gen, target) };
  const stack = locate(gen, target.base);
  return { place: cursorElement(gen, stack, target), stack };
}

/** A number of bits that the program computed, and that has to be a number of bytes. */
function bitCount(gen: Generator, expression: Expression, span: Span): string {
  const count = gen.code.temporary(asNumber(evaluateScalar(gen, expression)));
  rejectIf(gen, `${count} % 8 !== 0 || ${count} < 0`, "ParserInvalidArgument", span);
  return count;
}

export function extract(gen: Generator, { target, varbitWidth, span }: StatementOf<"extract">): void {
  requireWholeBytes(target.type, span);
  const { place, stack } = locateExtracted(gen, target);
  const variableBits = varbitWidth && bitCount(gen, varbitWidth, span);
  const fixedBytes = widthOf(target.type) / 8;
  const length = variableBits === undefined ? `${fixedBytes}` : `${fixedBytes} + ${variableBits} / 8`;
  const bytes = demand(gen, length, span);
  for (const { type } of leavesAt(place)) {
    if (type.kind !== "varbit") continue;
    const widths = [
      { code: variableBits ?? "0", type: COUNT },
      literal(BigInt(type.maxWidth), COUNT),
    ] as const;
    rejectIf(gen, watchedBinary(gen, ">", widths, span).code, "HeaderTooShort", span);
  }
  readInto(gen, place, bytes, 0, variableBits);
  traceHeader(gen, "extract", place, span);
  watchInput(gen, "extract", target.type, { offset: `8 * ${bytes.start}`, width: `8 * (${length})` });
  gen.code.line(`frame.cursor = ${bytes.start} + ${length};`);
  if (stack !== undefined) gen.code.line(`${leadingWord(stack)}++;`);
}

export function advance(gen: Generator, { bits, span }: StatementOf<"advance">): void {
  const length = `${bitCount(gen, bits, span)} / 8`;
  gen.code.line(`frame.cursor = ${demand(gen, length, span).start} + ${length};`);
}

export function lookahead(gen: Generator, { type, offset, span }: ExpressionOf<"lookahead">): Operand {
  const bytes = demand(gen, `${Math.ceil((offset + widthOf(type)) / 8)}`, span);
  watchInput(gen, "lookahead", type, { offset: `8 * ${bytes.start} + ${offset}`, width: `${widthOf(type)}` });
  if (isScalar(type)) return readScalar(bytes, offset, type);
  const place = gen.allocate(type, span);
  readInto(gen, place, bytes, offset);
  return read(place);
}
