import { refuse, type Diagnostic } from "../../base/diagnostics.js";
import type { Expr, Program, TopValue } from "../program.js";
import { fixedSize, knownValue, sizeOfTerm, type SizeTerm } from "../sizes.js";
import type { Declaration, OfKind } from "../syntax/ast.js";
import { contains, describeType, intOf, isGlobal, resolved, VOID, type Type } from "../types.js";
import { builtinScope } from "./builtins.js";
import { Context, type ProgramState } from "./context.js";
import { checkAs } from "./expressions.js";
import { declareAlias, declareModule } from "./modules.js";
import { OrderChecker } from "./order.js";
import {
  declareAction,
  declareEvent,
  declareFunction,
  declareHandler,
  declareMemop,
  declareParser,
} from "./routines.js";
import { Scope } from "./scope.js";
import { SlotChecker } from "./slots.js";
import type { Symbolics } from "./symbolics.js";
import { openSizes } from "./unify.js";

/** Where a declaration stands. */
export interface Surroundings {
  readonly program: ProgramState;
  readonly scope: Scope;
  readonly modules: readonly string[];
}

type TopSyntax = OfKind<Declaration, "const" | "global" | "extern" | "symbolic">;

function hasTypeVariable(type: Type): boolean {
  return contains(type, ({ kind }) => kind === "variable");
}

function checkTopType({ kind, type: { at } }: TopSyntax, type: Type): void {
  const described = describeType(type);
  if (hasTypeVariable(type) || openSizes(type).length > 0)
    refuse(at, `${described} must be written out in full`);
  if (kind === "global" && !isGlobal(type))
    refuse(at, `${described} holds no state`, "declare it with 'const'");
  if (kind !== "global" && isGlobal(type)) refuse(at, `${described} holds state`, "declare it with 'global'");
  if (kind === "extern" && !["int", "bool"].includes(resolved(type).kind)) {
    refuse(at, "an extern must be an integer or a boolean");
  }
}

function declareTop({ program, scope, modules }: Surroundings, syntax: TopSyntax): void {
  const { at, text } = syntax.name;
  if (syntax.kind === "global" && modules.length > 0) refuse(at, "a global cannot be declared in a module");
  const context = Context.of(program, scope, syntax.kind === "global" ? "global" : "const");
  const type = context.type(syntax.type);
  let value: Expr | undefined;
  if ("value" in syntax) value = checkAs(context, syntax.value, type, `the value of '${text}'`);
  checkTopType(syntax, type);
  if (syntax.kind === "symbolic")
    value = { kind: "value", at, type, value: program.symbolics.value(syntax.name, type) };
  const kind = syntax.kind === "symbolic" ? "const" : syntax.kind;
  const top: TopValue = {
    kind,
    name: [...modules, text].join("."),
    at,
    type,
    index: program.tops.length,
    value,
  };
  program.tops.push(top);
  scope.own.name.set(text, { kind: "top", top, type });
}

function declareSize({ program, scope }: Surroundings, { name, value }: OfKind<Declaration, "size">): void {
  const context = Context.of(program, scope, "const");
  const number = value ? knownValue(context.size(value)) : program.symbolics.size(name);
  const definition = fixedSize(number ?? refuse(name.at, "this size must have a fixed value"));
  scope.own.size.set(name.text, sizeOfTerm({ kind: "named", name: name.text, definition }));
}

function declareType({ program, scope }: Surroundings, syntax: OfKind<Declaration, "type">): void {
  const context = Context.of(program, scope, "const");
  const parameters = syntax.sizes.flatMap((size): readonly SizeTerm[] =>
    size.kind === "hole"
      ? context.size(size).terms
      : refuse(size.at, "a type's parameter is written like 'a"),
  );
  const type = resolved(context.type(syntax.definition));
  if (hasTypeVariable(type) || openSizes(type).some((term) => !parameters.includes(term))) {
    refuse(syntax.name.at, `'${syntax.name.text}' uses a variable that is none of its size parameters`);
  }
  scope.own.type.set(syntax.name.text, { parameters, type });
  if (type.kind === "record") for (const label of type.labels ?? []) program.labels.set(label, type);
}

function declare(place: Surroundings, syntax: Declaration): void {
  switch (syntax.kind) {
    case "const":
    case "global":
    case "extern":
    case "symbolic":
      return declareTop(place, syntax as TopSyntax);
    case "externFunction": {
      const { text } = syntax.name;
      const parameters = Context.of(place.program, place.scope, "const").typesOf(syntax.parameters);
      const callee = { kind: "extern", name: text } as const;
      place.scope.own.name.set(text, { kind: "callable", callee, signature: { parameters, result: VOID } });
      return;
    }
    case "size":
      return declareSize(place, syntax);
    case "type":
      return declareType(place, syntax);
    case "event":
      return declareEvent(place, syntax);
    case "handler":
    case "egress":
      return declareHandler(place, { ...syntax, kind: syntax.kind });
    case "function":
    case "constructor":
      return declareFunction(place, syntax);
    case "memop":
      return declareMemop(place, { ...syntax, kind: syntax.kind });
    case "parser":
      return declareParser(place, { ...syntax, kind: syntax.kind });
    case "action":
      return declareAction(place, syntax);
    case "module":
      return declareModule(place, syntax);
    case "alias":
      return declareAlias(place, syntax);
  }
}

export function declareAll(place: Surroundings, declarations: readonly Declaration[]): void {
  for (const declaration of declarations) declare(place, declaration);
}

/** Stops at the first error. */
export function checkProgram(
  declarations: readonly Declaration[],
  symbolics: Symbolics,
  warnings: Diagnostic[],
): Program {
  const program: ProgramState = {
    tops: [],
    events: [],
    eventsByName: new Map(),
    parsers: new Map(),
    labels: new Map(),
    port: intOf(sizeOfTerm({ kind: "shared", name: "'port" })),
    symbolics,
    order: new OrderChecker(),
    warnings,
    deferred: [],
  };
  declareAll({ program, scope: new Scope(builtinScope(program.port)), modules: [] }, declarations);
  for (const check of program.deferred) check();
  const slots = new SlotChecker();
  for (const parser of program.parsers.values()) slots.check(parser);
  const [parser] = program.parsers.values();
  if (parser && !program.parsers.has("main") && !program.parsers.has("eth_main")) {
    refuse(parser.at, "no packet reaches this parser", "parsing starts at the parser 'main' or 'eth_main'");
  }
  return program;
}
