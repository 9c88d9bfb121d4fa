import type { Scenario } from "../scenarios/scenario.js";
import type { Gene } from "./genes.js";

// Ways to make two operands meet when no lever's guess does it. Each suits another kind of arithmetic.

/** The two operands in the run of a scenario, or nothing if it does not get as far as their comparison. */
export type Measure = (scenario: Scenario) => readonly [bigint, bigint] | undefined;

/** Gives whether the operands have met. */
export type Climb = (start: Scenario, genes: readonly Gene[], measure: Measure) => boolean;

const MOST_BITS = 128;
const MOST_ELIMINATIONS = 6;

interface Bit {
  readonly gene: Gene;
  readonly value: bigint;
}

/** Lowest first. */
function bitsOf(genes: readonly Gene[]): Bit[] {
  const bitsOfGene = (gene: Gene) =>
    Array.from({ length: Math.min(gene.width, MOST_BITS) }, (_, position) => ({
      gene,
      value: 1n << BigInt(position),
    }));
  return genes.flatMap(bitsOfGene).slice(0, MOST_BITS);
}

function flip(scenario: Scenario, { gene, value }: Bit): Scenario {
  return gene.set(scenario, gene.get(scenario) ^ value);
}

/** Keeps each move that lowers the cost. A cost of 0 means that the operands have met. */
function descend(
  start: Scenario,
  moves: readonly ((scenario: Scenario) => Scenario)[],
  measure: Measure,
  costOf: (left: bigint, right: bigint) => number,
): boolean {
  const cost = (scenario: Scenario) => {
    const operands = measure(scenario);
    return operands === undefined ? Infinity : costOf(...operands);
  };
  let best = { scenario: start, cost: cost(start) };
  for (const move of moves) {
    if (best.cost === 0) break;
    const scenario = move(best.scenario);
    const next = { scenario, cost: scenario === best.scenario ? Infinity : cost(scenario) };
    if (next.cost < best.cost) best = next;
  }
  return best.cost === 0;
}

/** In sums, products and xors, no bit changes a lower one: so the bits can be put right from the lowest up. */
const fromLowestBit: Climb = (start, genes, measure) => {
  const moves = bitsOf(genes).map((bit) => (scenario: Scenario) => flip(scenario, bit));
  return descend(start, moves, measure, (left, right) => {
    const differing = left ^ right;
    return differing === 0n ? 0 : 1 / Number(differing & -differing);
  });
};

/** Steps of falling size, for whatever only grows or only falls with a gene. */
const byHalving: Climb = (start, genes, measure) => {
  const add = (gene: Gene, step: bigint) => (scenario: Scenario) => {
    const value = gene.get(scenario) + step;
    return value === BigInt.asUintN(gene.width, value) ? gene.set(scenario, value) : scenario;
  };
  const moves = bitsOf(genes)
    .reverse()
    .flatMap(({ gene, value }) => [add(gene, value), add(gene, -value)]);
  return descend(start, moves, measure, (left, right) => Math.abs(Number(left - right)));
};

type Difference = (scenario: Scenario) => bigint | undefined;

/** Gaussian elimination: flips the bits whose effects, each taken alone, add up to `differing`. */
function eliminate(
  start: Scenario,
  genes: readonly Gene[],
  differing: bigint,
  differingIn: Difference,
): Scenario | undefined {
  const bits = bitsOf(genes);
  /** `flips` has a bit for each of `bits`. No later row has the lowest bit of an earlier one's effect. */
  const basis: { effect: bigint; flips: bigint }[] = [];
  const reduce = (row: { effect: bigint; flips: bigint }) =>
    basis.reduce(
      (rest, { effect, flips }) =>
        (rest.effect & effect & -effect) === 0n
          ? rest
          : { effect: rest.effect ^ effect, flips: rest.flips ^ flips },
      row,
    );
  for (const [index, bit] of bits.entries()) {
    const effect = (differingIn(flip(start, bit)) ?? differing) ^ differing;
    const row = reduce({ effect, flips: 1n << BigInt(index) });
    if (row.effect === 0n) continue;
    basis.push(row);
    const solution = reduce({ effect: differing, flips: 0n });
    if (solution.effect !== 0n) continue;
    const chosen = bits.filter((_, position) => ((solution.flips >> BigInt(position)) & 1n) === 1n);
    return chosen.reduce(flip, start);
  }
  return undefined;
}

/**
 * In CRCs, xors and shuffles of bits, each bit flips a fixed set, so one elimination does it. The carries of a sum
 * among them leave some bits wrong, and mostly fewer each time.
 */
export const byElimination: Climb = (start, genes, measure) => {
  const differingIn: Difference = (scenario) => {
    const operands = measure(scenario);
    return operands && operands[0] ^ operands[1];
  };
  let scenario: Scenario | undefined = start;
  for (let count = 0; scenario !== undefined; count++) {
    const differing = differingIn(scenario);
    if (differing === undefined || differing === 0n || count === MOST_ELIMINATIONS) return differing === 0n;
    scenario = eliminate(scenario, genes, differing, differingIn);
  }
  return false;
};

export const CLIMBS: readonly Climb[] = [byElimination, fromLowestBit, byHalving];
