import { pluralWithCommas } from "../../base/plural.js";
import type { Search } from "../../fuzz/search/search.js";
import { percentOf, shareOf } from "../../run/coverage/summary.js";
import { standardError } from "../streams.js";

const ON_TERMINAL_MS = 250;
const IN_LOG_MS = 5_000;
const ERASE_LINE = "\r\x1b[K";

/** Tells how a search is going: on a terminal in one line that changes, and elsewhere in a line now and then. */
export class Progress {
  findings = 0;
  private readonly isTerminal = process.stderr.isTTY === true && process.env["TERM"] !== "dumb";
  private readonly startedAt = performance.now();
  private shownAt = this.startedAt;
  private isShowing = false;

  constructor(private readonly search: Search) {}

  /** Such as "120,000 runs in 2.0 s, 85,000 packets/s". */
  pace(): string {
    const { runs, packets } = this.search;
    const seconds = (performance.now() - this.startedAt) / 1000;
    const perSecond = pluralWithCommas(Math.round(packets / seconds), "packet");
    return `${pluralWithCommas(runs, "run")} in ${seconds.toFixed(1)} s, ${perSecond}/s`;
  }

  update(): void {
    if (performance.now() - this.shownAt < (this.isTerminal ? ON_TERMINAL_MS : IN_LOG_MS)) return;
    const coverage = `coverage ${percentOf(shareOf(this.search.coverage()))}%`;
    const line = `${this.pace()}, ${coverage}, ${pluralWithCommas(this.findings, "finding")}`;
    const fitted = line.slice(0, (process.stderr.columns || Infinity) - 1);
    standardError.write(this.isTerminal ? ERASE_LINE + fitted : `${line}\n`);
    this.shownAt = performance.now();
    this.isShowing = this.isTerminal;
  }

  /** Makes room for other text. */
  clear(): void {
    if (this.isShowing) standardError.write(ERASE_LINE);
    this.isShowing = false;
  }
}
