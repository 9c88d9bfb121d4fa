// Makes the sequences of packets and time that registers and meters call for.
import { present } from "../../base/invariant.js";
import type { ProbeEvent } from "../../engine/runtime/probe.js";
import { eventsOfStep, type Trail } from "../judging/trail.js";
import { drawPause } from "../scenarios/draw.js";
import { including, isLong, MOST_STEPS, type Scenario, type ScenarioStep } from "../scenarios/scenario.js";
import { pull } from "./levers.js";
import { pursueComparisons } from "./pursue-comparisons.js";
import { inFlowOf } from "./same-flow.js";
import { Study, type Lab } from "./study.js";

const MOST_PARTNERS = 12;
const MOST_REPEATS = 4;

/** Steps to be taken before the one at `at`. */
interface Prelude {
  readonly scenario: Scenario;
  readonly at: number;
  readonly steps: readonly ScenarioStep[];
}

/** By how much the left operand of a comparison exceeds the right one, without a prelude and with it. */
interface Drift {
  readonly before: bigint;
  readonly after: bigint;
}

function played({ scenario: { settings, steps }, at, steps: added }: Prelude, times: number): Scenario {
  const room = Math.floor((MOST_STEPS - steps.length) / added.length);
  const repeated = new Array<readonly ScenarioStep[]>(Math.max(Math.min(times, room), 0)).fill(added);
  return { settings, steps: steps.toSpliced(at, 0, ...repeated.flat()) };
}

/** Only of the comparisons that have an outcome to come. */
function driftsBetween(first: readonly ProbeEvent[], second: readonly ProbeEvent[]): Drift[] {
  return first.flatMap((was, index) => {
    const is = second[index];
    if (was.kind !== "compare" || is?.kind !== "compare" || was.site !== is.site) return [];
    if ((was.left === is.left && was.right === is.right) || was.site.missing().length === 0) return [];
    return [{ before: was.left - was.right, after: is.left - is.right }];
  });
}

function stepOf({ ends }: Trail, position: number): number {
  return ends.findIndex((end) => position < end);
}

function registerUses({ events }: Trail, name?: string): number[] {
  const isUse = (event: ProbeEvent) =>
    event.kind === "cell" &&
    event.site.kind === "register" &&
    (name === undefined || event.site.name === name);
  return events.flatMap((event, position) => (isUse(event) ? [position] : []));
}

/** The packets of another scenario, with this one made to use a cell that they have used. */
function meeting(lab: Lab, study: Study, position: number): Prelude | undefined {
  const { dice } = lab;
  const { base } = study;
  const ours = base.events[position];
  const partner = dice.oneIn(4) ? base : lab.record(dice.oneIn(3) ? lab.borrow() : lab.borrowWriter());
  const use = ours?.kind === "cell" ? dice.pick(registerUses(partner, ours.site.name)) : undefined;
  const theirs = partner.events[use ?? -1];
  if (use === undefined || theirs?.kind !== "cell") return undefined;

  const levers = study.leversOf(position);
  const lever = dice.pick(levers);
  const genes = levers.map(({ gene }) => gene);
  const aimed =
    lever !== undefined && dice.oneIn(levers.length + 1)
      ? pull(base.scenario, lever, BigInt(theirs.index))
      : inFlowOf({ trail: partner, step: stepOf(partner, use) }, base, genes, dice.oneIn(2));
  const { settings, steps } = partner.scenario;
  const scenario = aimed.settings.reduce(including, { settings, steps: aimed.steps });
  return { scenario, at: dice.oneIn(2) ? 0 : study.focus, steps };
}

function preludesOf(lab: Lab, study: Study): Prelude[] {
  const { base, focus: at } = study;
  const { scenario } = base;
  const step = present(scenario.steps[at]);
  const uses = registerUses(base);
  const meetings = Array.from({ length: uses.length > 0 ? MOST_PARTNERS : 0 }, () =>
    meeting(lab, study, present(lab.dice.pick(uses))),
  );
  return [
    { scenario, at, steps: [step] },
    { scenario, at, steps: [drawPause(lab.dice)] },
    ...meetings.filter((one) => one !== undefined),
  ];
}

/**
 * Takes the prelude for one that is counted, and plays it as often as the operands need to meet, or else at
 * the most.
 */
function count(lab: Lab, prelude: Prelude, drifts: readonly Drift[]): void {
  const needed = drifts.map(({ before, after }) => Math.floor(Number(before) / Number(before - after)));
  const times = lab.dice.pick(needed.filter((one) => one > 1 && one < MOST_STEPS));
  for (const tried of times === undefined ? [MOST_STEPS] : [times, times + 1])
    lab.run(played(prelude, tried));
}

/** Finds preludes that change what the packet compares. A value that one of them stores can then be steered. */
export function pursueState(lab: Lab, study: Study): void {
  const { dice } = lab;
  const { registers, meters } = lab.subject.pipeline.resources;
  if (registers.length + meters.length === 0) return;
  const { base, focus } = study;
  const focusIn = ({ steps }: Scenario) => focus + steps.length - base.scenario.steps.length;
  const usual = eventsOfStep(base, focus);
  const telling = preludesOf(lab, study).flatMap((prelude) => {
    const trail = lab.record(played(prelude, 1));
    const events = eventsOfStep(trail, focusIn(trail.scenario));
    if (driftsBetween(usual, events).length === 0) return [];
    const alone = prelude.scenario === base.scenario ? base : lab.record(prelude.scenario);
    const drifts = driftsBetween(eventsOfStep(alone, focus), events);
    return drifts.length > 0 ? [{ prelude, drifts }] : [];
  });
  // The packet itself comes first among them, and is the likeliest to go on where it left off.
  for (const { prelude, drifts } of [...telling.slice(0, 1), ...dice.sample(telling.slice(1), 1)]) {
    count(lab, prelude, drifts);
    const scenario = played(prelude, dice.oneIn(4) ? 1 + dice.below(MOST_REPEATS) : 1);
    if (!isLong(scenario)) pursueComparisons(lab, new Study(lab, scenario, focusIn(scenario)));
  }
}
