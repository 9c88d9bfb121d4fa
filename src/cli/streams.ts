import picocolors from "picocolors";
import type { Diagnostic } from "../base/diagnostics.js";
import { causeOfFileError } from "../base/files.js";
import { formatDiagnostic } from "../report/diagnostic.js";
import type { Sink } from "../report/reporter.js";
import { EXIT, raiseExitStatus } from "./exit-status.js";

function wantsColour(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && !process.env["NO_COLOR"] && process.env["TERM"] !== "dumb";
}

/** Opens its stream at first use, because that takes a noticeable part of a short run. */
class StandardSink implements Sink {
  private opened: { stream: NodeJS.WriteStream; colours: Sink["colours"] } | undefined;
  private broken = false;

  constructor(private readonly name: "stdout" | "stderr") {}

  get colours(): Sink["colours"] {
    return this.open().colours;
  }

  write(text: string | Uint8Array): void {
    if (!this.broken) this.open().stream.write(text);
  }

  private open() {
    if (this.opened === undefined) {
      const stream = process[this.name];
      stream.on("error", (error: NodeJS.ErrnoException) => this.fail(error));
      this.opened = { stream, colours: picocolors.createColors(wantsColour(stream)) };
    }
    return this.opened;
  }

  /** A reader that has seen enough is no error, and the run goes on so that its exit status is true. */
  private fail(error: NodeJS.ErrnoException): void {
    if (this.broken) return;
    this.broken = true;
    if (error.code === "EPIPE" || this.name === "stderr") return;
    complain([{ severity: "error", message: `cannot write the report: ${causeOfFileError(error)}` }]);
    raiseExitStatus(EXIT.error);
  }
}

export const standardOutput = new StandardSink("stdout");
export const standardError: Sink = new StandardSink("stderr");

/** Tells of something that belongs to no test. */
export function complain(diagnostics: readonly Diagnostic[]): void {
  for (const diagnostic of diagnostics) {
    standardError.write(`${formatDiagnostic(diagnostic, standardError.colours).join("\n")}\n`);
  }
}
