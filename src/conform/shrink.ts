import { createHash } from "node:crypto";
import { inspect } from "node:util";
import { toHex } from "../base/bits.js";
import { shrink } from "../fuzz/arbitraries.js";
import type { Runner } from "../fuzz/judging/runner.js";
import type { Scenario } from "../fuzz/scenarios/scenario.js";
import { packetsIn, stimuliOf, type Case, type Stimulus } from "./case.js";
import type { Divergence } from "./judge.js";

/** The same for stimuli that do the same. */
export function fingerprintOf(stimuli: readonly Stimulus[]): string {
  const hash = createHash("sha256");
  for (const stimulus of stimuli) {
    if (stimulus.kind === "packet") hash.update(`${stimulus.port} ${toHex(stimulus.bytes)}\n`);
    else hash.update(inspect(stimulus.operation, { depth: null, maxArrayLength: null }));
  }
  return hash.digest("hex");
}

export type StillShows = (candidate: readonly Stimulus[]) => Promise<boolean>;

/** Nothing after a stimulus can be the cause of what it met. */
export function upTo(stimuli: readonly Stimulus[], divergence: Divergence): readonly Stimulus[] {
  return divergence.kind === "state" ? stimuli : stimuli.slice(0, stimuli.indexOf(divergence.stimulus) + 1);
}

/**
 * Leaves out a half, a quarter and so on, down to each one. The last go first, as they may use the handles of
 * earlier ones.
 */
async function leaveOut(
  all: readonly Stimulus[],
  kind: Stimulus["kind"],
  stillShows: StillShows,
): Promise<readonly Stimulus[]> {
  let kept = all;
  const ofKind = () => kept.filter((stimulus) => stimulus.kind === kind);
  for (let size = ofKind().length; size > 0; size >>= 1) {
    const items = ofKind();
    for (let end = items.length; end > 0; end -= size) {
      const omitted = new Set(items.slice(Math.max(0, end - size), end));
      const candidate = kept.filter((stimulus) => !omitted.has(stimulus));
      if (await stillShows(candidate)) kept = candidate;
    }
  }
  return kept;
}

/** Only leaves things out. */
export async function thinOut(
  all: readonly Stimulus[],
  stillShows: StillShows,
): Promise<readonly Stimulus[]> {
  const last = all.at(-1);
  const alone = all.filter((stimulus) => stimulus.kind === "control" || stimulus === last);
  const isEnough = alone.length < all.length && (await stillShows(alone));
  return leaveOut(isEnough ? alone : await leaveOut(all, "packet", stillShows), "control", stillShows);
}

/** `stillShows` hears of ever smaller cases. The last one that it accepts is the result. */
export async function shrinkCase(
  found: Case,
  divergence: Divergence,
  runner: Runner,
  stillShows: StillShows,
): Promise<void> {
  const stimuli = upTo(found.stimuli, divergence);
  if (found.scenario === undefined) return void (await thinOut(stimuli, stillShows));
  const start: Scenario = { settings: found.scenario.settings, steps: packetsIn(stimuli) };
  await shrink(runner, start, (candidate) => stillShows(stimuliOf(candidate, runner.subject.pipeline)));
}
