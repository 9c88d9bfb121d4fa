// A small test of a packet that fails a condition has no entries, so it seldom shows that the condition matters.
// A packet that just misses the way of another, with that one's entries, does.
import { present } from "../../base/invariant.js";
import type { Outcome } from "../../engine/runtime/probe.js";
import type { Runner } from "../judging/runner.js";
import { align, type Trail } from "../judging/trail.js";
import { Dice } from "../scenarios/dice.js";
import { isLong, type Scenario } from "../scenarios/scenario.js";
import { genesOfStep } from "../search/genes.js";
import { findLevers, pull, type Lever } from "../search/levers.js";
import { marginOf } from "../search/study.js";

const MOST_IN_ONE_TEST = 4;

export class NearMisses {
  /** The features of the outcomes that the tests' comparisons have. */
  private readonly outcomes = new Set<number>();

  constructor(
    private readonly runner: Runner,
    scenarios: readonly Scenario[],
  ) {
    for (const scenario of scenarios) this.note(scenario);
  }

  /**
   * Before the last packet, puts variants of it that give its comparisons new outcomes, where `stillServes`
   * lets it.
   */
  addTo(scenario: Scenario, stillServes: (candidate: Scenario) => boolean): Scenario {
    if (isLong(scenario)) return scenario;
    const record = (edited: Scenario) => this.runner.record(edited);
    const base = record(scenario);
    const last = scenario.steps.length - 1;
    const genes = genesOfStep(base, last, this.runner.subject.pipeline);
    // The parser's come last, as its transitions are covered anyway.
    const latestFirst = [...findLevers(record, new Dice(0), base, genes)].sort(
      ([one], [other]) => other - one,
    );
    let { steps } = scenario;
    for (const [position, levers] of latestFirst) {
      const event = base.events[position];
      if (event?.kind !== "compare") continue;
      for (const outcome of event.site.spec.outcomes) {
        if (this.outcomes.has(event.site.first + outcome) || steps.length > last + MOST_IN_ONE_TEST) continue;
        const variant = this.steered(base, position, levers, outcome);
        if (variant === undefined) continue;
        const longer = { ...scenario, steps: steps.toSpliced(-1, 0, present(variant.steps[last])) };
        if (!stillServes(longer)) continue;
        steps = longer.steps;
        this.note(longer);
      }
    }
    return { ...scenario, steps };
  }

  private steered(
    base: Trail,
    position: number,
    levers: readonly Lever[],
    outcome: Outcome,
  ): Scenario | undefined {
    const event = base.events[position];
    if (event?.kind !== "compare") return undefined;
    const margin = marginOf(outcome);
    const pulled = levers.map((lever) =>
      pull(base.scenario, lever, lever.operand === 0 ? event.right + margin : event.left - margin),
    );
    const sampled = levers.map(({ gene, after }) => gene.set(base.scenario, after.gene));
    return [...pulled, ...sampled].find((edited) => {
      const twin = align(base, this.runner.record(edited))[position];
      return twin?.kind === "compare" && twin.site.outcomeOf(twin.left, twin.right) === outcome;
    });
  }

  private note(scenario: Scenario): void {
    for (const event of this.runner.record(scenario).events) {
      if (event.kind === "compare")
        this.outcomes.add(event.site.first + event.site.outcomeOf(event.left, event.right));
    }
  }
}
