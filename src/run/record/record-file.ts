import { existsSync, rmSync } from "node:fs";
import path from "node:path";
import { addTo } from "../../base/collections.js";
import { InputError, refuse } from "../../base/diagnostics.js";
import { readBytes, readSource, resolveFrom } from "../../base/files.js";
import type { Span } from "../../base/source.js";
import { decodeText } from "../../base/text.js";
import { writeFile } from "../../base/write-file.js";
import { writeCapture, type TimedPacket } from "../../capture/write-capture.js";
import { HeaderFormats } from "../../packet/formats.js";
import { parseScript } from "../../script/read-script.js";
import type { Step, TestCase } from "../../script/test-case.js";
import { isCaptureExpectation, timedOutputs } from "../goldens/captures.js";
import type { TestResult } from "../result.js";
import { runTest } from "../run-test.js";
import type { TestFile } from "../traces/load-test-file.js";
import type { PlaySetting } from "../traces/trace-test.js";
import { gatherTraffic, isLoose } from "../traffic.js";
import { AdditionPlanner, type Addition } from "./additions.js";
import { EditableText } from "./editable-text.js";
import { Outline } from "./outline.js";
import { play, type Outcome } from "./play.js";
import { Shortfall } from "./shortfall.js";

export interface Recorded {
  readonly added: number;
  /** The lines that no longer held, as they were. */
  readonly removed: readonly { readonly line: number; readonly text: string }[];
  readonly goldens: readonly string[];
  /** The tests that would fail all the same. If there are any, nothing was written. */
  readonly failed: readonly TestResult[];
}

function isExpectation({ kind }: Step): boolean {
  return kind === "expect" || kind === "expectSilence";
}

/** Such a test has said all that it wants to say of its outputs. */
function leavesThingsOpen({ steps }: TestCase): boolean {
  return steps.some(
    (step) =>
      step.kind === "ignoreOutputs" ||
      ((step.kind === "expect" || step.kind === "expectCapture") && isLoose(step)),
  );
}

function checkRecordable({ steps, errors }: TestCase): void {
  if (errors !== undefined) throw new InputError(errors);
  const missing = steps.filter(isCaptureExpectation).find((step) => !existsSync(step.path));
  if (missing !== undefined)
    refuse(missing.span, "this golden is missing", "first write it with: stf run --update");
}

class Recorder {
  private readonly text: EditableText;
  private readonly outline: Outline;
  private readonly formats: HeaderFormats;
  /** By line. */
  private readonly stale = new Map<number, Span>();
  private readonly additions = new Map<number, Addition[]>();
  private readonly goldens = new Map<string, Iterable<TimedPacket>>();

  constructor(
    private readonly setting: PlaySetting,
    private readonly reread: TestFile["reread"],
  ) {
    this.text = new EditableText(readBytes(setting.file));
    this.outline = new Outline(readSource(setting.file), this.text);
    this.formats = new HeaderFormats(setting.pipeline.program);
  }

  async record(tests: readonly TestCase[]): Promise<Recorded> {
    tests.forEach(checkRecordable);
    if (!tests.some(({ steps }) => steps.some(({ kind }) => kind === "send" || kind === "sendCapture"))) {
      refuse(this.setting.file, "there is nothing to record: no packet is sent", "add 'packet' lines");
    }
    const outcomes = new Map<TestCase, Outcome>();
    for (const test of tests.filter((one) => !leavesThingsOpen(one))) {
      const outcome = await play(test.steps, this.setting);
      outcomes.set(test, outcome);
      const shortfall = new Shortfall(await gatherTraffic(test.steps), outcome.recording);
      for (const span of shortfall.stale()) this.markStale(span);
    }
    for (const [test, outcome] of outcomes) await this.plan(test, outcome);

    const removed = [...this.stale.keys()]
      .sort((one, other) => one - other)
      .map((line) => ({ line, text: this.text.textOf(line).trim() }));
    const added = [...this.additions.values()].reduce((sum, { length }) => sum + length, 0);
    this.edit();
    const failed = await this.save(added + removed.length > 0);
    return { added, removed, goldens: [...this.goldens.keys()], failed };
  }

  private markStale(span: Span): void {
    if (!this.outline.isOwn(span)) {
      refuse(span, "this line does not hold, and it stands in an included file", "mend it or remove it");
    }
    this.stale.set(span.line, span);
  }

  private async plan(test: TestCase, outcome: Outcome): Promise<void> {
    const { outline, formats } = this;
    const isStale = (step: Step) =>
      isExpectation(step) && outline.isOwn(step.span) && this.stale.has(step.span.line);
    const steps = test.steps.filter((step) => !isStale(step));
    const traffic = await gatherTraffic(steps);
    const unmet = new Shortfall(traffic, outcome.recording).unmet();
    const made = new Map<string, Iterable<TimedPacket>>();
    const makeGolden = (place: string, outputs: readonly number[]): string => {
      const name = this.freeName(place, made);
      made.set(name, timedOutputs(outcome.recording.packets, outputs));
      return name;
    };
    const terminals = this.setting.target.topology?.terminals;
    const around = { outline, formats, terminals, makeGolden, locate: outline.locator(test) };

    // The set-up gets its lines from the first test.
    const taken = new Set(this.additions.keys());
    for (const addition of new AdditionPlanner({ ...outcome, steps, traffic }, unmet, around).additions()) {
      if (taken.has(addition.after)) continue;
      addTo(this.additions, addition.after, addition);
      const name = addition.text.slice(addition.text.lastIndexOf(" ") + 1);
      const packets = made.get(name);
      if (packets !== undefined) this.goldens.set(resolveFrom(this.setting.file, name), packets);
    }
  }

  private freeName(place: string, alsoTaken: ReadonlyMap<string, unknown>): string {
    const { file } = this.setting;
    const stem = path.parse(file).name.replace(/[^\w.-]/g, "_");
    const ending = /^\d/.test(place) ? `port${place}` : place.replace(":", "-");
    for (let number = 1; ; number++) {
      const name = `${stem}${number === 1 ? "" : `-${number}`}.${ending}.pcap`;
      const golden = resolveFrom(file, name);
      if (!alsoTaken.has(name) && !this.goldens.has(golden) && !existsSync(golden)) return name;
    }
  }

  /** A new line takes the place of a stale one that stands where it would go, and so keeps its comment. */
  private edit(): void {
    const { text } = this;
    const stale = new Map(this.stale);
    for (const [place, group] of this.additions) {
      let after = place;
      for (const addition of group) {
        let next = after + 1;
        while (next < text.lineCount && /^\s*(?:#|$)/.test(text.textOf(next))) next++;
        const span = stale.get(next);
        if (span === undefined) {
          text.addAfter(after, text.indentOf(addition.like) + addition.text);
        } else {
          text.replace(span, addition.text);
          stale.delete(next);
          after = next;
        }
      }
    }
    for (const span of stale.values()) text.replace(span);
  }

  /** The new text is saved only if all its tests pass. Gives those that do not. */
  private async save(hasChanged: boolean): Promise<TestResult[]> {
    const { file } = this.setting;
    const bytes = this.text.toBytes();
    let isSaved = false;
    try {
      for (const [golden, packets] of this.goldens) writeCapture(golden, packets);
      const { tests, pipeline, target } = this.reread(
        parseScript({ path: file, text: decodeText(bytes, file) }),
      );
      const failed: TestResult[] = [];
      for (const test of tests) {
        const result = await runTest(test, { file, pipeline, target, namedPortsOnly: false });
        if (result.status !== "passed") failed.push({ ...result, name: test.name });
      }
      if (failed.length === 0 && hasChanged) writeFile(file, bytes);
      isSaved = failed.length === 0;
      return failed;
    } finally {
      if (!isSaved) for (const golden of this.goldens.keys()) rmSync(golden, { force: true });
    }
  }
}

/** Makes a file expect what its tests make leave the switch. Lines that hold stay as they are. */
export function recordFile(file: string, { tests, pipeline, target, reread }: TestFile): Promise<Recorded> {
  return new Recorder({ file, pipeline, target }, reread).record(tests);
}
