import { present } from "../../base/invariant.js";
import type { ProbeEvent } from "../../engine/runtime/probe.js";
import { asksForSetting, drawPacket, drawPause, settingFor } from "../scenarios/draw.js";
import { copyOf } from "../scenarios/headers.js";
import { including, MOST_STEPS, withStep, type Scenario, type ScenarioStep } from "../scenarios/scenario.js";
import type { Lab, Study } from "./study.js";

const MARGINS = [0n, 0n, 0n, 1n, -1n];

/** Makes variants of one scenario by chance: first its numbers change, and then its shape. */
export class Mutator {
  private readonly steerable: readonly number[];
  private readonly lookups: readonly number[];
  private readonly demands: readonly ProbeEvent[];

  constructor(
    private readonly lab: Lab,
    private readonly study: Study,
  ) {
    const hasLevers = (position: number) => study.levers.has(position);
    this.steerable = study.positionsOf("compare").filter(hasLevers);
    this.lookups = study.positionsOf("lookup").filter(hasLevers);
    this.demands = study.base.events.filter(asksForSetting);
  }

  tryVariant(): void {
    const { lab } = this;
    const { dice } = lab;
    let { scenario } = this.study.base;
    const reshapes = dice.oneIn(3);
    const edits = reshapes ? dice.below(3) : 1 + dice.below(dice.oneIn(4) ? 6 : 2);
    for (let count = 0; count < edits; count++) scenario = this.editNumber(scenario);
    if (reshapes) {
      do scenario = dice.oneIn(2) ? this.editSettings(scenario) : this.editSteps(scenario);
      while (dice.oneIn(3));
    }
    if (!reshapes && dice.oneIn(8)) this.study.attempt(scenario);
    else lab.run(scenario);
  }

  private editNumber(scenario: Scenario): Scenario {
    const { study } = this;
    const { dice, subject } = this.lab;
    const choice = dice.below(10);
    if (choice < 4 && this.steerable.length > 0) {
      return study.steer(scenario, present(dice.pick(this.steerable)), present(dice.pick(MARGINS)));
    }
    if (choice === 4 && this.lookups.length > 0)
      return this.aimAtEntry(scenario, present(dice.pick(this.lookups)));
    const gene = dice.pick(study.genes);
    if (gene === undefined) return scenario;
    const { width } = gene;
    if (choice < 8) return gene.set(scenario, subject.vocabulary.value(dice, width));
    if (choice === 8) {
      const twin = present(dice.pick(study.genes.filter((other) => other.width === width)));
      return twin.set(
        gene.set(scenario, twin.get(scenario)),
        dice.oneIn(2) ? gene.get(scenario) : twin.get(scenario),
      );
    }
    const value = gene.get(scenario);
    const nudged = dice.oneIn(2)
      ? value ^ (1n << BigInt(dice.below(width)))
      : value + BigInt(dice.below(17) - 8);
    return gene.set(scenario, BigInt.asUintN(width, nudged));
  }

  private aimAtEntry(scenario: Scenario, position: number): Scenario {
    const event = this.study.base.events[position];
    if (event?.kind !== "lookup") return scenario;
    const { dice } = this.lab;
    const { table } = event.site;
    const own = scenario.settings
      .filter((setting) => setting.kind === "entry")
      .filter((entry) => entry.table === table.name);
    const isOurs = this.lab.subject.vocabulary.tables.has(table);
    const entry = dice.pick(this.study.fixedEntries(table)) ?? (isOurs ? dice.pick(own) : undefined);
    return entry === undefined ? scenario : this.study.aim(scenario, position, entry.match);
  }

  private editSettings(scenario: Scenario): Scenario {
    const { dice, subject } = this.lab;
    const { settings, steps } = scenario;
    const choice = dice.below(12);
    if (choice === 0) return { settings: settings.toSpliced(dice.below(settings.length), 1), steps };
    if (choice === 1) return this.lab.borrow().settings.reduce(including, scenario);
    const demand = dice.pick(this.demands);
    const meter = choice === 2 ? subject.vocabulary.meter(dice) : undefined;
    const setting = meter ?? (demand && settingFor(dice, subject.vocabulary, demand));
    return setting === undefined ? scenario : including(scenario, setting);
  }

  private editSteps(scenario: Scenario): Scenario {
    const { dice, subject } = this.lab;
    const { settings, steps } = scenario;
    const focus = Math.min(this.study.focus, steps.length - 1);
    const step = present(steps[focus]);
    const insert = (index: number, added: readonly ScenarioStep[]) =>
      steps.length + added.length > MOST_STEPS
        ? scenario
        : { settings, steps: steps.toSpliced(index, 0, ...added) };
    const unedited = this.study.base.scenario.steps.slice(focus, focus + 1);
    switch (dice.below(10)) {
      case 0:
      case 1:
        return insert(focus, unedited);
      case 2:
        return insert(focus + 1, unedited);
      case 3:
        return insert(
          focus,
          new Array<ScenarioStep>(1 + dice.below(dice.oneIn(16) ? 2 * steps.length + 32 : 3)).fill(step),
        );
      case 4:
        return insert(focus, dice.oneIn(2) ? [drawPause(dice)] : [...unedited, drawPause(dice)]);
      case 5:
        return insert(dice.below(steps.length + 1), this.lab.borrow().steps.slice(-4));
      case 6:
        return steps.length > 1
          ? { settings, steps: steps.toSpliced(dice.below(steps.length), 1) }
          : scenario;
      case 7:
        return dice.oneIn(4)
          ? withStep(scenario, focus, drawPacket(dice, subject.vocabulary))
          : insert(steps.length, [step]);
      default:
        return step.kind === "packet"
          ? withStep(scenario, focus, { ...step, bytes: this.damage(step.bytes) })
          : scenario;
    }
  }

  /** Cuts a packet or changes some bytes, and leaves its lengths and checksums as they are. */
  private damage(bytes: Uint8Array): Uint8Array {
    const { dice } = this.lab;
    if (dice.oneIn(2)) return copyOf(bytes, 1 + dice.below(bytes.length));
    const copy = copyOf(bytes);
    do copy[dice.below(copy.length)] = dice.below(256);
    while (!dice.oneIn(3));
    return copy;
  }
}
