import { allOnes, bitLength } from "../../base/bits.js";
import { present } from "../../base/invariant.js";
import type { ProbeEvent } from "../../engine/runtime/probe.js";
import { widthOf } from "../../ir/types.js";
import { operandsOf, type Trail } from "../judging/trail.js";
import type { Dice } from "../scenarios/dice.js";
import type { Scenario } from "../scenarios/scenario.js";
import type { Gene } from "./genes.js";
import { runRepaired, type RepairOptions } from "./repair.js";

/** A gene that moves one operand of an event, as one other value of it has shown. */
export interface Lever {
  readonly gene: Gene;
  /** The position among the event's operands. */
  readonly operand: number;
  readonly operandWidth: number;
  readonly before: Sample;
  readonly after: Sample;
}

interface Sample {
  readonly gene: bigint;
  readonly operand: bigint;
}

/** For each event of a trail, by its position. */
export type Levers = ReadonlyMap<number, readonly Lever[]>;

const INDEX_BITS = 32;

function widthOfOperand(event: ProbeEvent, operand: number): number {
  if (event.kind === "lookup") return widthOf(present(event.site.table.keys[operand]).value.type);
  if (event.kind === "valueSet") return present(event.site.fields[operand]).width;
  if (event.kind === "hash") return event.site.width;
  return event.kind === "compare" ? event.site.spec.width : INDEX_BITS;
}

/** Mostly one that differs in every bit, which no slice or mask can hide. */
function otherValue(dice: Dice, { width }: Gene, value: bigint): bigint {
  if (dice.oneIn(6)) return BigInt.asUintN(width, value + 1n);
  return value ^ (dice.oneIn(3) ? allOnes(width) : dice.bits(width) || 1n);
}

/** What one event shows of a gene, in two scenarios that differ in it. */
export function leversShownBy(
  gene: Gene,
  scenarios: readonly [Scenario, Scenario],
  events: readonly [ProbeEvent, ProbeEvent],
): Lever[] {
  const was = operandsOf(events[0]);
  const levers: Lever[] = [];
  operandsOf(events[1]).forEach((is, operand) => {
    if (is === was[operand]) return;
    const before = { gene: gene.get(scenarios[0]), operand: present(was[operand]) };
    const after = { gene: gene.get(scenarios[1]), operand: is };
    levers.push({ gene, operand, operandWidth: widthOfOperand(events[1], operand), before, after });
  });
  return levers;
}

/** The repairs that these levers make possible. */
export function repairsBy(dice: Dice, levers: Levers): RepairOptions {
  const leversOf = (position: number, operand: number) =>
    (levers.get(position) ?? []).filter((one) => one.operand === operand);
  return {
    setOperand(scenario, position, operand, value) {
      const lever = dice.pick(leversOf(position, operand));
      return lever && pull(scenario, lever, value);
    },
    restoreOperand(scenario, position, operand, value) {
      // The same edit gets the same repair, or a climb would have nothing to go by.
      const lever = leversOf(position, operand).find(
        ({ gene, before }) => gene.get(scenario) === before.gene,
      );
      if (lever === undefined) return undefined;
      return pull(scenario, lever, signOf(lever) === undefined ? value : 2n * lever.before.operand - value);
    },
  };
}

/** Changes each gene in turn, to see which operands follow it. */
export function findLevers(
  record: (scenario: Scenario) => Trail,
  dice: Dice,
  base: Trail,
  genes: readonly Gene[],
  known: Levers = new Map(),
): Levers {
  const levers = new Map(known);

  /** Gives the positions among `wanted` that the run did not get to. */
  function observe(gene: Gene, edited: Scenario, wanted: Iterable<number>, options: RepairOptions): number[] {
    const { twins } = runRepaired(record, base, edited, options);
    const lost: number[] = [];
    for (const position of wanted) {
      const twin = twins[position];
      if (twin === undefined) {
        lost.push(position);
        continue;
      }
      const shown = leversShownBy(gene, [base.scenario, edited], [present(base.events[position]), twin]);
      if (shown.length > 0) levers.set(position, [...(levers.get(position) ?? []), ...shown]);
    }
    return lost;
  }

  const firstPass = genes.map((gene) => {
    const edited = gene.set(base.scenario, otherValue(dice, gene, gene.get(base.scenario)));
    return { gene, edited, lost: observe(gene, edited, base.events.keys(), { genes }) };
  });
  // Where two genes go into one comparison, one can now follow the other, and the run gets further.
  const shared = [...levers].filter(
    ([position, all]) => base.events[position]?.kind === "compare" && all.length > 1,
  );
  const compared = new Set(shared.flatMap(([, all]) => all.map(({ gene }) => gene)));
  for (const { gene, edited, lost } of firstPass) {
    if (lost.length > 0 && compared.has(gene))
      observe(gene, edited, lost, { genes, ...repairsBy(dice, levers) });
  }
  return levers;
}

/** How far the gene's bits are shifted up in the operand, if that explains the sample. */
function shiftOf({ gene, operandWidth, before, after }: Lever): bigint | undefined {
  const geneFlips = before.gene ^ after.gene;
  const operandFlips = BigInt.asUintN(operandWidth, before.operand ^ after.operand);
  const shifts = [0];
  for (let shift = 1; shift < Math.max(gene.width, bitLength(operandFlips)); shift++)
    shifts.push(-shift, shift);
  const moved = (value: bigint, shift: number) => BigInt.asUintN(operandWidth, value << BigInt(shift));
  const shift =
    shifts.find((by) => moved(geneFlips, by) === operandFlips) ??
    shifts.find((by) => (operandFlips & ~moved(geneFlips, by)) === 0n);
  return shift === undefined ? undefined : BigInt(shift);
}

/** Whether the gene is added to the operand or taken from it, if either explains the sample. */
function signOf({ operandWidth, before, after }: Lever): bigint | undefined {
  const [geneStep, operandStep] = [after.gene - before.gene, after.operand - before.operand];
  return [1n, -1n].find((sign) => BigInt.asUintN(operandWidth, operandStep - sign * geneStep) === 0n);
}

type Solver = (wanted: bigint) => bigint;

/** Takes the operand for the gene plus a constant, or times one, or else for some of its bits. */
function solverOf(lever: Lever): Solver {
  const { gene, operandWidth, before, after } = lever;
  const [geneStep, operandStep] = [after.gene - before.gene, after.operand - before.operand];
  const sign = signOf(lever);
  if (sign !== undefined) {
    return (wanted) =>
      before.gene + sign * BigInt.asIntN(Math.max(operandWidth, gene.width), wanted - before.operand);
  }
  const shift = shiftOf(lever);
  if (shift !== undefined) {
    return (wanted) => before.gene ^ (BigInt.asUintN(operandWidth, wanted ^ before.operand) >> shift);
  }
  return (wanted) => before.gene + ((wanted - before.operand) * geneStep) / operandStep;
}

const solvers = new WeakMap<Lever, Solver>();

/** Sets a lever's gene so that its operand is likely to be `wanted`. */
export function pull(scenario: Scenario, lever: Lever, wanted: bigint): Scenario {
  const solver = solvers.get(lever) ?? solverOf(lever);
  solvers.set(lever, solver);
  return lever.gene.set(scenario, BigInt.asUintN(lever.gene.width, solver(wanted)));
}
