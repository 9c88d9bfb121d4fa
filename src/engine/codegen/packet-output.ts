import { refuse } from "../../base/diagnostics.js";
import type { Span } from "../../base/source.js";
import type { StatementOf } from "../../ir/statements.js";
import { isScalar, widthOf } from "../../ir/types.js";
import type { Generator } from "./generator.js";
import { elementAt, locate } from "./locations.js";
import { traceHeader, watchRead } from "./observe.js";
import { requireWholeBytes } from "./packet-input.js";
import { isValid, leadingWord, leavesAt, load, partsAt, varbitBits, type Place } from "./places.js";
import { totalWidth, writeScalars } from "./wire.js";

function emitFields(gen: Generator, place: Place, span: Span): void {
  requireWholeBytes(place.type, span);
  const leaves = leavesAt(place);
  const varbit = leaves.find((leaf) => !isScalar(leaf.type));
  const variableBytes = varbit === undefined ? "0" : gen.code.temporary(`${leadingWord(varbit)} / 8`);
  const length = `${widthOf(place.type) / 8} + ${variableBytes}`;
  const start = gen.code.temporary(`frame.reserve(${length}, ${gen.share(span)})`);
  if (varbit === undefined) return writeScalars(gen, { array: "output", start }, leaves.map(load));

  // The fields behind the varbit go first, since they may share a byte with those before it.
  const before = leaves.slice(0, leaves.indexOf(varbit)).map(load);
  const after = leaves.slice(leaves.indexOf(varbit) + 1).map(load);
  const offset = totalWidth(before);
  const moved = gen.code.temporary(`${start} + ${variableBytes}`);
  writeScalars(gen, { array: "output", start: moved }, after, offset);
  const shared = `output[${moved} + ${offset >> 3}]`;
  const sharedBits = offset % 8 === 0 ? undefined : gen.code.temporary(shared);
  writeScalars(gen, { array: "output", start }, before);
  if (sharedBits !== undefined)
    gen.code.line(`${shared} = ${sharedBits} | (${variableBytes} === 0 ? ${shared} : 0);`);
  gen.code.line(
    `writeBits(output, 8 * ${start} + ${offset}, ${leadingWord(varbit)}, ${varbitBits(varbit)});`,
  );
}

function emitHeader(gen: Generator, header: Place, span: Span): void {
  const write = () => {
    watchRead(gen, header, span);
    emitFields(gen, header, span);
    traceHeader(gen, "emit", header, span);
  };
  gen.code.block(`if (${isValid(header).code})`, () => {
    // A function for each header keeps a large deparser small enough for V8 to optimise.
    if (header.base === undefined) gen.code.line(`${gen.define({}, write).name}();`);
    else write();
  });
}

function emitPlace(gen: Generator, place: Place, span: Span): void {
  const { type } = place;
  if (type.kind === "header") {
    emitHeader(gen, place, span);
  } else if (type.kind === "stack") {
    const index = gen.code.name("index");
    gen.code.block(`for (let ${index} = 0; ${index} < ${type.size}; ${index}++)`, () => {
      emitPlace(gen, elementAt(gen, place, index), span);
    });
  } else if (type.kind === "struct" || type.kind === "union") {
    for (const part of partsAt(place)) emitPlace(gen, part, span);
  } else {
    refuse(span, "only headers can be emitted, and this holds a value that lies in no header");
  }
}

export function emit(gen: Generator, { value, span }: StatementOf<"emit">): void {
  emitPlace(gen, locate(gen, value), span);
}
