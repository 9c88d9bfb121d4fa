// From all that a search has kept, to a few small scenarios that reach as much.
import { present } from "../../base/invariant.js";
import type { CoveragePoint } from "../../engine/coverage.js";
import type { CoverageItem } from "../../run/coverage/tally.js";
import { shrink } from "../arbitraries.js";
import type { Scenario } from "../scenarios/scenario.js";
import type { Specimen } from "../search/corpus.js";
import type { Subject } from "../subject.js";
import { distinguish } from "./distinguish.js";
import { NearMisses } from "./near-misses.js";
import { isSettled, outlookOf, type Outlook } from "./outlook.js";
import { Surveyor, type Goal, type Reach } from "./reach.js";

export interface SuiteTest {
  readonly scenario: Scenario;
  readonly outlook: Outlook;
  /** What it reaches and no test before it does. */
  readonly points: readonly CoveragePoint[];
  /** Likewise, such as "a hit in acl" or "entry 3 of routes". */
  readonly hits: readonly string[];
}

export interface Suite {
  readonly tests: readonly SuiteTest[];
  /** Reached by the search, but only in scenarios on which the program fails. */
  readonly failing: readonly CoverageItem[];
  /** Reached by the search, but only in scenarios that the limits rule out. */
  readonly ruledOut: readonly CoverageItem[];
}

/** What the reader of a suite cannot take. */
export interface Limits {
  /** The scenario itself if it is within the limits, and else any that are like it and are. */
  fit(scenario: Scenario): readonly Scenario[];
  accepts?(outlook: Outlook): boolean;
}

const NO_LIMITS: Limits = { fit: (scenario) => [scenario] };

interface Demands {
  readonly settled: boolean;
  readonly sends: boolean;
}

/**
 * A packet that leaves shows what was done to it, so those come first. Last comes what another switch may do
 * otherwise.
 */
const ROUNDS: readonly Demands[] = [
  { settled: true, sends: true },
  { settled: true, sends: false },
  { settled: false, sends: false },
];

interface Chosen extends Reach {
  readonly round: number;
}

/** A selector may choose any member of a group, so a test does better with one. */
function withSingleMembers(scenario: Scenario): Scenario[] {
  const { settings, steps } = scenario;
  if (!settings.some((one) => one.kind === "entry" && one.alternatives)) return [];
  return [false, true].map((takesOther) => ({
    steps,
    settings: settings.map((setting) => {
      if (setting.kind !== "entry") return setting;
      const { alternatives: [other] = [], ...alone } = setting;
      return takesOther && other ? { ...alone, action: other } : alone;
    }),
  }));
}

function isWithin(goals: Iterable<Goal>, reached: ReadonlySet<Goal>): boolean {
  return [...goals].every((goal) => reached.has(goal));
}

function goalsOf(all: readonly Reach[]): Set<Goal> {
  return new Set(all.flatMap(({ goals }) => [...goals]));
}

/** Without those that later ones have made needless. One of a later round is no substitute. */
function withoutNeedless(chosen: readonly Chosen[]): Chosen[] {
  let kept = [...chosen];
  for (const one of chosen.toReversed()) {
    const others = kept.filter((other) => other !== one);
    if (isWithin(one.goals, goalsOf(others.filter(({ round }) => round <= one.round)))) kept = others;
  }
  return kept;
}

class Chooser {
  private readonly covered = new Set<Goal>();
  private readonly outlooks = new WeakMap<Scenario, Outlook>();

  constructor(
    private readonly surveyor: Surveyor,
    private readonly limits: Limits,
  ) {}

  async choose(candidates: readonly Reach[]): Promise<Chosen[]> {
    const chosen: Chosen[] = [];
    for (const [round, demands] of ROUNDS.entries()) {
      const left = new Set(candidates.filter(({ sendsAnything }) => sendsAnything || !demands.sends));
      for (let best = this.bestOf(left); best !== undefined; best = this.bestOf(left)) {
        left.delete(best);
        if (!this.meets(best.trail.scenario, demands)) continue;
        const reach = this.surveyor.survey(await this.polish(best, demands), true);
        for (const goal of reach.goals) this.covered.add(goal);
        chosen.push({ ...reach, round });
      }
    }
    return withoutNeedless(this.withNearMisses(withoutNeedless(chosen)));
  }

  private withNearMisses(chosen: readonly Chosen[]): Chosen[] {
    const { surveyor } = this;
    const sending = chosen.filter(({ round }) => round === 0);
    const nearMisses = new NearMisses(
      surveyor.runner,
      sending.map(({ trail }) => trail.scenario),
    );
    return chosen.map((one) => {
      if (!sending.includes(one)) return one;
      const scenario = nearMisses.addTo(one.trail.scenario, (candidate) => {
        const { passes, goals } = surveyor.survey(candidate, false);
        const fits = this.limits.fit(candidate)[0] === candidate;
        return passes && fits && isWithin(one.goals, goals) && this.meets(candidate, present(ROUNDS[0]));
      });
      return { ...surveyor.survey(scenario, true), round: one.round };
    });
  }

  outlook(scenario: Scenario): Outlook {
    const outlook = this.outlooks.get(scenario) ?? outlookOf(this.surveyor.runner.rig, scenario);
    this.outlooks.set(scenario, outlook);
    return outlook;
  }

  private newIn({ goals }: Reach): Goal[] {
    return [...goals].filter((goal) => !this.covered.has(goal));
  }

  /** The one that adds the most for each of its steps. Those that add nothing are taken out. */
  private bestOf(candidates: Set<Reach>): Reach | undefined {
    let best: { reach?: Reach; worth: number } = { worth: 0 };
    for (const reach of candidates) {
      const worth = this.newIn(reach).length / reach.trail.scenario.steps.length;
      if (worth === 0) candidates.delete(reach);
      if (worth > best.worth) best = { reach, worth };
    }
    return best.reach;
  }

  private meets(scenario: Scenario, { settled }: Demands): boolean {
    const outlook = this.outlook(scenario);
    return (!settled || isSettled(outlook)) && this.limits.accepts?.(outlook) !== false;
  }

  /** The smallest and most telling scenario that adds as much. */
  private async polish(reach: Reach, demands: Demands): Promise<Scenario> {
    const { surveyor, limits } = this;
    const { scenario } = reach.trail;
    const wanted = this.newIn(reach);
    const isSlow = surveyor.runner.run(scenario).ending === "overrun";
    const serves = (candidate: Scenario) => {
      const { passes, goals, sendsAnything } = surveyor.survey(candidate, isSlow);
      const addsAsMuch = passes && (sendsAnything || !demands.sends) && isWithin(wanted, goals);
      return addsAsMuch && limits.fit(candidate)[0] === candidate;
    };
    const polishWhile = async (holds: (candidate: Scenario) => boolean) =>
      distinguish(surveyor.runner, await shrink(surveyor.runner, scenario, holds), holds);
    // An outlook takes many runs, so it is asked for at every step only if the quick way has spoilt it.
    const quick = await polishWhile(serves);
    if (this.meets(quick, demands)) return quick;
    return polishWhile((candidate) => serves(candidate) && this.meets(candidate, demands));
  }
}

/** A few small tests that together reach all that the specimens do. It depends on nothing but its arguments. */
export async function chooseSuite(
  subject: Subject,
  specimens: readonly Specimen[],
  limits = NO_LIMITS,
): Promise<Suite> {
  const surveyor = new Surveyor(subject);
  const found = specimens.map(({ scenario }) => surveyor.survey(scenario, true));
  const passing = found.filter(({ passes }) => passes);
  const candidates = passing.flatMap((reach) => {
    const { scenario } = reach.trail;
    const fitting = [...withSingleMembers(scenario), scenario].flatMap((one) => limits.fit(one));
    return fitting.map((one) => (one === scenario ? reach : surveyor.survey(one, false)));
  });
  const chooser = new Chooser(surveyor, limits);
  const chosen = await chooser.choose(
    candidates.filter(({ passes, trail }) => passes && trail.scenario.steps.length > 0),
  );

  const seen = new Set<Goal>();
  const tests = chosen.map(({ trail: { scenario }, goals }) => {
    const added = [...goals].filter((goal) => !seen.has(goal) && seen.add(goal));
    const positions = added.filter((goal) => typeof goal === "number");
    const points = positions.map((position) => present(surveyor.points[position]));
    const hits = added.filter((goal) => typeof goal === "string");
    return { scenario, outlook: chooser.outlook(scenario), points, hits };
  });
  const onlyIn = (more: readonly Reach[], fewer: readonly Reach[]) => {
    const within = surveyor.coverageOf(goalsOf(fewer));
    const items = surveyor.coverageOf(goalsOf(more));
    return items.filter(({ count }, index) => count > 0 && within[index]?.count === 0);
  };
  return { tests, failing: onlyIn(found, [...passing, ...chosen]), ruledOut: onlyIn(passing, chosen) };
}
