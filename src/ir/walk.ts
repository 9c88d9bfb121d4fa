import type { Expression } from "./expressions.js";
import type { KeySet, Parser, Procedure, Table } from "./program.js";
import type { Block, Statement } from "./statements.js";

export interface Visitor {
  /** Once all that the procedure can run has been visited. */
  afterProcedure?(procedure: Procedure): void;
  expression?(expression: Expression): void;
  statement?(statement: Statement): void;
  procedure?(procedure: Procedure): void;
  table?(table: Table): void;
}

export function operandsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case "aggregate":
      return expression.values;
    case "field":
    case "next":
    case "last":
    case "nextIndex":
    case "isValid":
      return [expression.base];
    case "element":
      return [expression.base, expression.index];
    case "slice":
      return [expression.base, expression.low];
    case "unary":
    case "cast":
      return [expression.operand];
    case "binary":
      return [expression.left, expression.right];
    case "conditional":
      return [expression.condition, expression.whenTrue, expression.whenFalse];
    case "call":
      return expression.args;
    case "externCall":
      return expression.args.map((argument) => argument.value);
    default:
      return [];
  }
}

function expressionsOf(statement: Statement): readonly (Expression | undefined)[] {
  switch (statement.kind) {
    case "declare":
    case "evaluate":
    case "switch":
    case "return":
    case "emit":
      return [statement.value];
    case "assign":
      return [statement.target, statement.value];
    case "if":
    case "loop":
      return [statement.condition];
    case "setValid":
    case "setInvalid":
      return [statement.header];
    case "pushFront":
    case "popFront":
      return [statement.stack];
    case "extract":
      return [statement.target, statement.varbitWidth];
    case "advance":
      return [statement.bits];
    case "verify":
      return [statement.condition, statement.error];
    default:
      return [];
  }
}

function blocksOf(statement: Statement): readonly Block[] {
  switch (statement.kind) {
    case "if":
      return [statement.whenTrue, statement.whenFalse];
    case "switch":
    case "switchAction":
      return [...statement.cases.map(({ body }) => body), statement.otherwise];
    case "loop":
      return [statement.body, statement.update];
    case "graph":
      return statement.nodes.map(({ body }) => body);
    default:
      return [];
  }
}

function expressionsOfSet(set: KeySet): readonly Expression[] {
  switch (set.kind) {
    case "any":
    case "valueSet":
      return [];
    case "value":
      return [set.value];
    case "mask":
      return [set.value, set.mask];
    case "range":
      return [set.low, set.high];
  }
}

class Walker {
  private readonly seen = new Set<Procedure | Table>();

  constructor(private readonly visitor: Visitor) {}

  procedure(procedure: Procedure): void {
    if (this.seen.has(procedure)) return;
    this.seen.add(procedure);
    this.visitor.procedure?.(procedure);
    this.block(procedure.body);
    if (procedure.kind === "parser") this.states(procedure);
    this.visitor.afterProcedure?.(procedure);
  }

  private states(parser: Parser): void {
    for (const state of parser.states) {
      this.block(state.body);
      this.expressions(state.keys);
      for (const { match } of state.cases) this.expressions(match.flatMap(expressionsOfSet));
    }
  }

  private table(table: Table): void {
    if (this.seen.has(table)) return;
    this.seen.add(table);
    this.visitor.table?.(table);
    this.expressions(table.keys.map((key) => key.value));
    this.expressions(table.selectorKeys);
    for (const { action, args } of table.actions) {
      this.expressions(args);
      this.procedure(action);
    }
  }

  private block(block: Block): void {
    for (const statement of block) {
      this.visitor.statement?.(statement);
      this.expressions(expressionsOf(statement));
      if (statement.kind === "switchAction") this.table(statement.table);
      for (const inner of blocksOf(statement)) this.block(inner);
    }
  }

  private expressions(expressions: readonly (Expression | undefined)[]): void {
    for (const expression of expressions) {
      if (expression === undefined) continue;
      this.visitor.expression?.(expression);
      this.expressions(operandsOf(expression));
      if (expression.kind === "call") this.procedure(expression.callee);
      if (expression.kind === "tableHit") this.table(expression.table);
    }
  }
}

/** Visits everything that can run from the roots, each procedure and table once. */
export function walk(roots: Iterable<Procedure>, visitor: Visitor): void {
  const walker = new Walker(visitor);
  for (const root of roots) walker.procedure(root);
}
