import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { present } from "../base/invariant.js";
import type { Runner } from "./judging/runner.js";
import { Dice } from "./scenarios/dice.js";
import { drawPacket, drawScenario } from "./scenarios/draw.js";
import type { Packet, Scenario } from "./scenarios/scenario.js";
import { simplifications } from "./simplify.js";

/** One simplification can make room for an earlier one, so they are gone through several times. */
const MOST_PASSES = 5;
/** Repairs do not make a scenario smaller, so nothing else is certain to end the shrinking. */
const MOST_SHRINKS = 3_000;

/** How far shrinking has come, so that it does not start again after each success. */
interface Progress {
  readonly pass: number;
  readonly move: number;
  readonly shrinks: number;
}

function isSame(first: Scenario, second: Scenario): boolean {
  const sameSteps = first.steps.every((step, index) => {
    const other = second.steps[index];
    if (step.kind === "pause" || other?.kind !== "packet") return isDeepStrictEqual(step, other);
    return step.port === other.port && Buffer.compare(step.bytes, other.bytes) === 0;
  });
  return (
    sameSteps &&
    first.steps.length === second.steps.length &&
    isDeepStrictEqual(first.settings, second.settings)
  );
}

class ScenarioArbitrary extends fc.Arbitrary<Scenario> {
  constructor(
    private readonly runner: Runner,
    private readonly draw: (dice: Dice) => Scenario,
  ) {
    super();
  }

  generate(random: fc.Random): fc.Value<Scenario> {
    return new fc.Value(this.draw(new Dice(random.nextInt(0, 2 ** 31 - 1))), undefined);
  }

  canShrinkWithoutContext(value: unknown): value is Scenario {
    return typeof value === "object" && value !== null && "settings" in value && "steps" in value;
  }

  shrink(scenario: Scenario, context: unknown): fc.Stream<fc.Value<Scenario>> {
    return fc.stream(
      this.candidates(scenario, (context as Progress | undefined) ?? { pass: 0, move: 0, shrinks: 0 }),
    );
  }

  private *candidates(scenario: Scenario, { pass, move, shrinks }: Progress): Generator<fc.Value<Scenario>> {
    if (shrinks >= MOST_SHRINKS) return;
    const moves = simplifications(this.runner, scenario);
    const start = Math.min(move, moves.length);
    let previous = scenario;
    for (let index = start; index < (pass + 1 < MOST_PASSES ? start + moves.length : moves.length); index++) {
      const candidate = present(moves[index % moves.length])();
      if (isSame(candidate, scenario) || isSame(candidate, previous)) continue;
      previous = candidate;
      const isValid = isSame({ ...candidate, steps: scenario.steps }, scenario) || this.isAccepted(candidate);
      const next = {
        pass: pass + Math.floor(index / moves.length),
        move: index % moves.length,
        shrinks: shrinks + 1,
      };
      if (isValid) yield new fc.Value(candidate, next satisfies Progress);
    }
  }

  private isAccepted({ settings }: Scenario): boolean {
    return this.runner.run({ settings, steps: [] }).ending !== "refused";
  }
}

/** Valid settings, with packets that meet them. */
export function scenarios(runner: Runner): fc.Arbitrary<Scenario> {
  return new ScenarioArbitrary(runner, (dice) => drawScenario(dice, runner));
}

/** Packets that follow the program's parser. One in eight is cut or malformed. */
export function packets(runner: Runner): fc.Arbitrary<Packet> {
  const draw = (dice: Dice) => ({ settings: [], steps: [drawPacket(dice, runner.subject.vocabulary)] });
  return new ScenarioArbitrary(runner, draw).map(({ steps }) => steps[0] as Packet);
}

export function sampleScenarios(runner: Runner, seed: number, count: number): Scenario[] {
  return fc.sample(scenarios(runner), { seed, numRuns: count });
}

/** The smallest and plainest scenario that can be reached from this one while `stillShows` holds. */
export async function shrink(
  runner: Runner,
  scenario: Scenario,
  stillShows: (candidate: Scenario) => boolean | Promise<boolean>,
): Promise<Scenario> {
  // To fast-check, an exception would be one more way to fail.
  const errors: unknown[] = [];
  const property = fc.asyncProperty(scenarios(runner), async (candidate) => {
    try {
      return errors.length > 0 || !(await stillShows(candidate));
    } catch (error) {
      errors.push(error);
      return true;
    }
  });
  const { counterexample } = await fc.check(property, { examples: [[scenario]], numRuns: 1, seed: 0 });
  if (errors.length > 0) throw errors[0];
  return counterexample?.[0] ?? scenario;
}
