import { Refusal, refuse } from "../../base/diagnostics.js";
import type { Span } from "../../base/source.js";
import type { Expression, Variable } from "../../ir/expressions.js";
import type { Positions } from "./document.js";
import type { ErrorCodes } from "./error-codes.js";
import type { FieldName } from "./operand-schema.js";
import type { At } from "./registry.js";
import type { Resources } from "./resources.js";
import type { Config } from "./schema.js";
import type { Storage } from "./storage.js";

/** What every part of a program can refer to. */
export interface Context {
  readonly config: Config;
  readonly positions: Positions;
  readonly storage: Storage;
  readonly resources: Resources;
  readonly errors: ErrorCodes;
  readonly aliases: ReadonlyMap<string, FieldName>;
  /** Set by `exit`. As in BMv2, the action runs to its end, and then the pipeline stops. */
  readonly exited: Variable;
  /** The id of the learn list to send when ingress ends, or 0. */
  readonly digest: Variable;
}

/** Where one primitive, operation or condition stands. */
export interface Scope extends Context {
  readonly span: Span;
  readonly inParser?: boolean;
  /** What `runtime_data` and `local` index: an action's parameters, or the fields of a header. */
  readonly locals?: readonly Expression[];
}

export function scopeAt(context: Context | Scope, json: object): Scope {
  return { ...context, span: context.positions.spanOf(json) };
}

/** Refuses the program, pointing into the JSON text. */
export function fail(context: Context, at: At, message: string, hint?: string): never {
  return refuse(context.positions.inJson(...at), message, hint);
}

/** Gives a position to any refusal that has none. */
export function blaming<Result>(context: Context, json: object, lower: () => Result): Result {
  try {
    return lower();
  } catch (error) {
    if (error instanceof Refusal) fail(context, [json], error.message, error.hint);
    throw error;
  }
}
