import { refuse } from "../../../base/diagnostics.js";
import type { Span } from "../../../base/source.js";
import type * as ast from "../syntax/ast.js";
import { checkAnnotations } from "./annotations.js";
import type { StatementOf } from "./checked-statements.js";
import type { Variable } from "./checked.js";
import { requireCompileTime } from "./compile-time.js";
import { attempt, type Context } from "./context.js";
import { describeType } from "./describe-type.js";
import { checkAs } from "./expressions.js";
import { isValue } from "./fold.js";
import { resolveWholeType } from "./resolve-type.js";
import { checkWellFormed, isStorable } from "./type-rules.js";
import type { Type } from "./types.js";

export function declareConstant(context: Context, node: ast.ConstantDeclaration): void {
  checkAnnotations(context, node.annotations);
  const type = resolveWholeType(context, node.type);
  if (type.kind === "object" || type.kind === "void") {
    refuse(node.type.span, `a constant cannot have type ${describeType(type)}`);
  }
  const value = requireCompileTime(checkAs(context, node.value, type), "a constant's value");
  if (!isValue(value)) {
    refuse(
      value.span,
      "a constant's value must be known where it is declared",
      "it cannot depend on a parameter or a call",
    );
  }
  context.scope.declare(node.name, { kind: "constant", value, span: node.span });
}

export function checkVariableType(name: string, type: Type, span: Span): void {
  checkWellFormed(type, span);
  if (isStorable(type) || type.kind === "list" || type.kind === "matchKind") return;
  const hint =
    type.kind === "object" ? `to instantiate it, write ${describeType(type)}() ${name}` : undefined;
  refuse(span, `a variable cannot have type ${describeType(type)}`, hint);
}

export function declareVariable(context: Context, node: ast.VariableDeclaration): StatementOf<"declare"> {
  const { name, span, value: written } = node;
  const type = resolveWholeType(context, node.type);
  checkVariableType(name, type, node.type.span);
  const variable: Variable = {
    kind: "variable",
    name,
    annotations: checkAnnotations(context, node.annotations),
    span,
    type,
  };
  const value = written && attempt(context, () => checkAs(context, written, type));
  context.scope.declare(name, variable);
  return { kind: "declare", variable, value, span };
}
