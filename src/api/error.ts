import type { Diagnostic } from "./types.js";

/**
 * - "input": a program, a packet's text or a statement is not valid, or a file cannot be read
 * - "refused": a name, a value or an operation is not accepted
 * - "fault": the program failed on a packet, as with a false `assert`
 * - "unsupported": this switch cannot do that
 * - "unreachable": a remote switch does not answer, or does not let us control it
 */
export type StfErrorKind = "input" | "refused" | "fault" | "unsupported" | "unreachable";

/** What the library throws, unless it has a fault of its own. */
export class StfError extends Error {
  override readonly name: string = "StfError";
  readonly kind: StfErrorKind;
  readonly diagnostics: readonly Diagnostic[];

  constructor(kind: StfErrorKind, message: string, diagnostics: readonly Diagnostic[]) {
    super(message);
    this.kind = kind;
    this.diagnostics = diagnostics;
  }
}
