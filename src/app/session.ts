import { errorAt, warningAt, type Diagnostic, type Where } from "../base/diagnostics.js";
import { locationOf, type Span } from "../base/source.js";
import type { Failure } from "../run/result.js";
import type { Word } from "../script/syntax.js";
import { Workspace } from "./package/workspace.js";

const MOST_FAILURES = 50;

/** The user's side of a run. */
export interface Terminal {
  /** Shows one line at once. */
  say(line: string): void;
  complain(diagnostics: readonly Diagnostic[]): void;
  /** What the prompt reads, and where it shows what is typed. */
  streams(): { readonly input: NodeJS.ReadStream; readonly output: NodeJS.WriteStream };
}

export interface AppOptions {
  readonly target?: string;
  /** From the package's folder. */
  readonly manifest?: string;
  /** Whether the manifest's commands may run. */
  readonly exec: boolean;
  readonly seed: number;
  readonly namedPortsOnly?: boolean;
  /** Whether the results of STF tests carry the traces of their packets. */
  readonly traces?: boolean;
  /** Where logs and captures go, if the user has chosen. */
  readonly logFolder?: string;
  readonly terminal: Terminal;
  readonly signal: AbortSignal;
}

/** One run of one target: where it stands, what it has found, and what must be undone. */
export class Session {
  readonly workspace: Workspace;
  readonly warnings: Diagnostic[] = [];
  readonly failures: Failure[] = [];
  omittedFailures = 0;
  /** A warning for each command that was left out. */
  readonly notRun: Diagnostic[] = [];
  /** What commands find in their environment, beyond ours. */
  readonly environment = new Map<string, string>();
  private readonly endings: (() => void | Promise<void>)[] = [];

  constructor(
    given: string,
    readonly options: AppOptions,
  ) {
    this.workspace = new Workspace(given);
    this.atEnd(() => this.workspace.close());
  }

  get isInterrupted(): boolean {
    return this.options.signal.aborted;
  }

  say(text: string): void {
    for (const line of text.split("\n")) this.options.terminal.say(line);
  }

  complain(diagnostics: readonly Diagnostic[]): void {
    this.options.terminal.complain(this.workspace.shown(diagnostics));
  }

  warn(where: Where, message: string, hint?: string): void {
    this.warnings.push(warningAt(where, message, hint));
  }

  fail(span: Span, message: string, more: Partial<Failure> = {}): void {
    if (this.failures.length >= MOST_FAILURES) this.omittedFailures++;
    else
      this.failures.push({
        kind: "check",
        at: locationOf(span),
        message,
        differences: [],
        details: [],
        ...more,
      });
  }

  /** Notes commands that cannot run without `--exec`. */
  leaveOut(commands: readonly Word[], owner: string): void {
    for (const { text, span } of commands) {
      const hint =
        this.notRun.length === 0 ? "read the manifest's commands, and add --exec to run them" : undefined;
      this.notRun.push({ ...warningAt(span, `not run (${owner}): ${text}`, hint), excerpt: undefined });
    }
  }

  /** The latest is undone first. */
  atEnd(undo: () => void | Promise<void>): void {
    this.endings.push(undo);
  }

  /** Gives an error for each thing that could not be undone. */
  async end(): Promise<Diagnostic[]> {
    const errors: Diagnostic[] = [];
    for (const undo of this.endings.splice(0).reverse()) {
      try {
        await undo();
      } catch (error) {
        errors.push(errorAt(undefined, `cannot clean up: ${(error as Error).message}`));
      }
    }
    return errors;
  }
}
