import { Coverage, type CoveragePoint } from "../../engine/coverage.js";
import { CoverageTally, type CoverageItem } from "../../run/coverage/tally.js";
import { Runner } from "../judging/runner.js";
import type { Trail } from "../judging/trail.js";
import type { Scenario } from "../scenarios/scenario.js";
import type { Subject } from "../subject.js";

/** Something that a suite should do: a coverage point by its position, or a hit in a table, in words. */
export type Goal = number | string;

export interface Reach {
  readonly trail: Trail;
  readonly goals: ReadonlySet<Goal>;
  /** Whether a test made of the scenario can pass. */
  readonly passes: boolean;
  readonly sendsAnything: boolean;
}

/** Tells all that a scenario reaches, where a search is told only what is new. */
export class Surveyor {
  /** Nothing is ever known to its probe. */
  readonly runner: Runner;

  constructor(subject: Subject) {
    this.runner = new Runner({ ...subject, coversByPassing: false });
  }

  get points(): readonly CoveragePoint[] {
    return this.runner.rig.device.points;
  }

  survey(scenario: Scenario, patient: boolean): Reach {
    const { runner } = this;
    const { firstPoint } = runner.rig.device;
    const trail = runner.record(scenario, patient);
    const positions = runner.probe.news.map((feature) => feature - firstPoint);
    const goals = new Set<Goal>(positions.filter((position) => this.points[position] !== undefined));
    for (const event of trail.events) {
      if (event.kind !== "lookup" || event.entry === undefined) continue;
      const { handle } = event.entry;
      const { name, entries } = event.site.table;
      const isFixed = runner.subject.setup.length > 0 || handle < entries.length;
      goals.add(isFixed ? `entry ${handle} of ${name}` : `a hit in ${name}`);
    }
    const passes = trail.ending === "completed" && !trail.faults.some(({ kind }) => kind === "property");
    return { trail, goals, passes, sendsAnything: runner.rig.device.outputs.length > 0 };
  }

  /** The program's items, each with a count of 0 unless it is among the goals. Entries are left out. */
  coverageOf(goals: Iterable<Goal>): CoverageItem[] {
    const reached = new Coverage(this.points);
    for (const goal of goals) if (typeof goal === "number") reached.counts[goal] = 1;
    const tally = new CoverageTally();
    tally.addTest(this.runner.subject.pipeline.program, [], [reached]);
    return tally.items().filter(({ kind }) => kind !== "entry");
  }
}
