import { present } from "../../base/invariant.js";
import type { Span } from "../../base/source.js";
import { lastWord, printConstant, printExpression } from "../../ir/print.js";
import type { Block, Statement, StatementOf } from "../../ir/statements.js";
import { evaluate, evaluateScalar, inOrder, perform } from "./expressions.js";
import { watchedBinary } from "./feedback.js";
import type { Generator } from "./generator.js";
import { countRound, writeGraph } from "./graphs.js";
import { setInvalid, setValid, shiftStack, trackLength } from "./headers.js";
import { locate, locateTarget, stackType, useTarget, writeTarget } from "./locations.js";
import { cover, takeBranch, traceChanges, traceStep, undefine } from "./observe.js";
import { binary } from "./operators.js";
import { advance, extract } from "./packet-input.js";
import { emit } from "./packet-output.js";
import { verify } from "./parsers.js";
import { clear, hold, holdValue, store } from "./places.js";
import { applyTable } from "./tables.js";
import { literal, type Value } from "./values.js";

function declare(gen: Generator, { variable, value }: StatementOf<"declare">): void {
  const place = gen.placeOf(variable);
  if (value === undefined) return undefine(gen, place);
  const operand = evaluate(gen, value);
  if (!gen.options.trace) return store(gen, place, operand);
  // What an earlier packet left in the variable must not show in this one's trace.
  const held = hold(gen, operand, value.span);
  clear(gen, place);
  traceChanges(gen, place, () => store(gen, place, held));
}

function assign(gen: Generator, statement: StatementOf<"assign">): void {
  const { value, operator, span } = statement;
  const target = locateTarget(gen, statement.target);
  if (operator !== undefined) {
    const [old, operand] = inOrder(
      gen,
      [() => useTarget(gen, target, span), () => evaluate(gen, value)],
      span,
    ) as [Value, Value];
    return writeTarget(gen, target, binary(operator, old, operand));
  }
  const operand = evaluate(gen, value);
  const setsValidity = value.kind === "aggregate" || value.kind === "default";
  if (setsValidity && "offset" in target && target.type.kind === "header") {
    trackLength(gen, target, value.kind === "aggregate");
  }
  writeTarget(gen, target, operand);
}

interface Case {
  readonly tests: readonly string[];
  readonly label: string;
  readonly body: Block;
}

/** Runs the body of the first case that has a test that holds. `otherwise` is absent if one always does. */
function writeCases(
  gen: Generator,
  span: Span,
  subject: () => string,
  cases: readonly Case[],
  otherwise?: Block,
): void {
  const whole = gen.code.name("cases");
  gen.code.block(`${whole}:`, () => {
    for (const { tests, label, body } of cases) {
      gen.code.block(`if (${["false", ...tests].join(" || ")})`, () => {
        takeBranch(gen, span, subject, label);
        writeBlock(gen, body);
        gen.code.line(`break ${whole};`);
      });
    }
    if (otherwise === undefined) return;
    takeBranch(gen, span, subject, "default");
    writeBlock(gen, otherwise);
  });
}

function switchOnValue(gen: Generator, statement: StatementOf<"switch">): void {
  const value = holdValue(gen, evaluateScalar(gen, statement.value));
  const cases = statement.cases.map(({ labels, body }) => ({
    tests: labels.map(
      (label) => watchedBinary(gen, "==", [value, literal(label, value.type)], statement.span).code,
    ),
    label: labels.map((label) => printConstant(label, value.type)).join(", "),
    body,
  }));
  writeCases(gen, statement.span, () => printExpression(statement.value), cases, statement.otherwise);
}

function switchOnAction(gen: Generator, statement: StatementOf<"switchAction">): void {
  const { table, span } = statement;
  const outcome = applyTable(gen, table);
  const cases = statement.cases.map(({ labels, body }) => ({
    tests: labels.flatMap(outcome.ran),
    label: labels.map(({ name }) => lastWord(name)).join(", "),
    body,
  }));
  const named = new Set(statement.cases.flatMap(({ labels }) => labels));
  const isExhaustive =
    table.defaultAction !== undefined && table.actions.every(({ action }) => named.has(action));
  const otherwise = isExhaustive && statement.otherwise.length === 0 ? undefined : statement.otherwise;
  writeCases(gen, span, () => `${lastWord(table.name)}.apply().action_run`, cases, otherwise);
}

function writeLoop(gen: Generator, statement: StatementOf<"loop">): void {
  const outer = gen.scope.loop;
  const loop = { whole: gen.code.name("loop"), round: gen.code.name("round") };
  gen.scope.loop = loop;
  gen.code.block(`${loop.whole}: for (;;)`, () => {
    countRound(gen, statement.span);
    gen.code.line(`if (!${evaluateScalar(gen, statement.condition).code}) break;`);
    gen.code.block(`${loop.round}:`, () => writeBlock(gen, statement.body));
    writeBlock(gen, statement.update);
  });
  gen.scope.loop = outer;
}

function writeIf(gen: Generator, { condition, whenTrue, whenFalse, span }: StatementOf<"if">): void {
  const writeSide = (outcome: string, body: Block) => () => {
    takeBranch(gen, span, () => printExpression(condition), outcome);
    writeBlock(gen, body);
  };
  gen.code.block(`if (${evaluateScalar(gen, condition).code})`, writeSide("true", whenTrue));
  gen.code.block("else", writeSide("false", whenFalse));
}

function writeReturn(gen: Generator, { value }: StatementOf<"return">): void {
  const operand = value && perform(gen, value);
  if (operand !== undefined) store(gen, present(gen.scope.result), operand);
  gen.code.line("return;");
}

function writeStatement(gen: Generator, statement: Statement): void {
  switch (statement.kind) {
    case "declare":
      return declare(gen, statement);
    case "assign":
      return assign(gen, statement);
    case "evaluate":
      return void perform(gen, statement.value);
    case "if":
      return writeIf(gen, statement);
    case "switch":
      return switchOnValue(gen, statement);
    case "switchAction":
      return switchOnAction(gen, statement);
    case "loop":
      return writeLoop(gen, statement);
    case "break":
      return gen.code.line(`break ${present(gen.scope.loop).whole};`);
    case "continue":
      return gen.code.line(`break ${present(gen.scope.loop).round};`);
    case "exit":
      traceStep(gen, statement.span, () => ({ kind: "exit" }));
      return gen.stop();
    case "return":
      return writeReturn(gen, statement);
    case "graph":
      return writeGraph(
        gen,
        statement.nodes.map(({ label, body }) => ({ label, write: () => writeBlock(gen, body) })),
      );
    case "goto":
      return present(gen.scope.jump)(statement.label, statement.span);
    case "setValid":
      return setValid(gen, locate(gen, statement.header));
    case "setInvalid":
      return setInvalid(gen, locate(gen, statement.header));
    case "pushFront":
    case "popFront": {
      const by = statement.kind === "pushFront" ? statement.count : -statement.count;
      return shiftStack(gen, locate(gen, statement.stack), stackType(statement.stack.type), by);
    }
    case "extract":
      return extract(gen, statement);
    case "advance":
      return advance(gen, statement);
    case "verify":
      return verify(gen, statement);
    case "emit":
      return emit(gen, statement);
  }
}

/** Whether a statement is something that the author wrote to be run. */
function countsAsStatement(statement: Statement): boolean {
  if (statement.kind === "declare") return statement.value !== undefined;
  return statement.kind !== "graph" && statement.kind !== "goto";
}

export function writeBlock(gen: Generator, block: Block): void {
  const outer = gen.scope.statement;
  for (const statement of block) {
    gen.scope.statement = statement.span;
    if (countsAsStatement(statement)) cover(gen, "statement", statement.span);
    // A scope for each statement lets V8 reuse the registers of its temporaries.
    gen.code.block("", () => writeStatement(gen, statement));
  }
  gen.scope.statement = outer;
}
