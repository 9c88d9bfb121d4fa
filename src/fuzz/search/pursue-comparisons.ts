// Gives the comparisons of a scenario the outcomes that they did not have.
import { present } from "../../base/invariant.js";
import type { Outcome, ProbeEvent } from "../../engine/runtime/probe.js";
import type { Scenario } from "../scenarios/scenario.js";
import { byElimination, CLIMBS, type Measure } from "./climb.js";
import type { Gene } from "./genes.js";
import { leversShownBy } from "./levers.js";
import { marginOf, type Lab, type Study } from "./study.js";

const MOST_GOALS = 48;
const MOST_CLIMBS = 2;
const MOST_GUESSES = 6;
const MOST_EVENTS_BETWEEN = 8;

interface Goal {
  readonly position: number;
  readonly outcome: Outcome;
  readonly feature: number;
}

function genesAt(lab: Lab, study: Study, position: number): Gene[] {
  return lab.dice.sample([...new Set(study.leversOf(position).map(({ gene }) => gene))]);
}

function areEqual(event: ProbeEvent | undefined): boolean | undefined {
  return event?.kind === "compare" ? event.left === event.right : undefined;
}

function measureOf(study: Study, { position, outcome }: Goal): Measure {
  return (scenario) => {
    const twin = study.attempt(scenario, position).twins[position];
    return twin?.kind === "compare" ? [twin.left, twin.right + marginOf(outcome)] : undefined;
  };
}

/** Gives whether a guess was right. One that gets there only by leaving a property's condition is not. */
function guess(lab: Lab, study: Study, goal: Goal): boolean {
  const measure = measureOf(study, goal);
  return lab.dice.sample(study.leversOf(goal.position), MOST_GUESSES).some((lever) => {
    const operands = measure(study.steer(study.base.scenario, goal.position, marginOf(goal.outcome), lever));
    return operands !== undefined && operands[0] === operands[1] && lab.isKnown(goal.feature, study.base);
  });
}

/** The position of the latest hash before an event that one of its genes goes into. */
function hashBefore(study: Study, position: number, genes: readonly Gene[]): number | undefined {
  const sharesGene = (hash: number) => study.leversOf(hash).some(({ gene }) => genes.includes(gene));
  return study.positionsOf("hash").findLast((hash) => hash < position && sharesGene(hash));
}

/** A hash that is brought into a range by a remainder moves the result as far as it is moved itself. */
function moveHash(study: Study, genes: readonly Gene[], goal: Goal): boolean {
  const { events, scenario } = study.base;
  const position = hashBefore(study, goal.position, genes) ?? -1;
  const [hash, comparison] = [events[position], events[goal.position]];
  if (hash?.kind !== "hash" || comparison?.kind !== "compare") return false;
  const gap = comparison.right + marginOf(goal.outcome) - comparison.left;
  const wanted = hash.value + (study.leversOf(goal.position)[0]?.operand === 0 ? gap : -gap);
  if (wanted !== BigInt.asUintN(hash.site.width, wanted)) return false;
  return byElimination(scenario, genes, (edited) => {
    const twin = study.attempt(edited, position).twins[position];
    return twin?.kind === "hash" ? [twin.value, wanted] : undefined;
  });
}

/**
 * The goal's comparison in the run of an edit of one gene. If an earlier equality no longer holds, its other genes
 * first climb back to it, or to the hash that it compares.
 */
function returnTo(lab: Lab, study: Study, goal: Goal, edited: Scenario, gene: Gene): ProbeEvent | undefined {
  let { twins } = study.attempt(edited, goal.position);
  const position = study.base.events.findIndex(
    (event, at) => areEqual(event) && areEqual(twins[at]) === false,
  );
  if (twins[goal.position] !== undefined || position === -1) return twins[goal.position];
  const others = genesAt(lab, study, position).filter((other) => other !== gene);
  const pivot = hashBefore(study, position, others) ?? position;
  const was = study.base.events[pivot];
  const measure: Measure = (scenario) => {
    twins = study.attempt(scenario, pivot).twins;
    const twin = twins[pivot];
    if (twin?.kind === "hash" && was?.kind === "hash") return [twin.value, was.value];
    return twin?.kind === "compare" ? [twin.left, twin.right] : undefined;
  };
  CLIMBS.some((way) => way(edited, others, measure));
  return twins[goal.position];
}

/** The position of the nearest equality that holds and that several genes go into. */
function sharedEqualityBefore(study: Study, goal: Goal): number | undefined {
  for (let at = goal.position - 1; at >= Math.max(goal.position - MOST_EVENTS_BETWEEN, 0); at--) {
    if (areEqual(study.base.events[at]) && study.leversOf(at).length > 1) return at;
  }
  return undefined;
}

/** A goal may seem to have no lever only because its gene also goes into an equality on the way to it. */
function steerPastEquality(lab: Lab, study: Study, goal: Goal): void {
  const { events, scenario } = study.base;
  const [gene] = genesAt(lab, study, sharedEqualityBefore(study, goal) ?? -1);
  if (gene === undefined) return;
  const edited = gene.set(scenario, lab.dice.bits(gene.width));
  const twin = returnTo(lab, study, goal, edited, gene);
  const [lever] = twin ? leversShownBy(gene, [scenario, edited], [present(events[goal.position]), twin]) : [];
  if (lever === undefined) return;
  returnTo(lab, study, goal, study.steer(scenario, goal.position, marginOf(goal.outcome), lever), gene);
}

function climb(lab: Lab, study: Study, goal: Goal): void {
  const genes = genesAt(lab, study, goal.position);
  if (moveHash(study, genes, goal) && lab.isKnown(goal.feature, study.base)) return;
  CLIMBS.some((way) => way(study.base.scenario, genes, measureOf(study, goal)));
}

/** Whether the packet in focus compares something that an earlier one has left. */
function comparesPackets(study: Study, { position }: Goal): boolean {
  const { base, focus } = study;
  const isEarlier = ({ field }: Gene) => field !== undefined && field.step < focus;
  return (
    position >= (base.ends[focus - 1] ?? 0) && study.leversOf(position).some(({ gene }) => isEarlier(gene))
  );
}

export function pursueComparisons(lab: Lab, study: Study): void {
  const { dice } = lab;
  const all = study.base.events.flatMap((event, position): Goal[] => {
    if (event.kind !== "compare") return [];
    const { site, left, right } = event;
    const others = site.spec.outcomes.filter((outcome) => outcome !== site.outcomeOf(left, right));
    return others.map((outcome) => ({ position, outcome, feature: site.first + outcome }));
  });
  const isOpen = ({ feature }: Goal) => !lab.isKnown(feature, study.base);
  const goals = all.filter(({ position }) => study.levers.has(position));
  const hard = dice
    .sample(goals.filter(isOpen), MOST_GOALS)
    .filter((goal) => isOpen(goal) && !guess(lab, study, goal));
  for (const goal of hard.filter(isOpen).slice(0, MOST_CLIMBS)) climb(lab, study, goal);
  const hidden = dice.pick(
    all.filter((goal) => isOpen(goal) && sharedEqualityBefore(study, goal) !== undefined),
  );
  if (hidden !== undefined) steerPastEquality(lab, study, hidden);

  // An outcome that other scenarios have had may still lead somewhere new from this one.
  for (const goal of dice.sample(goals, 4)) {
    if (!guess(lab, study, goal) && dice.oneIn(4)) climb(lab, study, goal);
  }
  for (const goal of dice.sample(
    goals.filter((one) => comparesPackets(study, one)),
    MOST_GUESSES,
  )) {
    const lever = study.leversOf(goal.position).find(({ gene }) => gene.field?.step === study.focus);
    if (lever !== undefined)
      lab.run(study.steer(study.base.scenario, goal.position, marginOf(goal.outcome), lever));
  }
}
