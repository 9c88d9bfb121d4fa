import { errorAt, InputError, Refusal, refuse, warningAt, type Diagnostic } from "../base/diagnostics.js";
import { HeapFull } from "../base/memory.js";
import type { Span } from "../base/source.js";
import type { Word } from "./syntax.js";

/** A generated file can have the same fault on a million lines. */
const MOST_REPORTED = 20;

/** Gathers a script's errors and warnings, so that one run reports several. */
export class Problems {
  constructor(
    private readonly errors: Diagnostic[] = [],
    readonly warnings: Diagnostic[] = [],
  ) {}

  get errorCount(): number {
    return this.errors.length;
  }

  /** Notes an `InputError`, and gives up once there are too many. Any other exception is thrown on. */
  note(error: unknown): void {
    if (error instanceof HeapFull) throw error;
    // Once it has given up, that passes through the blocks around.
    if (!(error instanceof InputError) || this.errors.length >= MOST_REPORTED) throw error;
    this.errors.push(...error.diagnostics);
    if (this.errors.length < MOST_REPORTED) return;
    const last = errorAt(this.errors.at(-1)?.file, `stopped after ${this.errors.length} errors`);
    throw new InputError([...this.errors, last]);
  }

  /** Does the work, or notes why it could not be done. */
  attempt<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      this.note(error);
      return undefined;
    }
  }

  /** Each message is given once, at its first place. */
  warn(span: Span, message: string, hint?: string): void {
    if (this.warnings.length >= MOST_REPORTED) return;
    if (this.warnings.some((warning) => warning.message === message)) return;
    this.warnings.push(warningAt(span, message, hint));
  }

  throwIfAny(): void {
    if (this.errors.length > 0) throw new InputError(this.errors);
  }
}

/** Throws a `Refusal` on as an error at `span`, and any other exception as it is. */
export function rethrowAt(span: Span, error: unknown): never {
  if (error instanceof Refusal) refuse(span, error.message, error.hint);
  throw error;
}

/** Does the work. A refusal is reported at `span`. */
export function at<Result>(span: Span, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    return rethrowAt(span, error);
  }
}

/** Gives a word its meaning. A refusal is reported at the word. */
export function interpret<Meaning>(word: Word, meaningOf: (text: string) => Meaning): Meaning {
  try {
    return meaningOf(word.text);
  } catch (error) {
    return rethrowAt(word.span, error);
  }
}
