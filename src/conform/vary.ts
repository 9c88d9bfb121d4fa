// A search finds the ways through a program, but leaves at 0 most of what does not steer. A switch can be wrong there too.
import { present } from "../base/invariant.js";
import type { Runner } from "../fuzz/judging/runner.js";
import type { Dice } from "../fuzz/scenarios/dice.js";
import { drawPacket } from "../fuzz/scenarios/draw.js";
import type { Scenario, ScenarioStep } from "../fuzz/scenarios/scenario.js";
import { genesOfSettings, genesOfStep, type Gene } from "../fuzz/search/genes.js";

const MOST_GENES_SCRAMBLED = 48;
/** The packets before a varied one are run for each gene, so long scenarios are varied only near their start. */
const MOST_STEPS_VARIED = 8;

export class Varier {
  constructor(
    private readonly runner: Runner,
    private readonly dice: Dice,
  ) {}

  /** With other values in its entries, wherever the packets still take the same way. */
  withOtherSettings(scenario: Scenario): Scenario {
    return this.scramble(scenario, genesOfSettings(scenario, this.runner.subject.pipeline));
  }

  /** With more packets, each of which takes the way of one that it has, but with other values. */
  withTwins(scenario: Scenario, count: number): Scenario {
    return this.extend(scenario, count, (start, genes) => this.scramble(start, genes));
  }

  /** With more packets, each of which differs in one field from one that it has, or is new. */
  withNeighbours(scenario: Scenario, count: number): Scenario {
    const { dice } = this;
    const { vocabulary } = this.runner.subject;
    return this.extend(scenario, count, (start, genes) => {
      const gene = dice.pick(genes);
      if (gene === undefined || dice.oneIn(8)) return { ...start, steps: [drawPacket(dice, vocabulary)] };
      const nudged = BigInt.asUintN(gene.width, gene.get(start) + BigInt(dice.below(5) - 2));
      return gene.set(start, dice.oneIn(3) ? nudged : vocabulary.value(dice, gene.width));
    });
  }

  /** `edit` is given the scenario up to some packet, with that packet's genes. Its last packet is added. */
  private extend(
    scenario: Scenario,
    count: number,
    edit: (start: Scenario, genes: readonly Gene[]) => Scenario,
  ): Scenario {
    const { settings, steps } = scenario;
    const added = Array.from({ length: count }, (): ScenarioStep => {
      const index = this.dice.below(Math.min(steps.length, MOST_STEPS_VARIED));
      const start = { settings, steps: steps.slice(0, index + 1) };
      const genes = genesOfStep(this.runner.record(start), index, this.runner.subject.pipeline);
      return present(edit(start, genes).steps.at(-1));
    });
    return { settings, steps: [...steps, ...added] };
  }

  private scramble(scenario: Scenario, genes: readonly Gene[]): Scenario {
    const { dice } = this;
    const way = this.wayOf(scenario);
    let scrambled = scenario;
    for (const gene of dice.sample(genes, MOST_GENES_SCRAMBLED)) {
      const candidate = gene.set(scrambled, dice.value(gene.width));
      if (this.wayOf(candidate) === way) scrambled = candidate;
    }
    return scrambled;
  }

  /** Roughly: what was parsed, which entries were hit, and which inputs made something leave. */
  private wayOf(scenario: Scenario): string {
    const { ending, events } = this.runner.record(scenario);
    const marks = events.map((event) =>
      event.kind === "lookup" ? (event.entry?.handle ?? "miss") : event.kind,
    );
    return [ending, ...marks, ...this.runner.rig.device.outputs.map(({ input }) => input)].join();
  }
}
