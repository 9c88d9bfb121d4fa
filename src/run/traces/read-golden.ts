import { closeSync, openSync, readSync } from "node:fs";
import { refuse } from "../../base/diagnostics.js";
import { readSource } from "../../base/files.js";
import { watchMemory } from "../../base/memory.js";
import type { SourceFile, Span } from "../../base/source.js";
import { TRACE_MARK, TRACE_VERSION } from "./golden-format.js";

const HEADING = new RegExp(`^${TRACE_MARK}[ \\t]+(\\S+)$`);
const PACKET = /^packet\b/;

/** The lines of one packet in a stored trace, without the blank ones, and where each stands in the file. */
export interface StoredPacket {
  readonly lines: string[];
  readonly lineNumbers: number[];
}

interface Line {
  readonly text: string;
  readonly number: number;
}

function* filledLines({ text }: SourceFile): Generator<Line> {
  for (let start = 0, number = 1; start < text.length; number++) {
    const lineEnd = text.indexOf("\n", start);
    const end = lineEnd === -1 ? text.length : lineEnd;
    const line = text.slice(start, end).trimEnd();
    if (line !== "") yield { text: line, number };
    start = end + 1;
  }
}

function spanOf(source: SourceFile, { text, number }: Line): Span {
  return { source, line: number, column: 1, length: text.length };
}

function checkStart(source: SourceFile, namedAt: Span | undefined): void {
  const { path } = source;
  const [first, second] = filledLines(source);
  const version = HEADING.exec(first?.text.trim() ?? "")?.[1];
  if (first === undefined || version === undefined) {
    const cause = first ? `it does not begin with '${TRACE_MARK} ${TRACE_VERSION}'` : "it is empty";
    const hint = namedAt && "to record a trace under this name, remove the file first";
    refuse(namedAt ?? path, `'${path}' is not a trace: ${cause}`, hint);
  }
  if (version !== `${TRACE_VERSION}`) {
    const message = `this trace has version ${version}, and this release of stf reads version ${TRACE_VERSION}`;
    refuse(spanOf(source, first), message, "use a later release of stf");
  }
  if (second !== undefined && !PACKET.test(second.text.trim())) {
    refuse(spanOf(source, second), "expected a 'packet' line", "to record the trace again, remove it first");
  }
}

function* packetsOf(source: SourceFile): Generator<StoredPacket, undefined> {
  let packet: StoredPacket | undefined;
  for (const { text, number } of filledLines(source)) {
    if (PACKET.test(text.trimStart())) {
      if (packet !== undefined) yield packet;
      packet = { lines: [], lineNumbers: [] };
    }
    watchMemory(source.path);
    packet?.lines.push(text);
    packet?.lineNumbers.push(number);
  }
  if (packet !== undefined) yield packet;
}

/** The packets of a stored trace. Refuses at once what is no trace, or one of another version. */
export function readGolden(file: string, namedAt?: Span): Generator<StoredPacket, undefined> {
  const source = readSource(file, namedAt);
  checkStart(source, namedAt);
  return packetsOf(source);
}

/** Whether a file begins like a trace of any version, in any encoding. False if it cannot be read. */
export function isTraceFile(file: string): boolean {
  const start = Buffer.alloc(64);
  try {
    const descriptor = openSync(file, "r");
    try {
      readSync(descriptor, start);
    } finally {
      closeSync(descriptor);
    }
  } catch {
    return false;
  }
  return start
    .toString("latin1")
    .replace(/[^!-~]/g, "")
    .startsWith(TRACE_MARK);
}
