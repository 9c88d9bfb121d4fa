import { refuse } from "../../../base/diagnostics.js";
import { impossible } from "../../../base/invariant.js";
import type { Expression as IrExpression, Variable } from "../../../ir/expressions.js";
import type * as ir from "../../../ir/statements.js";
import { bits, BOOL, isSigned, widthOf } from "../../../ir/types.js";
import type { Expression } from "../check/checked-expressions.js";
import type { Block, Statement, StatementOf } from "../check/checked-statements.js";
import { checkVariableType } from "../check/variables.js";
import { cast, constant, read } from "./build.js";
import { lowerExpression, lowerSpecialized } from "./lower-expressions.js";
import { lowerCoreStatement } from "./lower-extern-calls.js";
import type { Scope } from "./scope.js";

/** Runs `lower`, and gives the declarations of the temporaries that it asked for. */
export function withTemporaries<Result>(scope: Scope, lower: () => Result): [ir.Block, Result] {
  const { lowering } = scope;
  const outer = lowering.temporaries;
  lowering.temporaries = [];
  const result = lower();
  const declarations = lowering.temporaries.map((variable) => declare(variable));
  lowering.temporaries = outer;
  return [declarations, result];
}

export function lowerBlock(scope: Scope, block: Block): ir.Block {
  const [declarations, body] = withTemporaries(scope, () => {
    return block.flatMap((statement) => lowerStatement(scope, statement));
  });
  return declarations.length === 0 ? body : [...declarations, ...body];
}

function declare(variable: Variable, value?: IrExpression): ir.Statement {
  return { kind: "declare", variable, value, span: variable.span };
}

function lowerEvaluation(scope: Scope, expression: Expression): ir.Statement | ir.Block {
  const node = scope.specialize(expression);
  const { span } = node;
  switch (node.kind) {
    case "setValid":
    case "setInvalid":
      return { kind: node.kind, header: lowerSpecialized(scope, node.base), span };
    case "pushFront":
    case "popFront": {
      const count = Number(scope.constant(node.count));
      return { kind: node.kind, stack: lowerSpecialized(scope, node.base), count, span };
    }
    case "externCall": {
      const statement = lowerCoreStatement(scope, node);
      if (statement !== undefined) return statement;
    }
  }
  const value = lowerSpecialized(scope, node);
  return value.kind === "constant" ? [] : { kind: "evaluate", value, span };
}

/** Runs `body` while `counter`, which goes up by one, compares to `limit` as `operator` says. */
function countingLoop(
  counter: Variable,
  operator: "<" | "<=",
  limit: IrExpression,
  body: ir.Block,
): ir.Statement {
  const { type, span } = counter;
  const condition: IrExpression = {
    kind: "binary",
    operator,
    left: read(counter),
    right: limit,
    type: BOOL,
    span,
  };
  const step: ir.Statement = {
    kind: "assign",
    target: read(counter),
    operator: "+",
    value: constant(1n, type, span),
    span,
  };
  return { kind: "loop", condition, body, update: [step], span };
}

function lowerRangeLoop(scope: Scope, loop: StatementOf<"forRange">): ir.Block {
  const { span } = loop;
  const low = lowerExpression(scope, loop.low);
  const high = lowerExpression(scope, loop.high);
  const variable = scope.declare(loop.variable);
  // One more bit lets the counter pass the type's largest value.
  const type = bits(widthOf(variable.type) + 1, isSigned(variable.type));
  const counter = { name: "", type, span };
  const last = { name: "", type, span };
  const body = [declare(variable, cast(read(counter), variable.type)), ...lowerBlock(scope, loop.body)];
  return [
    declare(counter, cast(low, type)),
    declare(last, cast(high, type)),
    countingLoop(counter, "<=", read(last), body),
  ];
}

function lowerEachLoop(scope: Scope, loop: StatementOf<"forEach">): ir.Block {
  const { span } = loop;
  const collection = lowerExpression(scope, loop.collection);
  const { type } = collection;
  if (type.kind !== "stack") return impossible("a loop over something that has no elements");
  if (type.size === 0) return [];
  const copy = { name: "", type, span };
  const counter = { name: "", type: bits(32), span };
  const element: IrExpression = {
    kind: "element",
    base: read(copy),
    index: read(counter),
    type: type.element,
    span,
  };
  const variable = scope.declare(loop.variable);
  const isScalar = variable.type.kind === "bits" || variable.type.kind === "bool";
  const body = [
    declare(variable, isScalar ? cast(element, variable.type) : element),
    ...lowerBlock(scope, loop.body),
  ];
  return [
    declare(copy, collection),
    declare(counter, constant(0n, counter.type, span)),
    countingLoop(counter, "<", constant(BigInt(type.size), counter.type, span), body),
  ];
}

function newLabel(scope: Scope, label: Expression, seen: Set<bigint>): bigint {
  const value = scope.constant(label);
  if (seen.has(value)) refuse(label.span, "this label stands twice in the switch");
  seen.add(value);
  return value;
}

function lowerStatement(scope: Scope, statement: Statement): ir.Statement | ir.Block {
  const { span } = statement;
  const expression = (part: Expression): IrExpression => lowerExpression(scope, part);
  const block = (part: Block): ir.Block => lowerBlock(scope, part);
  switch (statement.kind) {
    case "declare": {
      checkVariableType(statement.variable.name, scope.resolve(statement.variable.type), span);
      const value = statement.value && expression(statement.value);
      return { kind: "declare", variable: scope.declare(statement.variable), value, span };
    }
    case "assign": {
      const { target, value, operator } = statement;
      // A divisor or a shift amount may have become a constant that the operator cannot take.
      if (operator)
        scope.specialize({ kind: "binary", operator, left: target, right: value, type: target.type, span });
      return { kind: "assign", target: expression(target), value: expression(value), operator, span };
    }
    case "evaluate":
      return lowerEvaluation(scope, statement.value);
    case "if": {
      const condition = expression(statement.condition);
      const { whenTrue, whenFalse } = statement;
      if (condition.kind === "constant") return block(condition.value === 1n ? whenTrue : whenFalse);
      return { kind: "if", condition, whenTrue: block(whenTrue), whenFalse: block(whenFalse), span };
    }
    case "switch": {
      const value = expression(statement.value);
      const seen = new Set<bigint>();
      const cases = statement.cases.map(({ labels, body }) => ({
        labels: labels.map((label) => newLabel(scope, label, seen)),
        body: block(body),
      }));
      return { kind: "switch", value, cases, otherwise: block(statement.otherwise), span };
    }
    case "switchAction": {
      const table = scope.tables.get(statement.table, span)();
      const cases = statement.cases.map(({ labels, body }) => ({
        labels: labels.map((label) => scope.actions.get(label, span)()),
        body: block(body),
      }));
      return { kind: "switchAction", table, cases, otherwise: block(statement.otherwise), span };
    }
    case "for": {
      const initial = block(statement.initial);
      const condition = expression(statement.condition);
      return [
        ...initial,
        { kind: "loop", condition, body: block(statement.body), update: block(statement.update), span },
      ];
    }
    case "forRange":
      return lowerRangeLoop(scope, statement);
    case "forEach":
      return lowerEachLoop(scope, statement);
    case "return":
      if (statement.value?.type.kind === "void") {
        return [lowerEvaluation(scope, statement.value), { kind: "return" as const, span }].flat();
      }
      return { kind: "return", value: statement.value && expression(statement.value), span };
    default:
      return { kind: statement.kind, span };
  }
}
