// From one case to its result: tries it, and repeats, shrinks and saves a difference.
import { errorAt, Refusal, warningAt, type Diagnostic } from "../base/diagnostics.js";
import { locationOf } from "../base/source.js";
import type { Runner } from "../fuzz/judging/runner.js";
import { flatten } from "../run/explain/journey.js";
import { describePath } from "../run/explain/path.js";
import { diagnosticsOf, resultOf, type Failure, type TestResult } from "../run/result.js";
import { TargetLost, type LoadableProgram } from "../target/external/device.js";
import type { ExternalTarget } from "../target/external/external-target.js";
import { Unsupported } from "../target/target.js";
import { FEW_VARIANTS } from "./allowance.js";
import type { Case, Stimulus } from "./case.js";
import { describeDivergence, type Description } from "./describe.js";
import { FindingFiles } from "./finding-file.js";
import { journeysOf } from "./journeys.js";
import { Judge, UnsupportedStimulus, type Divergence, type Verdict } from "./judge.js";
import type { Obstacle, Prediction, Reference } from "./reference.js";
import { fingerprintOf, shrinkCase, thinOut, upTo } from "./shrink.js";

/** How often a case that differs is run in all. */
const RUNS = 3;
/** Each costs a fresh switch. */
const MOST_SHRINK_RUNS = 120;
const MOST_LOSSES_SHRUNK = 3;
const MOST_PACKETS_TRACED = 200;

interface Sighting {
  readonly stimuli: readonly Stimulus[];
  readonly prediction: Prediction;
  readonly divergence: Divergence;
  readonly description: Description;
}

export interface ExaminerParts {
  readonly program: LoadableProgram;
  readonly target: ExternalTarget;
  readonly reference: Reference;
  readonly runner: Runner;
  /** Where differences are saved. */
  readonly folder: string;
}

function resultAt({ file }: Case, { stimulus, cause }: Obstacle): TestResult | undefined {
  const where = stimulus.span ?? file;
  if (cause === "outOfRange") return undefined;
  if (cause instanceof Refusal) return resultOf(file, "error", [errorAt(where, cause.message, cause.hint)]);
  return resultOf(file, "skipped", [warningAt(where, `the program fails on this packet: ${cause.message}`)]);
}

/** A case in which nothing could have been wrong has not passed. */
function resultOfAgreement({ file, scenario }: Case, { prediction, unread }: Verdict): TestResult {
  const { allowances, readings } = prediction;
  const open = allowances.filter(({ isOpen }) => isOpen).length;
  const notes = [...unread].map(([subject, reason]) =>
    warningAt(undefined, `${subject} is not compared: ${reason}`),
  );
  const comparesState = allowances.length === 0 && readings.some(({ subject }) => !unread.has(subject));
  if (open === allowances.length && !comparesState) {
    const why =
      open === 0 ? "it sends no packet" : "what becomes of its packets is undefined or left to the switch";
    return resultOf(file, "skipped", [...notes, warningAt(file, `this test has nothing to compare: ${why}`)]);
  }
  if (open > 0 && scenario === undefined) {
    const share = `${open} of its ${allowances.length} packets`;
    notes.push(
      warningAt(file, `what becomes of ${share} is undefined or left to the switch, and is not compared`),
    );
  }
  return resultOf(file, "passed", notes);
}

function describeFirmness(seen: number, runs: number): string {
  const count = `seen in ${seen} of ${runs} runs`;
  if (seen < runs) return `flaky: ${count}`;
  return runs === RUNS ? `firm: ${count}` : `${count}, and then the runs were cut short`;
}

export class Examiner {
  private readonly judge: Judge;
  private readonly files: FindingFiles;
  /** The file of each kind of difference that has been shrunk. */
  private readonly saved = new Map<string, string>();
  private shrunkLosses = 0;

  constructor(private readonly parts: ExaminerParts) {
    this.judge = new Judge(parts.reference, parts.target);
    this.files = new FindingFiles(parts.program, parts.folder);
  }

  /** Whatever goes wrong is in the result. */
  async examine(tried: Case): Promise<TestResult> {
    const result = await this.resultOf(tried).catch((error: unknown) => {
      if (!(error instanceof Unsupported))
        return resultOf(tried.file, "error", diagnosticsOf(error, tried.file));
      const span = error instanceof UnsupportedStimulus ? error.stimulus.span : undefined;
      return resultOf(tried.file, "skipped", [warningAt(span ?? tried.file, error.message)]);
    });
    return { ...result, name: tried.name };
  }

  /** Keeps a made-up case in which the target was lost, since it may be what brings it down. */
  async keep(lostIn: Case, hasRecovered: boolean): Promise<Diagnostic> {
    const isWorthShrinking = hasRecovered && this.shrunkLosses++ < MOST_LOSSES_SHRUNK;
    const stimuli = isWorthShrinking ? await this.shrinkLoss(lostIn.stimuli) : lostIn.stimuli;
    const prediction = this.parts.reference.predict(stimuli, FEW_VARIANTS);
    const journeys = await this.journeys(stimuli);
    const { file } = this.files.save({
      stimuli,
      prediction,
      journeys,
      summary: "the target was lost in this test",
    });
    return errorAt(file, "this is the test in which the target was lost");
  }

  private shrinkLoss(stimuli: readonly Stimulus[]): Promise<readonly Stimulus[]> {
    const { target, program } = this.parts;
    let runs = 0;
    return thinOut(stimuli, async (candidate) => {
      if (!this.isRunnable(candidate) || runs++ >= MOST_SHRINK_RUNS) return false;
      const isLost = await this.judge.try(candidate).then(
        () => false,
        (error) => error instanceof TargetLost,
      );
      // A target that stays away would make every candidate look guilty.
      if (!isLost || (await target.isReachable(program.pipeline))) return isLost;
      runs = Infinity;
      return false;
    });
  }

  private isRunnable(stimuli: readonly Stimulus[]): boolean {
    const cause = this.parts.reference.rehearse(stimuli).obstacle?.cause;
    return cause === undefined || cause === "outOfRange";
  }

  private givesOutput(stimuli: readonly Stimulus[]): boolean {
    return this.parts.reference.rehearse(stimuli).outputs.some((frames) => frames.length > 0);
  }

  private async resultOf(tried: Case): Promise<TestResult> {
    const { obstacle } = this.parts.reference.rehearse(tried.stimuli);
    const early = obstacle && resultAt(tried, obstacle);
    if (early !== undefined) return early;
    const verdict = await this.judge.try(tried.stimuli);
    const sighting = await this.sightingOf(tried.stimuli, verdict);
    if (sighting === undefined) return resultOfAgreement(tried, verdict);

    // A target that is lost from here on does not undo the difference.
    const diagnostics: Diagnostic[] = [];
    const failure = await this.pursue(tried, sighting, diagnostics);
    return {
      ...resultOf(tried.file, diagnostics.length > 0 ? "error" : "failed", diagnostics),
      failures: [failure],
    };
  }

  private async sightingOf(
    stimuli: readonly Stimulus[],
    { divergence, prediction }: Verdict,
  ): Promise<Sighting | undefined> {
    if (divergence === undefined) return undefined;
    const { target, program } = this.parts;
    const concerns = (stimulus: Stimulus) => divergence.kind !== "state" && stimulus === divergence.stimulus;
    const [journey = []] = (await journeysOf(target.reference, program.pipeline, stimuli, concerns)).values();
    return { stimuli, prediction, divergence, description: describeDivergence(divergence, journey) };
  }

  /** The difference that the stimuli show, if it is like the one that is `known`. */
  private async sightAgain(stimuli: readonly Stimulus[], known: Sighting): Promise<Sighting | undefined> {
    try {
      const sighting = await this.sightingOf(stimuli, await this.judge.try(stimuli));
      return sighting?.description.signature === known.description.signature ? sighting : undefined;
    } catch (error) {
      if (error instanceof Unsupported) return undefined;
      throw error;
    }
  }

  private async pursue(tried: Case, first: Sighting, losses: Diagnostic[]): Promise<Failure> {
    const { signature } = first.description;
    let smallest = first;
    let [runs, seen] = [1, 1];
    const attempts = new Set<string>();
    const needsOutput = first.description.bytes?.expected !== undefined;
    const stillShows = async (candidate: readonly Stimulus[]) => {
      const fingerprint = fingerprintOf(candidate);
      if (attempts.size >= MOST_SHRINK_RUNS || attempts.has(fingerprint)) return false;
      if (!this.isRunnable(candidate) || (needsOutput && !this.givesOutput(candidate))) return false;
      attempts.add(fingerprint);
      const sighting = await this.sightAgain(candidate, first);
      smallest = sighting ?? smallest;
      return sighting !== undefined;
    };
    try {
      for (; runs < RUNS; runs++) {
        if (await this.sightAgain(tried.stimuli, first)) seen++;
      }
      const isNew = !this.saved.has(signature);
      if (seen === RUNS && isNew) await shrinkCase(tried, first.divergence, this.parts.runner, stillShows);
    } catch (error) {
      if (!(error instanceof TargetLost)) throw error;
      losses.push(...error.diagnostics);
    }

    const firmness = describeFirmness(seen, runs);
    const twin = seen === runs ? this.saved.get(signature) : undefined;
    if (twin !== undefined) return this.asRepeat(tried, first, [firmness, `like the difference in ${twin}`]);
    const failure = await this.save(tried, smallest, firmness);
    if (seen === RUNS) this.saved.set(signature, failure.at.file);
    return failure;
  }

  private asRepeat(
    { file }: Case,
    { description, divergence }: Sighting,
    remarks: readonly string[],
  ): Failure {
    const { kind, message, differences, bytes, details } = description;
    const span = divergence.kind === "state" ? undefined : divergence.stimulus.span;
    const at = span === undefined ? { file, line: 1 } : locationOf(span);
    return { kind, at, message, differences, bytes, details: [...details, ...remarks] };
  }

  private async save(tried: Case, sighting: Sighting, firmness: string): Promise<Failure> {
    const { divergence, prediction, description } = sighting;
    const stimuli = upTo(sighting.stimuli, divergence);
    const journeys = await this.journeys(stimuli);
    const summary = `${description.message} (${firmness})`;
    const at = this.files.save({ stimuli, prediction, journeys, divergence, summary });
    const journey = divergence.kind === "state" ? undefined : journeys.get(divergence.stimulus);
    const path = journey && describePath(flatten(journey), this.parts.program.pipeline.program, at.file);
    const remarks = path ? [firmness, "the path shown is that of the embedded switch"] : [firmness];
    return {
      ...this.asRepeat(tried, sighting, remarks),
      at,
      cause: path && { sentAt: at, certain: true, path },
    };
  }

  private journeys(stimuli: readonly Stimulus[]) {
    const latest = new Set(stimuli.slice(-MOST_PACKETS_TRACED));
    return journeysOf(this.parts.target.reference, this.parts.program.pipeline, stimuli, (one) =>
      latest.has(one),
    );
  }
}
