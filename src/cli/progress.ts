import { standardError } from "./streams.js";

const WIDTH = 24;
const CLEAR_LINE = "\r\u001b[K";

/** A line on the terminal's standard error that shows how far a run has come. Elsewhere it shows nothing. */
export class ProgressBar {
  private readonly stream: NodeJS.WriteStream | undefined;
  private done = 0;
  private failed = 0;
  private isShown = false;

  constructor(private readonly total: number) {
    this.stream = total > 1 ? standardError.terminal : undefined;
  }

  countFile(): void {
    this.done++;
  }

  countFailure(): void {
    this.failed++;
  }

  show(): void {
    if (this.stream === undefined) return;
    const bar = "#".repeat(Math.floor((WIDTH * this.done) / this.total)).padEnd(WIDTH, "-");
    const text = `[${bar}] ${this.done}/${this.total} files${this.failed > 0 ? `, ${this.failed} not passed` : ""}`;
    // A line that wraps could not be cleared.
    this.stream.write(CLEAR_LINE + text.slice(0, (this.stream.columns || 80) - 1));
    this.isShown = true;
  }

  /** Makes room for other output. */
  hide(): void {
    if (this.isShown) this.stream?.write(CLEAR_LINE);
    this.isShown = false;
  }
}
