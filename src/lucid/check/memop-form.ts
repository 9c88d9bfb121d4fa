import { refuse } from "../../base/diagnostics.js";
import type { Block, Expression, Name, OfKind, Statement } from "../syntax/ast.js";

// A memop must fit one stateful ALU, so its body has one of a few forms.

export const CELLS: readonly string[] = ["cell1", "cell2"];

const ARITHMETIC = ["+", "-", "&", "|"];
const LOGIC = ["==", "!=", "<", ">", "<=", ">=", "&&", "||", "!"];
const TESTS = [...ARITHMETIC, ...LOGIC];

interface Operands {
  readonly stored: readonly string[];
  readonly passed: readonly string[];
}

/** The names in an expression that has no other operators than these. */
function namesIn(expression: Expression, operators: readonly string[]): Name[] {
  if (expression.kind === "name") return [expression.name];
  if (expression.kind === "number" || expression.kind === "bool") return [];
  if (!("operator" in expression) || !operators.includes(expression.operator)) {
    refuse(expression.at, "a memop cannot compute this", `here it has only ${operators.join(" ")}`);
  }
  const operands = expression.kind === "unary" ? [expression.operand] : [expression.left, expression.right];
  return operands.flatMap((operand) => namesIn(operand, operators));
}

function checkUses(expression: Expression, operators: readonly string[], { stored, passed }: Operands): void {
  const names = namesIn(expression, operators);
  const cell = names.find(({ text }) => CELLS.includes(text));
  if (cell) refuse(cell.at, `'${cell.text}' can be read only by the final return`);
  for (const [group, what] of [
    [stored, "a stored value"],
    [passed, "a passed value"],
  ] as const) {
    const [, second] = names.filter(({ text }) => group.includes(text));
    if (second) refuse(second.at, `an expression of a memop can use ${what} only once`);
  }
}

function onlyStatement(block: Block): Statement | undefined {
  return block.length === 1 ? block[0] : undefined;
}

function checkSimple(name: Name, body: Block, operands: Operands): void {
  const only = onlyStatement(body);
  if (only?.kind === "if") checkUses(only.condition, TESTS, operands);
  for (const last of only?.kind === "if" ? [only.then, only.otherwise].map(onlyStatement) : [only]) {
    if (last?.kind !== "return" || last.value === undefined) {
      refuse(
        last?.at ?? name.at,
        "a memop of two parameters is one return, or one 'if' with a return in each branch",
      );
    }
    checkUses(last.value, ARITHMETIC, operands);
  }
}

/** Tells what an `if` does: the name of the cell that it sets, or "return". */
function checkGuarded(statement: OfKind<Statement, "if">, operands: Operands, isElse = false): string {
  const parameters = [...operands.stored, ...operands.passed];
  const parameter = namesIn(statement.condition, LOGIC).find(({ text }) => parameters.includes(text));
  if (parameter) refuse(parameter.at, "this condition can use only the booleans from the memop's start");
  const inner = onlyStatement(statement.then);
  if (inner?.kind === "return" && statement.otherwise.length === 0) {
    const returnable = [...CELLS, ...operands.stored];
    if (inner.value?.kind === "name" && returnable.includes(inner.value.name.text)) return "return";
    refuse(inner.at, `this memop can return only one of ${returnable.join(", ")}`);
  }
  if (inner?.kind !== "assign" || inner.target.kind !== "name" || !CELLS.includes(inner.target.name.text)) {
    refuse(statement.at, "this 'if' must hold one assignment to cell1 or cell2, or one return");
  }
  checkUses(inner.value, ARITHMETIC, operands);
  const cell = inner.target.name.text;
  if (statement.otherwise.length === 0) return cell;
  const second = onlyStatement(statement.otherwise);
  if (!isElse && second?.kind === "if" && checkGuarded(second, operands, true) === cell) return cell;
  return refuse(statement.at, `the 'else' of this 'if' can hold only one more 'if' that assigns to ${cell}`);
}

function checkComplex(body: Block, operands: Operands): void {
  const roles: string[] = [];
  const inOrder = /^(bool ){0,2}(cell1 (cell2 )?|cell2 (cell1 )?)?(call )*(return )?$/;
  for (const statement of body) {
    if (statement.kind === "local") checkUses(statement.value, TESTS, operands);
    if (statement.kind === "if") roles.push(`${checkGuarded(statement, operands)} `);
    else if (statement.kind === "local") roles.push(`${statement.variable.type.kind} `);
    else roles.push(statement.kind === "call" ? "call " : "other ");
    if (inOrder.test(roles.join(""))) continue;
    const form = "it has up to two booleans, an 'if' for each cell, and an 'if' that returns, in that order";
    refuse(statement.at, "this statement has no place in a memop", form);
  }
}

export function checkMemopForm(name: Name, parameters: readonly string[], body: Block): void {
  if (parameters.length < 2 || parameters.length > 4) refuse(name.at, "a memop has 2, 3 or 4 parameters");
  if (CELLS.some((cell) => parameters.includes(cell)))
    refuse(name.at, "no parameter can be named cell1 or cell2");
  const storedCount = parameters.length === 4 ? 2 : 1;
  const operands = { stored: parameters.slice(0, storedCount), passed: parameters.slice(storedCount) };
  if (parameters.length === 2) checkSimple(name, body, operands);
  else checkComplex(body, operands);
}
