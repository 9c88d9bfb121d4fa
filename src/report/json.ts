import type { Diagnostic } from "../base/diagnostics.js";
import type { CoverageItem } from "../run/coverage/tally.js";
import type {
  Cause,
  Failure,
  NetworkOutline,
  PacketBytes,
  PacketTrace,
  PathStep,
  PropertyCount,
  TestResult,
} from "../run/result.js";
import type { Noun, Reporter, Sink, Summary } from "./reporter.js";
import { coveredSources } from "./sources.js";

// Every field here is promised to users for ever, and is described in docs/reports.md. Each is copied by name, so
// that a change to the results cannot leak into the report. `merge/schema.ts` reads them back.

export const REPORT_VERSION = 1;

export function diagnosticEntry({
  severity,
  message,
  hint,
  file,
  line,
  column,
  length,
  excerpt,
}: Diagnostic) {
  return { severity, message, hint, file, line, column, length, excerpt };
}

function stepEntry({ label, text, depth, at }: PathStep) {
  return { label, text, depth, file: at?.file, line: at?.line };
}

function sendingEntry({ sentAt, capture }: Pick<Cause, "sentAt" | "capture">) {
  return { file: sentAt.file, line: sentAt.line, packet: capture?.packet, capture: capture?.file };
}

function bytesEntry({ expected, actual, exact, cut, fields }: PacketBytes) {
  return {
    expected,
    actual,
    exact,
    cut,
    fields: fields.map(({ name, offset, width }) => ({ name, offset, width })),
  };
}

function failureEntry({ kind, message, hint, at, differences, details, diagnostic, bytes, cause }: Failure) {
  return {
    kind,
    message,
    hint,
    file: at.file,
    line: at.line,
    differences: differences.map(({ field, expected, actual }) => ({ field, expected, actual })),
    details,
    diagnostic: diagnostic && diagnosticEntry(diagnostic),
    bytes: bytes && bytesEntry(bytes),
    input: cause && { ...sendingEntry(cause), certain: cause.certain, path: cause.path.map(stepEntry) },
  };
}

export function packetEntry(packet: PacketTrace) {
  const { number, port, place, steps, omittedSteps } = packet;
  return { number, ...sendingEntry(packet), port, place, steps: steps.map(stepEntry), omittedSteps };
}

function networkEntry({ switches, hosts, links }: NetworkOutline) {
  return { switches, hosts, links: links.map(({ from, to, microseconds }) => ({ from, to, microseconds })) };
}

function propertyEntry({ name, file, line, applied, violated, vacuous }: PropertyCount) {
  return { name, file, line, applied, violated, vacuous };
}

export function testEntry(result: TestResult) {
  const faults = result.failures.flatMap(({ diagnostic }) => diagnostic ?? []);
  return {
    file: result.file,
    name: result.name,
    status: result.status,
    diagnostics: [...result.diagnostics, ...faults].map(diagnosticEntry),
    failures: result.failures.map(failureEntry),
    omittedFailures: result.omittedFailures,
    output: result.output.map(({ at, text }) => ({ file: at.file, line: at.line, text })),
    omittedOutput: result.omittedOutput,
    properties: result.properties?.map(propertyEntry),
    seed: result.seed,
    written: result.written,
    packets: result.packets?.map(packetEntry),
    omittedPackets: result.omittedPackets,
    network: result.network && networkEntry(result.network),
  };
}

export function coverageEntry({ file, line, column, kind, label, count }: CoverageItem) {
  return { file, line, column, kind, label, count };
}

/**
 * JSON.stringify leaves these raw: control characters, which a terminal would obey, and the odd spaces that
 * `decodeText` would make plain when the report is read again.
 */
function escapeControls(json: string): string {
  return json.replace(
    /[\u007f-\u00a0\u2007\u202f\u3000]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function toJson(value: unknown): string {
  return escapeControls(JSON.stringify(value));
}

/** One JSON object, written as the results come, with a line for each test. */
export class JsonReporter implements Reporter {
  private separator = "";

  constructor(
    private readonly sink: Sink,
    private readonly noun: Noun,
  ) {
    sink.write(`{"version":${REPORT_VERSION},"tests":[`);
  }

  add(result: TestResult): void {
    this.writeItem(testEntry(result));
  }

  finish(summary: Summary): void {
    const { coverage, shard, stopped } = summary;
    this.sink.write("\n]");
    if (this.noun !== "test") this.writeField("subject", this.noun);
    if (stopped !== undefined) this.writeField("stopped", stopped);
    if (shard !== undefined) {
      const { index, count, suite, positions } = shard;
      this.writeField("shard", { index, count, suite, positions });
    }
    if (coverage !== undefined) {
      this.writeList("coverage", coverage.map(coverageEntry));
      this.writeList("sources", coveredSources(summary));
    }
    this.sink.write("}\n");
  }

  private writeField(name: string, value: unknown): void {
    this.sink.write(`,"${name}":${toJson(value)}`);
  }

  private writeList(name: string, items: Iterable<unknown>): void {
    this.sink.write(`,"${name}":[`);
    this.separator = "";
    for (const item of items) this.writeItem(item);
    this.sink.write("\n]");
  }

  private writeItem(item: unknown): void {
    this.sink.write(`${this.separator}\n${toJson(item)}`);
    this.separator = ",";
  }
}
