import { errorAt, InputError, warningAt, type Diagnostic, type Where } from "../../../base/diagnostics.js";
import type { Span } from "../../../base/source.js";
import { MAX_ERRORS } from "../../p4-16/check/limits.js";

/** An error that p4c reports even in a declaration that nothing uses. */
class Malformed extends InputError {}

export function refuseEvenIfUnused(where: Where, message: string, hint?: string): never {
  throw new Malformed([errorAt(where, message, hint)]);
}

/** Collects errors and warnings, each once, however often an action is expanded. */
export class Problems {
  /** While this is set, most errors count as warnings. */
  inUnusedCode = false;
  private readonly found = new Map<string, Diagnostic>();

  /** Gives undefined if `step` refuses its input. */
  attempt<Result>(step: () => Result): Result | undefined {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const severity = this.inUnusedCode && !(error instanceof Malformed) ? "warning" : "error";
      for (const diagnostic of error.diagnostics) this.add({ ...diagnostic, severity });
      return undefined;
    }
  }

  /** The results of the items that `step` does not refuse. */
  each<Item, Result>(items: Iterable<Item>, step: (item: Item) => readonly Result[]): Result[] {
    return [...items].flatMap((item) => this.attempt(() => step(item)) ?? []);
  }

  error(span: Span, message: string, hint?: string): void {
    this.add(errorAt(span, message, hint));
  }

  warn(span: Span, message: string, hint?: string): void {
    if (!this.inUnusedCode) this.add(warningAt(span, message, hint));
  }

  warnings(): Diagnostic[] {
    return this.inOrder("warning");
  }

  stopIfAnyError(): void {
    const errors = this.inOrder("error");
    if (errors.length > 0) throw new InputError(errors.slice(0, MAX_ERRORS));
  }

  private add(diagnostic: Diagnostic): void {
    const { file, line, column, message } = diagnostic;
    const key = `${file}:${line}:${column}:${message}`;
    if (!this.found.has(key)) this.found.set(key, diagnostic);
  }

  private inOrder(severity: Diagnostic["severity"]): Diagnostic[] {
    const chosen = [...this.found.values()].filter((diagnostic) => diagnostic.severity === severity);
    const files = [...new Set(chosen.map(({ file }) => file))];
    return chosen.sort(
      (a, b) => files.indexOf(a.file) - files.indexOf(b.file) || (a.line ?? 0) - (b.line ?? 0),
    );
  }
}
