import { refuse } from "../../../base/diagnostics.js";
import type * as ast from "../syntax/ast.js";
import { checkAnnotations } from "./annotations.js";
import type { Block } from "./checked-statements.js";
import type { Action, FunctionDeclaration, Method, Signature } from "./checked.js";
import { attempt, nested, type Context } from "./context.js";
import { declareParameters, type Owner } from "./parameters.js";
import { declareTypeParameters, resolveReturnType } from "./resolve-type.js";
import { refuseDuplicate, type Overload } from "./scope.js";
import { checkStatements } from "./statements.js";
import { UNKNOWN, VOID } from "./types.js";

/** Declares the type parameters and the parameters in the context's scope. */
function checkSignature(
  context: Context,
  node: ast.Signature & { returns?: ast.TypeRef },
  owner: Owner,
): Signature {
  const { name, span, returns: written } = node;
  const annotations = checkAnnotations(context, node.annotations);
  const typeParameters = declareTypeParameters(context, node.typeParameters);
  const returns = written
    ? attempt(context, () => resolveReturnType(context, written, owner === "method"))
    : VOID;
  const parameters = declareParameters(context, node.parameters, owner);
  return { name, annotations, span, typeParameters, parameters, returns: returns ?? UNKNOWN };
}

export function checkMethod(context: Context, node: ast.Method | ast.ExternFunctionDeclaration): Method {
  const signature = checkSignature(nested(context), node, node.returns ? "method" : "externConstructor");
  return { ...signature, kind: "method", isAbstract: "isAbstract" in node && node.isAbstract };
}

function alwaysReturns(block: Block): boolean {
  return block.some((statement) => {
    switch (statement.kind) {
      case "if": {
        const { condition, whenTrue, whenFalse } = statement;
        if (condition.kind === "constant")
          return alwaysReturns(condition.value === 1n ? whenTrue : whenFalse);
        return alwaysReturns(whenTrue) && alwaysReturns(whenFalse);
      }
      case "switch":
        return alwaysReturns(statement.otherwise) && statement.cases.every(({ body }) => alwaysReturns(body));
      default:
        return statement.kind === "return";
    }
  });
}

export function checkFunction(context: Context, node: ast.FunctionDeclaration): FunctionDeclaration {
  const inner = nested(context, { place: "function" });
  const signature = checkSignature(inner, node, "function");
  const { name, returns, span } = signature;
  const body = checkStatements(nested(inner, { returns }), node.body.statements);
  if (returns.kind !== "void" && returns.kind !== "unknown" && !alwaysReturns(body)) {
    attempt(context, () => refuse(span, `'${name}' can reach its end without returning a value`));
  }
  return { ...signature, kind: "function", body };
}

/** Declares a function or an extern function, beside any others of its name. */
export function declareFunction(
  context: Context,
  node: ast.FunctionDeclaration | ast.ExternFunctionDeclaration,
): void {
  const { scope } = context;
  const { name, span } = node;
  const earlier = scope.own(name);
  if (earlier?.kind !== "functions") scope.declare(name, { kind: "unfinished", span });
  const added: Overload =
    node.kind === "function" ? checkFunction(context, node) : checkMethod(context, node);
  const overloads = earlier?.kind === "functions" ? earlier.overloads : [];
  const [first] = overloads;
  // A function and an extern function cannot overload each other.
  if (first && first.kind !== added.kind) refuseDuplicate(`'${name}'`, span, first.span);

  scope.replace(name, { kind: "functions", overloads: [...overloads, added], span });
}

export function declareAction(context: Context, node: ast.ActionDeclaration): Action {
  const inner = nested(context, { place: "action" });
  const signature = checkSignature(inner, { ...node, typeParameters: [] }, "action");
  const { name, parameters, span } = signature;
  const firstData = parameters.findIndex(({ direction }) => direction === "none");
  const misplaced = parameters.find(
    ({ direction }, index) => firstData >= 0 && index > firstData && direction !== "none",
  );
  if (misplaced)
    refuse(misplaced.span, "an action's parameters with a direction must come before those without");
  context.scope.declare(name, { kind: "unfinished", span });
  const action: Action = {
    ...signature,
    kind: "action",
    body: checkStatements(nested(inner), node.body.statements),
  };
  context.scope.declare(name, action);
  return action;
}
