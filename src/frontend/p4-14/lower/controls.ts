import { refuse } from "../../../base/diagnostics.js";
import type { Span } from "../../../base/source.js";
import { didYouMean } from "../../../base/suggest.js";
import type { Expression } from "../../../ir/expressions.js";
import type { Action, Routine, Table } from "../../../ir/program.js";
import type { Block, Statement } from "../../../ir/statements.js";
import { BOOL, VOID } from "../../../ir/types.js";
import type * as ast from "../syntax/ast.js";
import { evaluate, truth } from "../../shared/build.js";
import { Actions } from "./actions.js";
import { lowerCondition } from "./expressions.js";
import { refuseEvenIfUnused } from "./problems.js";
import type { Scope } from "./scope.js";
import { lowerTable } from "./tables.js";

type Apply = ast.Statement & { readonly kind: "apply" };

function isHitOrMiss({ text }: ast.Name): boolean {
  return text === "hit" || text === "miss";
}

export function callControl(callee: Routine, span: Span): Statement {
  return evaluate({ kind: "call", callee, args: [], type: VOID, span });
}

/** Lowers each control and each table once. */
export class Controls {
  private readonly actions: Actions;
  private readonly routines = new Map<ast.Control, Routine>();
  private readonly tables = new Map<ast.Table, Table>();
  private readonly appliedIn = new Map<ast.Table, ast.Control>();
  /** The controls that are being lowered, each called by the one before. */
  private readonly chain: ast.Control[] = [];

  constructor(private readonly scope: Scope) {
    this.actions = new Actions(scope);
  }

  get(control: ast.Control): Routine {
    const known = this.routines.get(control);
    if (known) return known;
    this.chain.push(control);
    const body = this.lowerBlock(control.body);
    this.chain.pop();
    const { text: name, span } = control.name;
    const routine: Routine = { kind: "control", name, parameters: [], returns: VOID, body, span };
    this.routines.set(control, routine);
    return routine;
  }

  /** Looks for errors in the controls, tables and actions that nothing has reached. */
  checkUnused(): void {
    const { names, problems } = this.scope;
    for (const control of names.all("control")) this.get(control);
    for (const table of names.all("table")) problems.attempt(() => this.table(table));
    this.actions.checkUnused();
  }

  private table(declaration: ast.Table): Table {
    const table = this.tables.get(declaration) ?? lowerTable(this.scope, this.actions, declaration);
    this.tables.set(declaration, table);
    return table;
  }

  private lowerBlock(statements: readonly ast.Statement[]): Block {
    return this.scope.problems.each(statements, (statement) => [this.lowerStatement(statement)]);
  }

  private lowerStatement(statement: ast.Statement): Statement {
    const { scope } = this;
    const { span } = statement;
    switch (statement.kind) {
      case "apply":
        return this.lowerApply(statement);
      case "if": {
        // The branches may have errors of their own.
        const condition =
          scope.problems.attempt(() => lowerCondition(scope, statement.condition)) ?? truth(false, span);
        const whenTrue = this.lowerBlock(statement.whenTrue);
        return { kind: "if", condition, whenTrue, whenFalse: this.lowerBlock(statement.whenFalse), span };
      }
      case "call": {
        const callee = scope.names.get("control", statement.control);
        if (this.chain.includes(callee)) {
          refuseEvenIfUnused(span, `the control '${callee.name.text}' calls itself, which P4 does not allow`);
        }
        return callControl(this.get(callee), span);
      }
    }
  }

  private claim(table: ast.Table, span: Span): void {
    const control = this.chain.at(-1);
    if (control === undefined || this.scope.problems.inUnusedCode) return;
    const owner = this.appliedIn.get(table) ?? control;
    if (owner !== control) {
      refuse(
        span,
        `the table '${table.name.text}' is applied in '${owner.name.text}' already`,
        "only one control can apply a table",
      );
    }
    this.appliedIn.set(table, control);
  }

  private lowerApply({ table: name, cases, span }: Apply): Statement {
    const declaration = this.scope.names.get("table", name, refuseEvenIfUnused);
    this.claim(declaration, name.span);
    const table = this.table(declaration);
    const hit: Expression = { kind: "tableHit", table, type: BOOL, span };
    if (cases.length === 0) return evaluate(hit);

    const branches = cases.map(({ labels, body }) => ({ labels, body: this.lowerBlock(body) }));
    const labels = cases.flatMap((branch) => branch.labels);
    const repeated = labels.find((label, index) =>
      labels.slice(0, index).some(({ text }) => text === label.text),
    );
    if (repeated) refuse(repeated.span, `there is a branch for '${repeated.text}' already`);
    const bodyOf = (text: string) =>
      branches.find((branch) => branch.labels.some((label) => label.text === text))?.body ?? [];
    if (labels.some(isHitOrMiss)) {
      const other = labels.find((label) => !isHitOrMiss(label));
      if (other) refuse(other.span, `'${other.text}' cannot stand beside 'hit' or 'miss'`);
      return { kind: "if", condition: hit, whenTrue: bodyOf("hit"), whenFalse: bodyOf("miss"), span };
    }
    const byAction = branches
      .map((branch) => ({
        labels: branch.labels.flatMap((label) => this.actionOf(table, label)),
        body: branch.body,
      }))
      .filter((branch) => branch.labels.length > 0);
    return { kind: "switchAction", table, cases: byAction, otherwise: bodyOf("default"), span };
  }

  private actionOf(table: Table, { text, span }: ast.Name): Action[] {
    if (text === "default") return [];
    const listed = table.actions.map(({ action }) => action);
    const action = listed.find(({ name }) => name === text);
    if (action) return [action];
    const hint = didYouMean(
      text,
      listed.map(({ name }) => name),
    );
    return refuse(span, `the table '${table.name}' has no action '${text}'`, hint);
  }
}
