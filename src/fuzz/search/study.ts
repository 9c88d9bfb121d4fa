import { present } from "../../base/invariant.js";
import { OUTCOME, type Outcome, type ProbeEvent } from "../../engine/runtime/probe.js";
import type { FieldMatch } from "../../ir/match.js";
import type { Table } from "../../ir/program.js";
import { dissectStep, type Run, type Trail } from "../judging/trail.js";
import type { Dice } from "../scenarios/dice.js";
import { nearestIn } from "../scenarios/matches.js";
import { isLong, type Scenario } from "../scenarios/scenario.js";
import type { Subject } from "../subject.js";
import { genesOfSettings, genesOfStep, lengthGene, linkedGene, type Gene } from "./genes.js";
import { findLevers, pull, repairsBy, type Levers } from "./levers.js";
import { runRepaired, type Attempt } from "./repair.js";

/** Where the search tries its scenarios. Whatever is new in a run is kept, without the caller's doing. */
export interface Lab {
  readonly dice: Dice;
  readonly subject: Subject;
  run(scenario: Scenario): Run;
  record(scenario: Scenario): Trail;
  /** Some scenario of the corpus. */
  borrow(): Scenario;
  /** One that writes to a register, if any does. */
  borrowWriter(): Scenario;
  /** Whether it has been reached, and also under each condition of a property that the trail meets. */
  isKnown(feature: number, trail: Trail): boolean;
}

const MOST_GENES = 160;
const MOST_OTHER_STEPS = 4;
/** Room behind the parsed headers, so that an edit that announces another header also brings it. */
const SPARE_BYTES = 64;

/** By how much the left operand exceeds the right one, at the nearest point with this outcome. */
export function marginOf(outcome: Outcome): bigint {
  if (outcome === OUTCOME.equal) return 0n;
  return outcome === OUTCOME.less ? -1n : 1n;
}

/** One scenario of the corpus, with all that is known of how to steer it. */
export class Study {
  readonly base: Trail;
  /** The position of the packet that gets most of the attention. */
  readonly focus: number;
  readonly genes: readonly Gene[];
  readonly levers: Levers;

  constructor(
    private readonly lab: Lab,
    scenario: Scenario,
    focus?: number,
  ) {
    const { dice } = lab;
    const { pipeline } = lab.subject;
    let base = lab.record(scenario);
    const taken = base.ends.map((_, index) => index);
    const packets = taken.filter((index) => scenario.steps[index]?.kind === "packet");
    this.focus = focus ?? (dice.oneIn(4) ? dice.pick(packets) : packets.at(-1)) ?? 0;
    const dissection = dissectStep(base, this.focus);
    if (dissection !== undefined && !dice.oneIn(6)) {
      const length = lengthGene(this.focus, dissection);
      const roomy = BigInt(dissection.end + SPARE_BYTES);
      if (length.get(scenario) < roomy) base = lab.record(length.set(scenario, roomy));
    }
    this.base = base;

    const others = dice.sample(
      taken.filter((index) => index !== this.focus),
      isLong(scenario) ? 1 : MOST_OTHER_STEPS,
    );
    const ofSteps = [this.focus, ...others].flatMap((index) => genesOfStep(base, index, pipeline));
    const all = [...genesOfSettings(scenario, pipeline), ...ofSteps];
    this.genes = all.length > MOST_GENES ? dice.sample(all, MOST_GENES) : all;
    const record = (edited: Scenario) => lab.record(edited);
    this.levers = findLevers(record, dice, base, this.genes);

    const linked = this.linkedGenes();
    if (linked.length === 0) return;
    this.genes = [...this.genes, ...linked];
    this.levers = findLevers(record, dice, base, linked, this.levers);
  }

  /** Packets that meet in a cell go on doing so only if the fields that choose it change as one. */
  private linkedGenes(): Gene[] {
    const choosers = new Set(
      this.positionsOf("cell").flatMap((position) => this.leversOf(position).map(({ gene }) => gene)),
    );
    return [...choosers]
      .filter(({ field }) => field?.step === this.focus)
      .flatMap((gene) => linkedGene(gene, [...choosers], this.base.scenario) ?? []);
  }

  /** Runs an edit of the scenario, and keeps it on its way as far as the event at `before`. */
  attempt(edited: Scenario, before?: number): Attempt {
    const { lab, base, genes, levers } = this;
    const options = { genes, before, ...repairsBy(lab.dice, levers) };
    return runRepaired((scenario) => lab.record(scenario), base, edited, options);
  }

  /** Tries to give a comparison's left operand this margin over its right one, with one of its levers. */
  steer(
    scenario: Scenario,
    position: number,
    margin: bigint,
    lever = this.lab.dice.pick(this.leversOf(position)),
  ) {
    const event = this.base.events[position];
    if (event?.kind !== "compare" || lever === undefined) return scenario;
    return pull(scenario, lever, lever.operand === 0 ? event.right + margin : event.left - margin);
  }

  /** Tries to make a lookup hit an entry with these matches. */
  aim(scenario: Scenario, position: number, match: readonly FieldMatch[]): Scenario {
    const event = this.base.events[position];
    if (event?.kind !== "lookup") return scenario;
    return event.key.reduce((aimed, value, operand) => {
      const wanted = nearestIn(present(match[operand]), present(event.site.table.keys[operand]), value);
      const lever = this.lab.dice.pick(this.leversOf(position).filter((one) => one.operand === operand));
      return wanted === value || lever === undefined ? aimed : pull(aimed, lever, wanted);
    }, scenario);
  }

  /** The entries that the program and the set-up give a table. */
  fixedEntries(table: Table): readonly { readonly match: readonly FieldMatch[] }[] {
    return this.lab.subject.fixedEntries.get(table) ?? [];
  }

  leversOf(position: number) {
    return this.levers.get(position) ?? [];
  }

  /** The positions of the events of one kind. */
  positionsOf(kind: ProbeEvent["kind"]): number[] {
    return this.base.events.flatMap((event, position) => (event.kind === kind ? [position] : []));
  }
}
