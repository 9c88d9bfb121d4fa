import { existsSync, statSync } from "node:fs";
import { locationOf, type Location } from "../../base/source.js";
import { writeFile } from "../../base/write-file.js";
import type { Step } from "../../script/test-case.js";
import { pathFrom, placeFrom } from "../places.js";
import type { Failure } from "../result.js";
import { firstDifference, showDifference, sideOf } from "../traces/first-difference.js";
import { FIRST_LINE, goldenLines, packetText, type GoldenLine } from "../traces/golden-format.js";
import { readGolden, type StoredPacket } from "../traces/read-golden.js";
import { SourceLines } from "../traces/source-lines.js";
import { traceTest, type PlaySetting, type TracedInput } from "../traces/trace-test.js";
import { fingerprintOf, type Claim } from "./ledger.js";

type TraceExpectation = Step & { readonly kind: "expectTrace" };

export const RECORD_HINT = "record it with: stf run --update";
const UPDATE_HINT = "if the change is meant, accept it with: stf run --update";
const NO_PACKET: StoredPacket = { lines: [], lineNumbers: [] };

/** Holds the packets of a test, as they come, to one golden. */
class Comparison {
  /** The first way in which the golden does not hold. */
  failure: Failure | undefined;
  private readonly stored: Iterator<StoredPacket, undefined> | undefined;
  private readonly name: string;
  private packets = 0;

  constructor(
    readonly step: TraceExpectation,
    private readonly test: string,
  ) {
    this.name = pathFrom(test, step.path);
    if (!existsSync(step.path)) {
      this.fail("the golden is missing", [], { hint: RECORD_HINT });
    } else if (statSync(step.path).size === 0) {
      this.fail("the golden is empty", [], { hint: RECORD_HINT });
    } else {
      this.stored = readGolden(step.path, step.span);
    }
  }

  add(input: TracedInput, lines: readonly GoldenLine[]): void {
    if (this.failure !== undefined) return;
    this.packets++;
    const stored = this.stored?.next().value ?? NO_PACKET;
    const [wanted, got] = [sideOf(stored.lines), sideOf(lines.map(({ text }) => text))];
    const index = firstDifference(wanted, got);
    if (index === undefined) return;
    const details = [
      this.legend(stored.lineNumbers[index] ?? stored.lineNumbers.at(-1)),
      ...showDifference(wanted, got, index),
      ...this.source(lines, index),
    ];
    const cause = { sentAt: input.sentAt, capture: input.capture, certain: true, path: [] };
    const what = stored === NO_PACKET ? "is not in the golden" : "differs";
    this.fail(`packet ${input.number} ${what}`, details, { cause });
  }

  finish(): void {
    const stored = this.failure === undefined ? this.stored?.next().value : undefined;
    if (stored === undefined) return;
    const lost = showDifference(sideOf(stored.lines), sideOf([]), 0);
    this.fail(`packet ${this.packets + 1} was never sent`, [this.legend(stored.lineNumbers[0]), ...lost]);
  }

  private legend(line: number | undefined): string {
    return `- ${line === undefined ? this.name : `${this.name}:${line}`}   + this run`;
  }

  /** The program's line for the step that we got, or for the last one before it that has a line. */
  private source(lines: readonly GoldenLine[], index: number): string[] {
    const own = lines[index]?.at;
    const at: Location | undefined = own ?? lines.slice(0, index).findLast((line) => line.at)?.at;
    if (at === undefined) return [];
    const text = new SourceLines().at(at) ?? "";
    return [`${own ? "at" : "after"} ${placeFrom(this.test, at)}  ${text}`.trimEnd()];
  }

  private fail(what: string, details: readonly string[], more: Partial<Failure> = {}): void {
    const at = locationOf(this.step.span);
    const message = `trace ${this.name}: ${what}`;
    this.failure = { kind: "trace", at, message, differences: [], details, hint: UPDATE_HINT, ...more };
  }
}

export interface TraceVerdict {
  readonly failures: readonly Failure[];
  /** What would make the goldens hold. Only if that was asked for. */
  readonly claims: readonly Claim[];
}

/** Plays a test with tracing, and holds it to its `expect_trace` lines. */
export async function checkTraces(
  steps: readonly Step[],
  setting: PlaySetting,
  updating: boolean,
): Promise<TraceVerdict> {
  const expectations = steps.filter((step): step is TraceExpectation => step.kind === "expectTrace");
  if (expectations.length === 0) return { failures: [], claims: [] };
  const comparisons = [...new Map(expectations.map((step) => [step.path, step])).values()].map(
    (step) => new Comparison(step, setting.file),
  );

  const chunks = [FIRST_LINE];
  await traceTest(steps, setting, (input) => {
    const lines = goldenLines(input);
    for (const comparison of comparisons) comparison.add(input, lines);
    if (updating) chunks.push(packetText(lines));
  });
  for (const comparison of comparisons) comparison.finish();

  const failures = comparisons.flatMap(({ failure }) => failure ?? []);
  if (!updating) return { failures, claims: [] };
  const fingerprint = fingerprintOf(chunks);
  const claims = comparisons.map(({ step: { path, span }, failure }) => {
    return { path, span, fingerprint, write: failure && (() => writeFile(path, chunks, span)) };
  });
  return { failures, claims };
}
