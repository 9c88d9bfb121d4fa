import { refuse } from "../../../base/diagnostics.js";
import type { Span } from "../../../base/source.js";
import type { Expression } from "../../../ir/expressions.js";
import type { EnumType } from "../../../ir/types.js";
import type * as ast from "../syntax/ast.js";
import type { Names } from "./names.js";
import type { Problems } from "./problems.js";
import type { Resources } from "./resources.js";
import type { Instance, Storage } from "./storage.js";

/** Actions and field lists are expanded where they are used, which a few lines can make endless in effect. */
const MAX_EXPANSIONS = 200_000;

/** An expression as it was written, and the scope that gives it its meaning. */
export interface Written {
  readonly node: ast.Expression;
  readonly scope: Scope;
}

export interface Scope {
  readonly names: Names;
  readonly problems: Problems;
  readonly storage: Storage;
  readonly resources: Resources;
  readonly errors: EnumType;
  readonly expansions: { count: number };
  /** The metadata fields that some clone, resubmit or recirculation keeps, as they are printed. */
  readonly preserved: Set<string>;
  /** Names that stand for values: an entry's data, or the fields in a header's length. */
  readonly values?: ReadonlyMap<string, Expression>;
  /** The parameters of an action that another one calls. Each stands for its argument. */
  readonly args?: ReadonlyMap<string, Written>;
  readonly inParser?: boolean;
  /** The header that this parser function extracted last. */
  readonly latest?: Instance;
}

export function countExpansion({ expansions }: Scope, span: Span): void {
  if (++expansions.count > MAX_EXPANSIONS)
    refuse(span.source.path, "the program's actions and field lists expand too far");
}

/** Follows a parameter to the argument that it stands for. */
export function unalias(scope: Scope, node: ast.Expression): Written {
  const argument = node.kind === "name" ? scope.args?.get(node.text) : undefined;
  if (argument === undefined) return { node, scope };
  countExpansion(scope, node.span);
  return unalias(argument.scope, argument.node);
}
