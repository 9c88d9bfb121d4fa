import { fstatSync, writeSync } from "node:fs";
import type { Diagnostic } from "../base/diagnostics.js";
import { causeOfFileError } from "../base/files.js";
import { NO_COLOURS, type Colours } from "../report/colours.js";
import { formatDiagnostic } from "../report/diagnostic.js";
import type { Sink } from "../report/reporter.js";
import { EXIT, raiseExitStatus } from "./exit-status.js";
import { terminalColours } from "./terminal-colours.js";

const DESCRIPTORS = { stdout: 1, stderr: 2 } as const;
const PAUSE_MS = 2;

interface Opened {
  readonly terminal?: NodeJS.WriteStream;
  readonly colours: Colours;
}

/** Waits for a slow reader, so that what it has not read does not pile up in memory. */
function writeWhole(descriptor: number, bytes: Uint8Array): void {
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      // A pipe that is shared with another process may have been told not to block.
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MS);
    }
  }
}

/** Only a terminal is written through Node's stream, since opening that takes a noticeable part of a short run. */
class StandardSink implements Sink {
  private opened: Opened | undefined;
  private broken = false;

  constructor(private readonly name: "stdout" | "stderr") {}

  get colours(): Colours {
    return this.open().colours;
  }

  /** Absent unless it is a terminal that can do more than print lines. */
  get terminal(): NodeJS.WriteStream | undefined {
    return this.open().terminal;
  }

  write(text: string | Uint8Array): void {
    if (this.broken) return;
    if (this.terminal !== undefined) return void this.terminal.write(text);
    try {
      writeWhole(DESCRIPTORS[this.name], typeof text === "string" ? Buffer.from(text) : text);
    } catch (error) {
      this.fail(error as NodeJS.ErrnoException);
    }
  }

  private open(): Opened {
    if (this.opened !== undefined) return this.opened;
    const isTerminal = fstatSync(DESCRIPTORS[this.name]).isCharacterDevice() && process[this.name].isTTY;
    if (!isTerminal || process.env["TERM"] === "dumb") return (this.opened = { colours: NO_COLOURS });
    const terminal = process[this.name].on("error", (error: NodeJS.ErrnoException) => this.fail(error));
    return (this.opened = { terminal, colours: process.env["NO_COLOR"] ? NO_COLOURS : terminalColours() });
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
export const standardError = new StandardSink("stderr");

/** Tells of something that belongs to no test. */
export function complain(diagnostics: readonly Diagnostic[]): void {
  for (const diagnostic of diagnostics) {
    standardError.write(`${formatDiagnostic(diagnostic, standardError.colours).join("\n")}\n`);
  }
}
