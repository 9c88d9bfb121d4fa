import path from "node:path";
import type { Diagnostic } from "../base/diagnostics.js";
import { formatLocation, type Location } from "../base/source.js";
import { pathFrom } from "../run/places.js";
import { SourceLines } from "../run/traces/source-lines.js";
import type { TracedInput } from "../run/traces/trace-test.js";
import { countBytes, showBytes, traceTree, type TraceNode } from "../run/traces/tree.js";
import { walk } from "../run/traces/walk.js";
import { formatDiagnostic } from "./diagnostic.js";
import { printable } from "./printable.js";
import type { Sink } from "./reporter.js";
import type { TraceReporter } from "./trace-reporter.js";

const LABEL_COLUMNS = 7;
/** The source stands to the right of these. */
const STEP_COLUMNS = 72;
const FEWEST_TEXT_COLUMNS = 36;
const SOURCE_COLUMNS = 64;
/** Copies that lie deeper are numbered rather than indented further. */
const MOST_BARS = 8;

const FORKS = new Set(["replica", "clone", "resubmit", "recirculate"]);
const LABEL_COLOURS = new Map<string, "red" | "yellow" | "green" | "cyan" | "magenta">([
  ["hazard", "yellow"],
  ["but", "yellow"],
  ["reject", "red"],
  ["drop", "red"],
  ["fault", "red"],
  ["output", "green"],
  ["table", "cyan"],
  ["link", "magenta"],
]);

/** Breaks after commas, and within what is still too long at blanks. */
function wrap(text: string, columns: number): string[] {
  if (text.length <= columns) return [text];
  const pieces = text
    .split(/(?<=,) /)
    .flatMap((piece) => (piece.length > columns ? piece.split(" ") : piece));
  const rows: string[] = [];
  for (const piece of pieces) {
    const row = rows.at(-1);
    if (row !== undefined && row.length + piece.length < columns) rows[rows.length - 1] = `${row} ${piece}`;
    else rows.push(piece);
  }
  return rows;
}

/** What stands to the left of the nodes at one depth. */
interface Margin {
  readonly text: string;
  readonly forks: number;
}

function marginInside({ label }: TraceNode, { text, forks }: Margin): Margin {
  if (!FORKS.has(label)) return { text: `${text}  `, forks };
  return { text: forks < MOST_BARS ? `${text}│ ` : text, forks: forks + 1 };
}

function entryOf({ port, place, ping, bytes }: TracedInput): string {
  if (ping !== undefined) return `at ${place}, a ping to ${ping}`;
  return `${place === undefined ? `into port ${port}` : `at ${place}`}, ${countBytes(bytes)}`;
}

/** Traces for people to read: the steps on the left, and the source on the right. */
export class TerminalTraceReporter implements TraceReporter {
  private readonly sources = new SourceLines();
  private shownPlace = "";

  private test = "";

  constructor(private readonly sink: Sink) {}

  begin(file: string, name: string | undefined): void {
    this.test = file;
    if (name !== undefined) this.sink.write(`${this.sink.colours.bold(printable(`test "${name}"`))}\n\n`);
  }

  add(input: TracedInput): void {
    const { number, bytes, ping, sentAt, capture } = input;
    const from = capture ? ` (packet ${capture.packet} of ${pathFrom(this.test, capture.file)})` : "";
    const heading = `${formatLocation(sentAt)}  packet ${number}${from} ${entryOf(input)}`;
    const lines = [this.sink.colours.bold(printable(heading))];
    const data = ping === undefined ? [{ label: "bytes", text: showBytes(bytes), children: [] }] : [];
    const nodes = [...data, ...traceTree(input)];
    const margins: Margin[] = [{ text: "  ", forks: 0 }];
    this.shownPlace = "";
    for (const { item, depth } of walk(nodes, ({ children }) => children)) {
      const margin = margins[depth] as Margin;
      margins[depth + 1] = marginInside(item, margin);
      lines.push(...this.rows(item, margin));
    }
    this.sink.write(`${lines.join("\n")}\n\n`);
  }

  end(errors: readonly Diagnostic[]): void {
    for (const error of errors) this.sink.write(`${formatDiagnostic(error, this.sink.colours).join("\n")}\n`);
  }

  finish(): void {
    // Each packet is complete in itself.
  }

  private rows({ label, text, at }: TraceNode, margin: Margin): string[] {
    const { colours } = this.sink;
    const depth = FORKS.has(label) && margin.forks >= MOST_BARS ? ` (depth ${margin.forks + 1})` : "";
    const word = label === "hazard" ? "HAZARD" : label;
    const gap = " ".repeat(Math.max(0, LABEL_COLUMNS - word.length) + 1);
    const start = margin.text.length + word.length + gap.length;
    const columns = Math.max(FEWEST_TEXT_COLUMNS, STEP_COLUMNS - start);
    const [first = "", ...rest] = wrap(printable(text + depth).trim(), columns);
    const paint = colours[LABEL_COLOURS.get(label) ?? (FORKS.has(label) ? "magenta" : "blue")];
    const step = `${margin.text}${paint(word)}${gap}${first}`;
    const source = at === undefined ? "" : this.source(at);
    const padding = " ".repeat(Math.max(0, STEP_COLUMNS - start - first.length) + 2);
    return [
      source === "" ? step.trimEnd() : `${step}${padding}${colours.dim(source)}`,
      ...rest.map((row) => margin.text.padEnd(start) + row),
    ];
  }

  /** A line that makes several steps in a row is shown once. */
  private source(at: Location): string {
    if (formatLocation(at) === this.shownPlace) return "";
    this.shownPlace = formatLocation(at);
    const text = printable(`${path.basename(at.file)}:${at.line}  ${this.sources.at(at) ?? ""}`).trimEnd();
    return text.length > SOURCE_COLUMNS ? `${text.slice(0, SOURCE_COLUMNS - 3)}...` : text;
  }
}
