import { errorAt, refuse } from "../../../base/diagnostics.js";
import type * as ast from "../syntax/ast.js";
import { checkAnnotations } from "./annotations.js";
import { canCast } from "./casts.js";
import type { Expression } from "./checked-expressions.js";
import type { Block, Statement } from "./checked-statements.js";
import { isCompileTime } from "./compile-time.js";
import { attempt, attemptDeclaration, folded, nested, PLACE_NAMES, warn, type Context } from "./context.js";
import { convert } from "./conversions.js";
import { describeType } from "./describe-type.js";
import { checkAs, checkExpression } from "./expressions.js";
import { constant } from "./fold.js";
import { requireWritable } from "./l-values.js";
import { checkOperands } from "./operators.js";
import { checkSwitch } from "./switches.js";
import { BOOL } from "./types.js";
import { declareConstant, declareVariable } from "./variables.js";

function refuseHere(context: Context, node: ast.Statement, what: string): never {
  return refuse(node.span, `${what} cannot stand ${PLACE_NAMES[context.place]}`);
}

/** A faulty condition is replaced, so that what it guards is still checked. */
function checkCondition(context: Context, node: ast.Expression): Expression {
  const condition = attempt(context, () => {
    if (node.kind === "dots") refuse(node.span, "'...' cannot stand for a condition");
    return checkAs(context, node, BOOL);
  });
  return condition ?? constant(1n, BOOL, node.span);
}

function checkAssignment(context: Context, node: ast.StatementOf<"assign">): Statement {
  const { operator, span } = node;
  const target = checkExpression(context, node.target);
  requireWritable(target, "assigned to");
  if (!operator) return { kind: "assign", target, value: checkAs(context, node.value, target.type), span };
  const written = checkExpression(context, node.value);
  const [left, value] = checkOperands(context, operator, target, written, span);
  if ((operator === "/" || operator === "%") && !isCompileTime(value)) {
    warn(context, value.span, "for BMv2, p4c needs a divisor that is known at compile time");
  }
  // The result must suit the target, and a constant operand the operator.
  convert(
    context,
    folded({ kind: "binary", operator, left, right: value, type: left.type, span }),
    target.type,
  );
  return { kind: "assign", target, value, operator, span };
}

function checkReturn(context: Context, node: ast.StatementOf<"return">): Statement {
  const { returns } = context;
  const { value, span } = node;
  if (context.place === "state") refuseHere(context, node, "'return'");
  if (returns === undefined || returns.kind === "void") {
    if (value) refuse(value.span, "only a function with a return type can return a value");
    return { kind: "return", span };
  }
  if (!value) refuse(span, `this function must return a value of type ${describeType(returns)}`);
  return { kind: "return", value: checkAs(context, value, returns), span };
}

function checkFor(context: Context, node: ast.StatementOf<"for">): Statement {
  const inner = nested(context);
  const initial = checkStatements(inner, node.init);
  const condition = checkCondition({ ...inner, inLoopCondition: true }, node.condition);
  const update = checkStatements(inner, node.update);
  const body = checkBody({ ...inner, inLoop: true }, node.body);
  return { kind: "for", initial, condition, update, body, span: node.span };
}

function checkForIn(context: Context, node: ast.StatementOf<"forIn">): Statement {
  const { span } = node;
  const inner = nested(context, { inLoop: true });
  const { variable } = declareVariable(inner, node.variable);
  const { type } = variable;
  if (node.high) {
    if (type.kind !== "bits") refuse(variable.span, `a range cannot have type ${describeType(type)}`);
    const [low, high] = [checkAs(context, node.collection, type), checkAs(context, node.high, type)];
    return { kind: "forRange", variable, low, high, body: checkBody(inner, node.body), span };
  }
  let collection = checkExpression(context, node.collection);
  if (collection.type.kind === "tuple")
    collection = convert(context, collection, { kind: "list", element: type });
  const whole = collection.type;
  if (whole.kind !== "stack" && whole.kind !== "list") {
    refuse(collection.span, `a loop cannot run over a value of type ${describeType(whole)}`);
  }
  if (!canCast(whole.element, type)) {
    refuse(variable.span, `'${variable.name}' cannot take elements of type ${describeType(whole.element)}`);
  }
  return { kind: "forEach", variable, collection, body: checkBody(inner, node.body), span };
}

function checkStatement(context: Context, node: ast.Statement): Block {
  const { span } = node;
  const inParser = context.place === "state";
  if ("name" in node && context.scope.find(node.name)?.kind === "parameter") {
    context.diagnostics.push(errorAt(span, `'${node.name}' hides a parameter of the same name`));
  }
  switch (node.kind) {
    case "empty":
      return [];
    case "block":
      checkAnnotations(context, node.annotations);
      return checkStatements(nested(context), node.statements);
    case "constant":
      attemptDeclaration(context, node, () => declareConstant(context, node));
      return [];
    case "variable":
      return attemptDeclaration(context, node, () => [declareVariable(context, node)]) ?? [];
    case "instance":
      return attemptDeclaration(context, node, () => refuseHere(context, node, "an instantiation")) ?? [];
    case "assign":
      return [checkAssignment(context, node)];
    case "call": {
      const value = checkExpression(context, node.call);
      if (value.kind === "construct") refuse(span, "an instance needs a name");
      return value.kind === "constant" ? [] : [{ kind: "evaluate", value, span }];
    }
    case "if": {
      const condition = checkCondition(context, node.condition);
      const whenTrue = checkBody(context, node.whenTrue);
      const whenFalse = node.whenFalse ? checkBody(context, node.whenFalse) : [];
      return [{ kind: "if", condition, whenTrue, whenFalse, span }];
    }
    case "exit":
      return inParser || context.place === "function"
        ? refuseHere(context, node, "'exit'")
        : [{ kind: "exit", span }];
    case "break":
    case "continue":
      return context.inLoop
        ? [{ kind: node.kind, span }]
        : refuse(span, `'${node.kind}' can stand only in a loop`);
    case "return":
      return [checkReturn(context, node)];
    case "switch":
      return inParser ? refuseHere(context, node, "'switch'") : [checkSwitch(context, node)];
    case "for":
      return inParser ? refuseHere(context, node, "'for'") : [checkFor(context, node)];
    case "forIn":
      return inParser ? refuseHere(context, node, "'for'") : [checkForIn(context, node)];
  }
}

/** Checks statements in the context's own scope. One that fails counts as a return, to cause no more errors. */
export function checkStatements(context: Context, nodes: readonly ast.Statement[]): Block {
  return nodes.flatMap(
    (node) => attempt(context, () => checkStatement(context, node)) ?? [{ kind: "return", span: node.span }],
  );
}

/** Checks a statement in a scope of its own. */
export function checkBody(context: Context, node: ast.Statement): Block {
  return checkStatements(node.kind === "block" ? context : nested(context), [node]);
}
