import { InputError, refuse, type Diagnostic } from "../../../base/diagnostics.js";
import type * as ast from "../syntax/ast.js";
import { declareAction, declareFunction } from "./callables.js";
import type { Action, CheckedProgram, Instance } from "./checked.js";
import { attempt, attemptDeclaration, type Context } from "./context.js";
import { declareAlias, declareEnum, declareMembers, declareRecord } from "./data-types.js";
import { checkInstance } from "./instances.js";
import { MAX_ERRORS } from "./limits.js";
import { declareBlock, declareExtern, declarePrototype } from "./object-types.js";
import { Scope } from "./scope.js";
import { roleOf } from "./type-equality.js";
import type { Type } from "./types.js";
import { declareConstant } from "./variables.js";

type NamedDeclaration = Exclude<ast.Declaration, ast.MemberListDeclaration>;

function declare(context: Context, node: NamedDeclaration, globals: (Instance | Action)[]): void {
  switch (node.kind) {
    case "constant":
      return declareConstant(context, node);
    case "struct":
    case "header":
    case "union":
      return declareRecord(context, node);
    case "enum":
      return declareEnum(context, node);
    case "typedef":
    case "newType":
      return declareAlias(context, node);
    case "parserType":
    case "controlType":
    case "package":
      return declarePrototype(context, node);
    case "extern":
      return declareExtern(context, node);
    case "externFunction":
    case "function":
      return declareFunction(context, node);
    case "parser":
    case "control":
      return declareBlock(context, node);
    default:
      globals.push(node.kind === "action" ? declareAction(context, node) : checkInstance(context, node));
  }
}

function declareWithinDepth(context: Context, node: NamedDeclaration, globals: (Instance | Action)[]): void {
  try {
    declare(context, node, globals);
  } catch (error) {
    if (error instanceof RangeError) refuse(node.span, `'${node.name}' is too large, or nested too deeply`);
    throw error;
  }
}

function findMain(scope: Scope): Instance | undefined {
  const main = scope.own("main");
  if (main === undefined || main.kind === "broken" || main.kind === "functions") return undefined;
  if (main.kind === "instance" && roleOf(main.type) === "package") return main;
  return refuse(main.span, "'main' must be an instance of a package");
}

function findControllerHeaders(scope: Scope, { declarations }: ast.Program): Type[] {
  return declarations.flatMap((node) => {
    if (node.kind !== "header" || !node.annotations.some(({ name }) => name === "controller_header"))
      return [];
    const declared = scope.own(node.name);
    return declared?.kind === "type" && !declared.isGeneric ? [declared.type] : [];
  });
}

/** Resolves and types a program. Throws an InputError with all its errors. */
export function checkProgram(program: ast.Program): CheckedProgram {
  const context: Context = {
    diagnostics: [],
    errorsIfUsed: [],
    errorMembers: new Map(),
    scope: Scope.forProgram(),
    place: "top",
  };
  const globals: (Instance | Action)[] = [];
  const postponed: { name: string; errorsIfUsed: Diagnostic[] }[] = [];
  for (const node of program.declarations) {
    if (!("name" in node)) {
      declareMembers(context, node);
    } else if (node.kind !== "extern" || !node.isForward) {
      const errorsIfUsed: Diagnostic[] = [];
      attemptDeclaration(context, node, () =>
        declareWithinDepth({ ...context, errorsIfUsed }, node, globals),
      );
      postponed.push({ name: node.name, errorsIfUsed });
    }
  }
  const main = attempt(context, () => findMain(context.scope));
  for (const { name, errorsIfUsed } of postponed) {
    if (main && context.scope.hasUsed(name)) context.diagnostics.push(...errorsIfUsed);
  }
  const errors = context.diagnostics.filter(({ severity }) => severity === "error");
  if (errors.length > 0) throw new InputError(errors.slice(0, MAX_ERRORS));
  const controllerHeaders = findControllerHeaders(context.scope, program);
  return {
    globals,
    controllerHeaders,
    main,
    errors: [...context.errorMembers.keys()],
    warnings: context.diagnostics,
  };
}
