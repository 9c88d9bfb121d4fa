import { allOnes } from "../../base/bits.js";
import { present } from "../../base/invariant.js";
import type { Span } from "../../base/source.js";
import type { BinaryOperator } from "../../ir/expressions.js";
import type { Table, ValueSet } from "../../ir/program.js";
import { bits, isSigned, widthOf, type Type } from "../../ir/types.js";
import { representationOf } from "../layout.js";
import { Comparison, Lookup, OUTCOME, type CellArray, type Outcome } from "../runtime/probe.js";
import type { Generator } from "./generator.js";
import { binary } from "./operators.js";
import { asBigint, asNumber, condition, literal, unsigned, type Value } from "./values.js";

// The code that tells a `Probe` what a run does. Each function adds nothing when `feedback` is off.

const EQUALITIES: readonly BinaryOperator[] = ["==", "!="];
const ORDERINGS: readonly BinaryOperator[] = ["<", "<=", ">", ">="];

/** Gives the number of the first, among those of this program. */
function addFeatures(gen: Generator, count: number): number {
  return (gen.featureCount += count) - count;
}

/** A statement that marks a feature of its own. */
export function markFeature(gen: Generator): string {
  return gen.options.feedback ? `probe.mark(firstFeature + ${addFeatures(gen, 1)});` : "";
}

/** A test within an expression, each of whose ways is a feature. */
export function watchTest(gen: Generator, test: Value): Value {
  if (!gen.options.feedback || test.constant !== undefined) return test;
  return condition(`probe.test(firstFeature + ${addFeatures(gen, 2)}, ${test.code})`);
}

function possibleOutcomes(isOrdering: boolean, { type, constant }: Value): Outcome[] {
  if (!isOrdering) return [OUTCOME.equal, OUTCOME.less];
  const outcomes: Outcome[] = [OUTCOME.equal];
  if (isSigned(type) || constant !== 0n) outcomes.push(OUTCOME.less);
  if (constant !== allOnes(widthOf(type))) outcomes.push(OUTCOME.greater);
  return outcomes;
}

/** Like `binary`, for an operator whose result the program goes by. */
export function watchedBinary(
  gen: Generator,
  operator: BinaryOperator,
  [left, right]: readonly [Value, Value],
  span: Span,
): Value {
  const isOrdering = ORDERINGS.includes(operator);
  const isSettled = left.constant !== undefined && right.constant !== undefined;
  if (!gen.options.feedback || isSettled || !(isOrdering || EQUALITIES.includes(operator))) {
    return binary(operator, left, right);
  }
  const spec = { span, width: widthOf(left.type), isOrdering, outcomes: possibleOutcomes(isOrdering, right) };
  const first = addFeatures(gen, Comparison.FEATURES);
  const site = gen.link(
    ({ probe, firstFeature }) => new Comparison(present(probe), firstFeature + first, spec),
  );
  const code =
    representationOf(left.type) === "bigint"
      ? `${site}.wide(${left.code}, ${right.code})`
      : `${site}.narrow(${asNumber(left)}, ${asNumber(right)})`;
  const type = bits(32, true);
  return binary(operator, { code, type }, literal(0n, type));
}

function record(gen: Generator, fields: string): void {
  gen.code.line(`if (probe.events !== undefined) probe.record({ ${fields} });`);
}

function patternsOf(keys: readonly Value[]): string {
  return `[${keys.map((key) => asBigint(unsigned(key))).join(", ")}]`;
}

export function watchLookup(
  gen: Generator,
  table: Table,
  keys: readonly Value[],
  found: { readonly entry: string; readonly actionIndex: string },
): void {
  if (!gen.options.feedback) return;
  const first = addFeatures(gen, Lookup.featuresOf(table));
  const site = gen.link(({ probe, firstFeature }) => new Lookup(present(probe), firstFeature + first, table));
  gen.code.line(`${site}.note(${found.entry}, ${found.actionIndex});`);
  record(gen, `kind: "lookup", site: ${site}, key: ${patternsOf(keys)}, entry: ${found.entry}`);
}

export function watchValueSet(gen: Generator, valueSet: ValueSet, keys: readonly Value[]): void {
  if (!gen.options.feedback) return;
  const site = gen.link(() => valueSet);
  record(gen, `kind: "valueSet", site: ${site}, key: ${patternsOf(keys)}`);
}

export function watchHash(gen: Generator, hash: Value): void {
  if (!gen.options.feedback) return;
  const site = gen.share({ width: widthOf(hash.type) });
  record(gen, `kind: "hash", site: ${site}, value: ${asBigint(unsigned(hash))}`);
}

/** `offset` and `width` are code for numbers of bits. */
export function watchInput(
  gen: Generator,
  kind: "extract" | "lookahead",
  type: Type,
  { offset, width }: { readonly offset: string; readonly width: string },
): void {
  if (!gen.options.feedback) return;
  // A later pass parses other bytes, but they end in the same payload.
  const inPacket = `${offset} + 8 * (probe.packetLength - frame.input.length)`;
  const fields = `kind: "${kind}", site: ${gen.share(type)}, offset: ${inPacket}, width: ${width}`;
  record(gen, fields);
}

export function watchCell(gen: Generator, array: CellArray, index: string): void {
  if (gen.options.feedback) gen.code.line(`probe.touch(${gen.share(array)}, ${index});`);
}

export function watchStore(gen: Generator, value: Value): void {
  if (!gen.options.feedback) return;
  const own = addFeatures(gen, 1);
  const feature = gen.link(({ probe, firstFeature }) => {
    present(probe).stores.push(firstFeature + own);
    return firstFeature + own;
  });
  gen.code.line(`if (${value.code}) probe.mark(${feature});`);
}

/** Lets a search abandon a packet long before it counts as endless. */
export function spendPatience(gen: Generator): void {
  if (gen.options.feedback) gen.code.line("if (--probe.patience < 0) probe.giveUp();");
}
