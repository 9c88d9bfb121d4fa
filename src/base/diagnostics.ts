import { lookalikeHint } from "./lookalikes.js";
import { lineText, type Span } from "./source.js";

/** Something to tell the user about an input. Plain data, so that it can stand in a report. */
export interface Diagnostic {
  readonly severity: "error" | "warning";
  /** The cause: lower case first, no full stop. */
  readonly message: string;
  readonly hint?: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  /** How many characters to underline. */
  readonly length?: number;
  /** The source line that `column` points into. */
  readonly excerpt?: string;
}

/** Where a diagnostic points: into a text, at a whole file (its path), or nowhere. */
export type Where = Span | string | undefined;

const LONGEST_MESSAGE = 4000;

/** A message quotes the user's words, and a word may have millions of characters. */
function shortened(text: string): string {
  return text.length > LONGEST_MESSAGE ? `${text.slice(0, 200)}...${text.slice(-200)}` : text;
}

function diagnose(
  severity: Diagnostic["severity"],
  where: Where,
  cause: string,
  advice?: string,
): Diagnostic {
  const message = shortened(cause);
  let hint = advice && shortened(advice);
  if (typeof where !== "object") return { severity, message, hint, file: where };
  const { source, line, column, length } = where;
  const excerpt = lineText(where);
  if (severity === "error" && excerpt !== undefined) hint = lookalikeHint(excerpt, column - 1) ?? hint;
  return { severity, message, hint, file: source.path, line, column, length, excerpt };
}

export function errorAt(where: Where, message: string, hint?: string): Diagnostic {
  return diagnose("error", where, message, hint);
}

export function warningAt(where: Where, message: string, hint?: string): Diagnostic {
  return diagnose("warning", where, message, hint);
}

/** The user's input is at fault. Any other exception is a fault of ours. */
export class InputError extends Error {
  override readonly name = "InputError";

  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map((diagnostic) => diagnostic.message).join("\n"));
  }
}

/** Stops with one error about the user's input. */
export function refuse(where: Where, message: string, hint?: string): never {
  throw new InputError([errorAt(where, message, hint)]);
}

/** A request that cannot be met, raised where no position is known. Whoever knows the position adds it. */
export class Refusal extends Error {
  override readonly name = "Refusal";

  constructor(
    message: string,
    readonly hint?: string,
  ) {
    super(message);
  }
}
