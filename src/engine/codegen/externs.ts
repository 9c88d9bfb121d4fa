import { refuse } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import { locationOf, type Span } from "../../base/source.js";
import type { Expression } from "../../ir/expressions.js";
import type { ExternInstance, Named, Table } from "../../ir/program.js";
import { bits, isScalar, widthOf, type ScalarType, type Type } from "../../ir/types.js";
import { PacketFault } from "../datapath.js";
import type { Hasher } from "../hash/hasher.js";
import { DOUBLE_BITS, leavesOf, WORD_BITS } from "../layout.js";
import { evaluate, evaluateScalar } from "./expressions.js";
import { watchCell, watchHash, watchStore } from "./feedback.js";
import { evaluateList, pack, unpack, valueOf } from "./field-lists.js";
import type { ExternCall, Generator } from "./generator.js";
import { locateTarget, scalarType, writeTarget, type Target } from "./locations.js";
import { traceArgument, watchIndex } from "./observe.js";
import { binary } from "./operators.js";
import { holdValue, isValue, varbitBits, type Operand } from "./places.js";
import { asBigint, asNumber, convert, unsigned, wrapBigint, type Value } from "./values.js";
import { witnessCell } from "./witness.js";

// The pieces from which architectures build their externs. Arguments must be taken in their written order.

/** Such as "mark_to_drop", or "register.read" for a method. */
export function qualifiedName({ instance, name }: ExternCall): string {
  return instance ? `${instance.typeName}.${name}` : name;
}

export function findArgument(call: ExternCall, name: string): Expression | undefined {
  return call.args.find((argument) => argument.name === name)?.value;
}

export function argument(call: ExternCall, name: string): Expression {
  return present(findArgument(call, name), `'${call.name}' has no argument '${name}'`);
}

function requireNumber(call: ExternCall, name: string): Expression {
  const expression = argument(call, name);
  if (!isScalar(expression.type)) refuse(expression.span, `'${name}' of '${call.name}' must be a number`);
  return expression;
}

export function scalarArgument(gen: Generator, call: ExternCall, name: string): Value {
  const value = holdValue(gen, evaluateScalar(gen, requireNumber(call, name)));
  traceArgument(gen, name, value);
  return value;
}

/** Locates an argument that is to be given a number. */
export function resultArgument(gen: Generator, call: ExternCall, name: string): Target {
  return locateTarget(gen, requireNumber(call, name));
}

export function indexArgument(gen: Generator, call: ExternCall, name = "index"): string {
  const index = gen.code.temporary(asNumber(unsigned(scalarArgument(gen, call, name))));
  const { counters, meters, registers } = gen.schema.resources;
  const isCalled = (spec: Named) => spec.name === call.instance?.name;
  const array = registers.find(isCalled) ?? [...counters, ...meters].find(isCalled)?.extent;
  if (array && "size" in array)
    watchIndex(gen, index, array.size, () => present(call.instance).name, call.span);
  const register = registers.find(isCalled);
  const stored = register ?? counters.find(isCalled);
  if (stored === undefined) return index;
  const cells = { kind: register ? "register" : "counter", name: stored.name } as const;
  watchCell(gen, cells, index);
  witnessCell(gen, cells, index);
  return index;
}

/** Stores a number, cut to the width of the target. */
export function writeResult(gen: Generator, target: Target, value: Value): void {
  writeTarget(gen, target, convert(value, scalarType(target.type)));
}

/** The name of the counter, meter or register array on which a method is called. */
export function linkArray(
  gen: Generator,
  kind: "counter" | "meter" | "register",
  instance?: ExternInstance,
): string {
  const { name } = present(instance);
  return gen.link(({ state }) => state[kind](name), instance);
}

/** The direct counter and meter of the entry that a lookup gave, or after a miss those of the default. */
export function directCellsOf(gen: Generator, table: Table, entry: string): string {
  return `(${entry} ?? ${gen.link(({ state }) => state.table(table.name).defaultCells)})`;
}

export function linkClock(gen: Generator): string {
  return gen.link(({ state }) => state.clock, "clock");
}

export function readRegister(
  gen: Generator,
  register: string,
  index: string,
  type: Type,
  span: Span,
): Operand {
  const pattern = bits(widthOf(type));
  const method = pattern.width <= DOUBLE_BITS ? "read" : "readWide";
  return unpack(
    gen,
    { code: gen.code.temporary(`${register}.${method}(${index})`), type: pattern },
    type,
    span,
  );
}

export function writeRegister(gen: Generator, register: string, index: string, value: Expression): void {
  const method = widthOf(value.type) <= DOUBLE_BITS ? "write" : "writeWide";
  const packed = holdValue(gen, pack(evaluate(gen, value), value.span));
  traceArgument(gen, "value", packed);
  watchStore(gen, packed);
  gen.code.line(`${register}.${method}(${index}, ${packed.code});`);
}

/** Hashes a `BitBuffer`. `width` is that of the algorithm's result. */
export function hashOf(gen: Generator, hasher: string, width: Hasher["width"], buffer: string): Value {
  const method = width <= WORD_BITS ? "narrow" : "wide";
  const code = gen.code.temporary(`${hasher}.${method}(${buffer}.bytes, ${buffer}.byteLength)`);
  return { code, type: bits(width <= WORD_BITS ? width : 64) };
}

/** `base + hash % size`, in a type that holds it exactly. A size of 0 gives `base`. */
export function intoRange(gen: Generator, hash: Value, base: Value, size: Value): Value {
  watchHash(gen, hash);
  const widest = (...values: Value[]) => Math.max(...values.map((value) => widthOf(value.type)));
  const narrow = bits(widest(hash, size));
  const offset = binary("%", convert(hash, narrow), convert(unsigned(size), narrow));
  const sum = bits(widest(offset, base) + 1);
  return holdValue(gen, binary("+", convert(unsigned(base), sum), convert(offset, sum)));
}

export function randomBetween(gen: Generator, low: Value, high: Value, type: ScalarType): Value {
  const random = gen.link(({ state }) => state.random, "random");
  const drawn = gen.code.temporary(`${random}.between(${asBigint(low)}, ${asBigint(high)})`);
  return wrapBigint(drawn, type);
}

/** `assert` and `assume`. */
export function check(gen: Generator, call: ExternCall, kind: "assert" | "assume"): undefined {
  const fail = () => {
    throw new PacketFault(kind, `the condition of '${kind}' is false`, call.span);
  };
  gen.code.line(`if (!${scalarArgument(gen, call, "check").code}) ${gen.share(fail)}();`);
}

/** Gives the listener a message in which each `{}` is the next value, in decimal. */
export function logMessage(
  gen: Generator,
  format: string,
  data: Expression | undefined,
  span: Span,
): undefined {
  const values = evaluateList(gen, data ? [data] : [], span).map(numberOf);
  const at = locationOf(span);
  const log = gen.link(({ listener }) => (numbers: bigint[]) => {
    listener.log(
      format.replace(/\{\}/g, (gap) => String(numbers.shift() ?? gap)),
      at,
    );
  });
  gen.code.line(`${log}([${values.join(", ")}]);`);
}

function numberOf(leaf: Operand): string {
  return !isValue(leaf) && leaf.type.kind === "varbit" ? varbitBits(leaf) : asBigint(valueOf(leaf));
}

export function sendDigest(gen: Generator, name: string, data: Expression): undefined {
  const values = evaluateList(gen, [data], data.span).map(numberOf);
  const fields = leavesOf(data.type).map((leaf) => ({ name: leaf.name, width: widthOf(leaf.type) }));
  const send = gen.link(({ listener }) => (numbers: bigint[]) => {
    const filled = fields.map((field, index) => ({
      ...field,
      value: BigInt.asUintN(field.width, present(numbers[index])),
    }));
    listener.digest(name, filled);
  });
  gen.code.line(`${send}([${values.join(", ")}]);`);
}
