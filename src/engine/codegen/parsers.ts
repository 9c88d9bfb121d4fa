import { present } from "../../base/invariant.js";
import { locationOf, type Span } from "../../base/source.js";
import { printSelectMatch } from "../../ir/print.js";
import type { KeySet, Parser, ParserState, SelectCase } from "../../ir/program.js";
import type { StatementOf } from "../../ir/statements.js";
import { evaluateAll, evaluateScalar } from "./expressions.js";
import { watchedBinary, watchValueSet } from "./feedback.js";
import type { Generator } from "./generator.js";
import { writeGraph } from "./graphs.js";
import { asValue } from "./locations.js";
import { cover, traceStep } from "./observe.js";
import { binary } from "./operators.js";
import { holdValue } from "./places.js";
import { writeBlock } from "./statements.js";
import { asBigint, unsigned, type Value } from "./values.js";

function rejectWith(gen: Generator, error: string, span: Span): void {
  gen.code.line(`frame.error = ${error};`);
  if (gen.options.trace) {
    const name = `${gen.share(gen.schema.program.errors)}[frame.error]`;
    gen.code.line(`tracer.add({ kind: "reject", error: ${name}, at: ${gen.share(locationOf(span))} });`);
  }
  gen.stop();
}

function reject(gen: Generator, error: string, span: Span): void {
  rejectWith(gen, String(gen.schema.program.errors.indexOf(error)), span);
}

/** Rejects with one of the core library's errors. */
export function rejectIf(gen: Generator, test: string, error: string, span: Span): void {
  gen.code.block(`if (${test})`, () => reject(gen, error, span));
}

export function verify(gen: Generator, { condition, error, span }: StatementOf<"verify">): void {
  const [holds, signal] = evaluateAll(gen, [condition, error], span) as [Value, Value];
  gen.code.block(`if (!${holds.code})`, () => rejectWith(gen, signal.code, span));
}

type Membership = Extract<KeySet, { kind: "valueSet" }>;

function isMember(gen: Generator, keys: readonly Value[], { valueSet, masks }: Membership): string {
  const set = gen.link(({ state }) => state.valueSet(valueSet.name), valueSet);
  watchValueSet(gen, valueSet, keys);
  const patterns = keys.map((key) => asBigint(unsigned(key)));
  return `${set}.matches([${patterns.join(", ")}], ${masks && gen.share(masks)})`;
}

function isInSet(gen: Generator, key: Value, set: Exclude<KeySet, Membership>, span: Span): string {
  const compare = (operator: "==" | ">=" | "<=", left: Value, right: Value) =>
    watchedBinary(gen, operator, [left, right], span);
  switch (set.kind) {
    case "any":
      return "true";
    case "value":
      return compare("==", key, evaluateScalar(gen, set.value)).code;
    case "mask": {
      const value = unsigned(evaluateScalar(gen, set.value));
      const mask = holdValue(gen, unsigned(evaluateScalar(gen, set.mask)));
      return compare("==", binary("&", unsigned(key), mask), binary("&", value, mask)).code;
    }
    case "range": {
      const above = compare(">=", key, evaluateScalar(gen, set.low));
      return binary("&&", above, compare("<=", key, evaluateScalar(gen, set.high))).code;
    }
  }
}

function matches(gen: Generator, keys: readonly Value[], { match, span }: SelectCase): string {
  const remaining = [...keys];
  const tests = match.map((set) =>
    set.kind === "valueSet"
      ? isMember(gen, remaining.splice(0, set.valueSet.fields.length), set)
      : isInSet(gen, present(remaining.shift()), set, span),
  );
  return ["true", ...tests].join(" && ");
}

function transition(gen: Generator, { match, next, span }: SelectCase): void {
  cover(gen, "transition", span, `${printSelectMatch(match)}: ${next}`);
  if (next === "accept") gen.code.line("return;");
  else if (next === "reject") reject(gen, "NoError", span);
  else present(gen.scope.jump)(next, span);
}

function writeState(gen: Generator, state: ParserState): void {
  gen.scope.statement = state.span;
  traceStep(gen, state.span, () => ({ kind: "state", name: state.name }));
  writeBlock(gen, state.body);
  const keys = evaluateAll(gen, state.keys, state.span).map((key) => holdValue(gen, asValue(key)));
  for (const selectCase of state.cases) {
    gen.code.block(`if (${matches(gen, keys, selectCase)})`, () => transition(gen, selectCase));
  }
  reject(gen, "NoMatch", state.keys[0]?.span ?? state.span);
}

export function writeStates(gen: Generator, parser: Parser): void {
  const nodes = parser.states.map((state) => ({ label: state.name, write: () => writeState(gen, state) }));
  writeGraph(gen, nodes);
}
