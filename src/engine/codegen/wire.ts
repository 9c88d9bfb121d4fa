import { bits, isSigned, widthOf, type ScalarType } from "../../ir/types.js";
import { representationOf, WORD_BITS } from "../layout.js";
import type { Generator } from "./generator.js";
import { convert, unsigned, wrapWord, type Value } from "./values.js";

// Moves scalars to and from bytes in network order. Bit offsets are fixed, so each byte gets its own expression.

/** A position in a byte array: both are names in generated code. */
export interface Bytes {
  readonly array: string;
  readonly start: string;
}

/** At most 32 bits, right-aligned in a number whose other low 32 bits are 0. */
export interface Word {
  readonly code: string;
  readonly width: number;
}

function shifted(code: string, leftBy: number): string {
  if (leftBy === 0) return code;
  return leftBy > 0 ? `${code} << ${leftBy}` : `${code} >>> ${-leftBy}`;
}

/** The result may come out negative at 32 bits. */
function readWord({ array, start }: Bytes, offset: number, width: number): string {
  const end = offset + width;
  const terms: string[] = [];
  for (let index = offset >> 3; index * 8 < end; index++) {
    const byte = `${array}[${start} + ${index}]`;
    const skipped = offset - index * 8;
    terms.push(shifted(skipped > 0 ? `(${byte} & ${0xff >> skipped})` : byte, end - (index + 1) * 8));
  }
  return width === 0 ? "0" : `(${terms.join(" | ")})`;
}

function readBigint(bytes: Bytes, offset: number, width: number): string {
  const chunks: string[] = [];
  for (let done = 0; done < width; done += 2 * WORD_BITS) {
    const lowWidth = Math.min(WORD_BITS, width - done);
    const highWidth = Math.min(WORD_BITS, width - done - lowWidth);
    const lowOffset = offset + width - done - lowWidth;
    const high = readWord(bytes, lowOffset - highWidth, highWidth);
    const chunk = `joinWords(${high}, ${readWord(bytes, lowOffset, lowWidth)})`;
    chunks.push(done === 0 ? chunk : `${chunk} << ${done}n`);
  }
  return `(${chunks.join(" | ")})`;
}

export function readScalar(bytes: Bytes, offset: number, type: ScalarType): Value {
  const width = widthOf(type);
  const pattern = bits(width);
  switch (representationOf(type)) {
    case "word": {
      const code = readWord(bytes, offset, width);
      return width === WORD_BITS || isSigned(type)
        ? wrapWord(code, type)
        : convert({ code, type: pattern }, type);
    }
    case "double": {
      const high = readWord(bytes, offset, width - WORD_BITS);
      const low = readWord(bytes, offset + width - WORD_BITS, WORD_BITS);
      return convert({ code: `(${high} * ${2 ** WORD_BITS} + (${low} >>> 0))`, type: pattern }, type);
    }
    case "bigint":
      return convert({ code: readBigint(bytes, offset, width), type: pattern }, type);
  }
}

/** A value's bit pattern in words, the most significant first. Only that one can be short. */
export function wordsOf(gen: Generator, value: Value): Word[] {
  const width = widthOf(value.type);
  const whole = gen.code.temporary(unsigned(value).code);
  const representation = representationOf(value.type);
  if (representation === "word") return [{ code: whole, width }];

  const words: Word[] = [];
  for (let done = 0; done < width; done += WORD_BITS) {
    let code = `(${whole} / ${2 ** done}) | 0`;
    if (representation === "bigint") {
      const rest = done === 0 ? whole : `${whole} >> ${done}n`;
      code = done % (2 * WORD_BITS) === 0 ? `firstWord(${rest})` : "secondWord()";
    }
    words.unshift({ code: gen.code.temporary(code), width: Math.min(WORD_BITS, width - done) });
  }
  return words;
}

/**
 * Cuts values in a row, from bit `offset` on, into units of `unitBits`. Each unit is in the low bits of an
 * expression, where bits that no value fills are 0.
 */
export function unitsOf(gen: Generator, values: readonly Value[], unitBits: number, offset = 0): string[] {
  const termsByUnit: string[][] = [];
  let position = offset;
  for (const word of values.flatMap((value) => wordsOf(gen, value))) {
    const end = position + word.width;
    for (let index = Math.floor(position / unitBits); word.width > 0 && index * unitBits < end; index++) {
      (termsByUnit[index] ??= []).push(shifted(word.code, (index + 1) * unitBits - end));
    }
    position = end;
  }
  return termsByUnit.map((terms) => terms.join(" | "));
}

/** Writes values in a row, from bit `offset` of the first byte. Other bits of the bytes that it touches become 0. */
export function writeScalars(gen: Generator, bytes: Bytes, values: readonly Value[], offset = 0): void {
  unitsOf(gen, values, 8, offset).forEach((byte, index) => {
    gen.code.line(`${bytes.array}[${bytes.start} + ${index}] = ${byte};`);
  });
}

export function totalWidth(values: readonly Value[]): number {
  return values.reduce((sum, value) => sum + widthOf(value.type), 0);
}
