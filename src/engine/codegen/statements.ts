import { present } from "../../base/invariant.js";
import type { Block, Statement, StatementOf } from "../../ir/statements.js";
import { evaluate, evaluateScalar, inOrder, perform } from "./expressions.js";
import type { Generator } from "./generator.js";
import { writeGraph } from "./graphs.js";
import { setInvalid, setValid, shiftStack, trackLength } from "./headers.js";
import { locate, locateTarget, readTarget, stackType, writeTarget } from "./locations.js";
import { binary } from "./operators.js";
import { advance, extract } from "./packet-input.js";
import { emit } from "./packet-output.js";
import { verify } from "./parsers.js";
import { clear, holdValue, store } from "./places.js";
import { applyTable } from "./tables.js";
import { literal, type Value } from "./values.js";

function declare(gen: Generator, { variable, value }: StatementOf<"declare">): void {
  if (value === undefined) clear(gen, gen.placeOf(variable));
  else store(gen, gen.placeOf(variable), evaluate(gen, value));
}

function assign(gen: Generator, statement: StatementOf<"assign">): void {
  const { value, operator, span } = statement;
  const target = locateTarget(gen, statement.target);
  if (operator !== undefined) {
    const [old, operand] = inOrder(gen, [() => readTarget(target), () => evaluate(gen, value)], span) as [
      Value,
      Value,
    ];
    return writeTarget(gen, target, binary(operator, old, operand));
  }
  const operand = evaluate(gen, value);
  const setsValidity = value.kind === "aggregate" || value.kind === "default";
  if (setsValidity && "offset" in target && target.type.kind === "header") {
    trackLength(gen, target, value.kind === "aggregate");
  }
  writeTarget(gen, target, operand);
}

/** Runs the body of the first case that has a test that holds. */
function writeCases(
  gen: Generator,
  cases: readonly { tests: readonly string[]; body: Block }[],
  otherwise: Block,
) {
  const whole = gen.code.name("cases");
  gen.code.block(`${whole}:`, () => {
    for (const { tests, body } of cases) {
      gen.code.block(`if (${["false", ...tests].join(" || ")})`, () => {
        writeBlock(gen, body);
        gen.code.line(`break ${whole};`);
      });
    }
    writeBlock(gen, otherwise);
  });
}

function switchOnValue(gen: Generator, statement: StatementOf<"switch">): void {
  const value = holdValue(gen, evaluateScalar(gen, statement.value));
  const cases = statement.cases.map(({ labels, body }) => ({
    tests: labels.map((label) => binary("==", value, literal(label, value.type)).code),
    body,
  }));
  writeCases(gen, cases, statement.otherwise);
}

function switchOnAction(gen: Generator, statement: StatementOf<"switchAction">): void {
  const outcome = applyTable(gen, statement.table);
  const cases = statement.cases.map(({ labels, body }) => ({ tests: labels.flatMap(outcome.ran), body }));
  writeCases(gen, cases, statement.otherwise);
}

function writeLoop(gen: Generator, statement: StatementOf<"loop">): void {
  const outer = gen.scope.loop;
  const loop = { whole: gen.code.name("loop"), round: gen.code.name("round") };
  gen.scope.loop = loop;
  gen.code.block(`${loop.whole}: for (;;)`, () => {
    gen.countRound(statement.span);
    gen.code.line(`if (!${evaluateScalar(gen, statement.condition).code}) break;`);
    gen.code.block(`${loop.round}:`, () => writeBlock(gen, statement.body));
    writeBlock(gen, statement.update);
  });
  gen.scope.loop = outer;
}

function writeIf(gen: Generator, { condition, whenTrue, whenFalse }: StatementOf<"if">): void {
  gen.code.block(`if (${evaluateScalar(gen, condition).code})`, () => writeBlock(gen, whenTrue));
  if (whenFalse.length > 0) gen.code.block("else", () => writeBlock(gen, whenFalse));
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

export function writeBlock(gen: Generator, block: Block): void {
  // A scope for each statement lets V8 reuse the registers of its temporaries.
  for (const statement of block) gen.code.block("", () => writeStatement(gen, statement));
}
