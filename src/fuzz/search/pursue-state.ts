// Makes the sequences of packets that registers and meters call for.
import { present } from "../../base/invariant.js";
import type { ProbeEvent } from "../../engine/runtime/probe.js";
import type { Trail } from "../judging/trail.js";
import { including, MOST_STEPS, type Scenario, type ScenarioStep } from "../scenarios/scenario.js";
import { pull } from "./levers.js";
import type { Lab, Study } from "./study.js";

const MOST_PARTNERS = 16;

function eventsOf({ events, ends }: Trail, step: number): readonly ProbeEvent[] {
  return events.slice(ends[step - 1] ?? 0, ends[step] ?? 0);
}

/** Whether a comparison that has an outcome to come sees other operands in the second list. */
function drifts(first: readonly ProbeEvent[], second: readonly ProbeEvent[]): boolean {
  return first.some((was, index) => {
    const is = second[index];
    if (was.kind !== "compare" || is?.kind !== "compare" || was.site !== is.site) return false;
    return was.left - was.right !== is.left - is.right && was.site.missing().length > 0;
  });
}

/** If a packet finds another state when it comes again, it may be counted, so it is sent many times. */
function repeat(lab: Lab, { base, focus }: Study): void {
  const { settings, steps } = base.scenario;
  const repeated = (count: number): Scenario => ({
    settings,
    steps: steps.toSpliced(focus, 0, ...new Array<ScenarioStep>(count).fill(present(steps[focus]))),
  });
  if (steps.length >= MOST_STEPS) return;
  const twice = lab.record(repeated(1));
  if (!drifts(eventsOf(twice, focus), eventsOf(twice, focus + 1))) return;
  lab.run(repeated(MOST_STEPS - steps.length));
}

/** Sends the packets of other scenarios first, and makes this one read the cells that they have used. */
function meet(lab: Lab, study: Study): void {
  const { dice } = lab;
  const { events, scenario } = study.base;
  const isRegister = (event?: ProbeEvent) => event?.kind === "cell" && event.site.kind === "register";
  const positions = study.positionsOf("cell").filter((position) => isRegister(events[position]));
  for (let count = positions.length > 0 ? MOST_PARTNERS : 0; count > 0; count--) {
    const position = present(dice.pick(positions));
    const ours = events[position];
    const partner = lab.record(lab.borrow());
    const cells = partner.events.filter((event) => event.kind === "cell");
    const theirs = dice.pick(
      cells.filter(({ site }) => ours?.kind === "cell" && site.name === ours.site.name),
    );
    const { settings, steps } = partner.scenario;
    if (theirs === undefined || steps.length + scenario.steps.length > MOST_STEPS) continue;
    const lever = dice.pick(study.leversOf(position));
    const aimed = lever === undefined ? scenario : pull(scenario, lever, BigInt(theirs.index));
    lab.run(aimed.settings.reduce(including, { settings, steps: [...steps, ...aimed.steps] }));
  }
}

export function pursueState(lab: Lab, study: Study): void {
  const { registers, meters } = lab.subject.pipeline.resources;
  if (registers.length + meters.length === 0) return;
  repeat(lab, study);
  meet(lab, study);
}
