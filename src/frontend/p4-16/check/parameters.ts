import { refuse } from "../../../base/diagnostics.js";
import type * as ast from "../syntax/ast.js";
import { checkAnnotations } from "./annotations.js";
import type { Expression } from "./checked-expressions.js";
import type { Parameter } from "./checked.js";
import { requireCompileTime } from "./compile-time.js";
import { attempt, type Context } from "./context.js";
import { convert } from "./conversions.js";
import { describeType } from "./describe-type.js";
import { checkExpression } from "./expressions.js";
import { resolveType } from "./resolve-type.js";
import { roleOf } from "./type-equality.js";
import { checkDirection, mentions } from "./type-rules.js";
import { UNKNOWN, type Type } from "./types.js";

interface OwnerRules {
  readonly noun: string;
  /** The kinds of object that may be passed. */
  readonly objects: readonly string[];
  readonly isConstructor?: boolean;
  readonly hasBody?: boolean;
}

const OWNERS = {
  action: { noun: "an action", objects: [], hasBody: true },
  function: { noun: "a function", objects: ["extern"], hasBody: true },
  method: { noun: "an extern", objects: ["extern"] },
  block: { noun: "a parser or a control", objects: ["extern"] },

  package: { noun: "a package", objects: ["extern", "parser", "control", "package"], isConstructor: true },
  externConstructor: { noun: "an extern's constructor", objects: ["extern"], isConstructor: true },
  parserConstructor: {
    noun: "a parser's constructor",
    objects: ["extern", "parser"],
    isConstructor: true,
    hasBody: true,
  },
  controlConstructor: {
    noun: "a control's constructor",
    objects: ["extern", "control"],
    isConstructor: true,
    hasBody: true,
  },
} as const satisfies Record<string, OwnerRules>;

export type Owner = keyof typeof OWNERS;

function checkType(context: Context, node: ast.Parameter, owner: Owner): Type {
  const rules: OwnerRules = OWNERS[owner];
  const type = resolveType(context, node.type, owner === "package");
  if (rules.isConstructor && node.direction !== "none") {
    refuse(node.span, `a parameter of ${rules.noun} cannot have a direction`);
  }
  checkDirection(node.direction, type, node.span);
  const role = roleOf(type);
  const isRefused = role ? !rules.objects.includes(role) : owner === "action" && type.kind === "int";
  if (isRefused)
    refuse(node.type.span, `${rules.noun} cannot have a parameter of type ${describeType(type)}`);
  if (type.kind === "object" && (type.declaration.kind === "parser" || type.declaration.kind === "control")) {
    const hint = `declare a ${role} type, which has no body, and use that`;
    refuse(node.type.span, `a parameter's type cannot be the ${role} '${type.declaration.name}'`, hint);
  }
  return type;
}

function checkDefault(
  context: Context,
  node: ast.Parameter,
  type: Type,
  optional: boolean,
): Expression | undefined {
  if (!node.defaultValue) return undefined;
  if (optional) refuse(node.span, "an @optional parameter cannot have a default value");
  if (node.direction === "out" || node.direction === "inout") {
    refuse(node.span, `an '${node.direction}' parameter cannot have a default value`);
  }
  const value = requireCompileTime(checkExpression(context, node.defaultValue, type), "a default value");
  // With a generic type, each call converts it.
  return mentions(type, (part) => part.kind === "variable") ? value : convert(context, value, type);
}

/** Checks parameters, and declares them in the context's scope once all their types are known. */
export function declareParameters(
  context: Context,
  nodes: readonly ast.Parameter[],
  owner: Owner,
): Parameter[] {
  const rules: OwnerRules = OWNERS[owner];
  const parameters = nodes.map((node): Parameter => {
    const { name, direction, span } = node;
    const annotations = checkAnnotations(context, node.annotations);
    const optional = annotations.some((annotation) => annotation.name === "optional");
    const type = attempt(context, () => checkType(context, node, owner)) ?? UNKNOWN;
    const defaultValue = attempt(context, () => {
      if (optional && rules.hasBody) refuse(span, `a parameter of ${rules.noun} cannot be @optional`);
      return checkDefault(context, node, type, optional);
    });
    const isCompileTime = direction === "none" && owner !== "action";
    return {
      kind: "parameter",
      name,
      annotations,
      span,
      type,
      direction,
      defaultValue,
      optional,
      isCompileTime,
    };
  });
  for (const parameter of parameters)
    attempt(context, () => context.scope.declare(parameter.name, parameter));
  return parameters;
}
