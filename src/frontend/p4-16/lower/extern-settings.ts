// p4c inlines calls and propagates constants, so a hash algorithm or a field list's index may reach its extern
// through parameters and variables. An architecture needs to see the constant itself.
import type { Direction, Expression, ExternArgument, Variable } from "../../../ir/expressions.js";
import type { Parameter, Procedure } from "../../../ir/program.js";
import { walk } from "../../../ir/walk.js";

type Literal = Extract<Expression, { kind: "constant" | "string" }>;

function isWritten(direction: Direction): boolean {
  return direction === "out" || direction === "inout";
}

function variableUnder(target: Expression): Variable | undefined {
  if (target.kind === "variable") return target.variable;
  return "base" in target ? variableUnder(target.base) : undefined;
}

/** What each variable is given, anywhere in the program. */
class Sources {
  /** `undefined` stands for a value that only a packet or an entry tells. */
  private readonly values = new Map<Variable, (Expression | undefined)[]>();
  private readonly literals = new Map<Variable, Literal | undefined>();

  add(variable: Variable, value: Expression | undefined): void {
    const values = this.values.get(variable) ?? [];
    values.push(value);
    this.values.set(variable, values);
  }

  overwrite(target: Expression): void {
    const variable = variableUnder(target);
    if (variable !== undefined) this.add(variable, undefined);
  }

  pass(parameters: readonly Parameter[], args: readonly Expression[]): void {
    for (const [index, { variable, direction }] of parameters.entries()) {
      const argument = args[index];
      this.add(variable, isWritten(direction) ? undefined : argument);
      if (argument !== undefined && isWritten(direction)) this.overwrite(argument);
    }
  }

  /** The one value that an expression always has, if there is one. */
  literalOf(expression: Expression | undefined): Literal | undefined {
    if (expression?.kind === "constant" || expression?.kind === "string") return expression;
    if (expression?.kind !== "variable") return undefined;
    const { variable } = expression;
    if (!this.literals.has(variable)) {
      const [first, ...others] = (this.values.get(variable) ?? []).map((value) => this.literalOf(value));
      const agree = others.every((other) => other?.value === first?.value);
      this.literals.set(variable, agree ? first : undefined);
    }
    return this.literals.get(variable);
  }
}

function findSources(blocks: readonly Procedure[]): Sources {
  const sources = new Sources();
  for (const { parameters } of blocks) sources.pass(parameters, []);
  walk(blocks, {
    statement(statement) {
      if (statement.kind === "declare") sources.add(statement.variable, statement.value);
      if (statement.kind === "assign") sources.overwrite(statement.target);
    },
    expression(expression) {
      if (expression.kind === "call") sources.pass(expression.callee.parameters, expression.args);
      if (expression.kind !== "externCall") return;
      for (const { direction, value } of expression.args) if (isWritten(direction)) sources.overwrite(value);
    },
    table({ actions }) {
      for (const { action, args } of actions) sources.pass(action.parameters, args);
    },
  });
  return sources;
}

function isIndirectSetting({ direction, value }: ExternArgument): boolean {
  if (value.kind !== "variable") return false;
  return direction === "none" || (direction === "in" && value.type.kind === "enum");
}

/** Where an extern is given an enum or a directionless argument that can have only one value, puts in that value. */
export function resolveExternSettings(blocks: readonly Procedure[]): void {
  const settings: ExternArgument[] = [];
  walk(blocks, {
    expression(expression) {
      if (expression.kind === "externCall") settings.push(...expression.args.filter(isIndirectSetting));
    },
  });
  if (settings.length === 0) return;

  const sources = findSources(blocks);
  for (const setting of settings) {
    const { type, span } = setting.value;
    const literal = sources.literalOf(setting.value);
    if (literal !== undefined) Object.assign(setting, { value: { ...literal, type, span } });
  }
}
