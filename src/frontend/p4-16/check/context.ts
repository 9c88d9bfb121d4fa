import { InputError, Refusal, refuse, warningAt, type Diagnostic } from "../../../base/diagnostics.js";
import type { Span } from "../../../base/source.js";
import type { Name } from "../syntax/ast.js";
import type { Expression } from "./checked-expressions.js";
import { fold } from "./fold.js";
import { refuseDuplicate, Scope } from "./scope.js";
import type { ObjectType, Type } from "./types.js";

/** `parser` and `control` are their declarations, as against a `state` or the `apply` block. */
export type Place =
  "top" | "parser" | "state" | "case" | "control" | "apply" | "action" | "function" | "key" | "table";

export interface Context {
  readonly diagnostics: Diagnostic[];
  /** Errors that count only if the declaration being checked is part of a whole program: no target can run it. */
  readonly errorsIfUsed: Diagnostic[];
  /** The members of `error` so far, with their values. */
  readonly errorMembers: Map<string, bigint>;
  readonly scope: Scope;
  readonly place: Place;
  /** In a function, its return type. */
  readonly returns?: Type;
  readonly inLoop?: boolean;
  readonly inLoopCondition?: boolean;
  /** In an expression of which only the type matters. */
  readonly isUnevaluated?: boolean;
  /** In an abstract method's body, the type of `this`. */
  readonly self?: ObjectType;
}

export const PLACE_NAMES: Readonly<Record<Place, string>> = {
  top: "at the top level",
  parser: "among a parser's declarations",
  state: "in a parser state",
  case: "in a case of 'select'",
  control: "among a control's declarations",
  apply: "in a control's apply block",
  action: "in an action",
  function: "in a function",
  key: "in a table's key",
  table: "in a table's properties",
};

/** A context with a new scope inside this one's. */
export function nested(context: Context, changes?: Partial<Context>): Context {
  return { ...context, scope: new Scope(context.scope), ...changes };
}

/** Runs a check. If it refuses, notes why and gives nothing, so that checking goes on with the next construct. */
export function attempt<T>(context: Context, check: () => T): T | undefined {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    context.diagnostics.push(...error.diagnostics);
    return undefined;
  }
}

/** Checks each item on its own, and gives the results of those that pass. */
export function attemptEach<T, R>(context: Context, items: readonly T[], check: (item: T) => R): R[] {
  const results: R[] = [];
  for (const item of items) attempt(context, () => results.push(check(item)));
  return results;
}

/** Checks a declaration. If it fails its name is still taken, and its uses cause no more errors. */
export function attemptDeclaration<T>(
  context: Context,
  declared: { readonly name: string; readonly span: Span },
  check: () => T,
): T | undefined {
  const result = attempt(context, check);
  const meaning = context.scope.own(declared.name);
  if (meaning === undefined || meaning.kind === "unfinished") {
    context.scope.replace(declared.name, { kind: "broken", span: declared.span });
  }
  return result;
}

export function warn(context: Context, span: Span, message: string, hint?: string): void {
  context.diagnostics.push(warningAt(span, message, hint));
}

/** Folds a new node, and refuses at its place what has no value. */
export function folded(node: Expression): Expression {
  try {
    return fold(node);
  } catch (error) {
    if (error instanceof Refusal) refuse(node.span, error.message, error.hint);
    throw error;
  }
}

/** Reports each name that stands in the list a second time. */
export function checkDistinct(context: Context, what: string, names: readonly Name[]): void {
  const seen = new Map<string, Span>();
  for (const { text, span } of names) {
    const first = seen.get(text);
    if (first === undefined) seen.set(text, span);
    else attempt(context, () => refuseDuplicate(`${what} '${text}'`, span, first));
  }
}
