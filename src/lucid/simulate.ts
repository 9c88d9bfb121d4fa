import { FINAL_STATE_LINE, SEED_PREFIX } from "./expected/parse-output.js";
import type { Program } from "./program.js";
import { Simulation } from "./run/simulation.js";
import type { Specification } from "./spec/specification.js";

export interface Printer {
  /** The trace and the final state. */
  result(text: string): void;
  /** The lines between them, which start with `dpt:`. */
  remark(text: string): void;
}

/** Runs a program and prints what Lucid's interpreter would. A fault at run time is thrown as an InputError. */
export function simulate(
  program: Program,
  specification: Specification,
  seed: bigint,
  printer: Printer,
): void {
  const simulation = new Simulation(program, specification, seed, printer.result);
  printer.remark(`dpt: Simulating...\n${SEED_PREFIX}${seed}\n`);
  simulation.run();
  printer.remark(`${FINAL_STATE_LINE}\n`);
  for (const state of simulation.finalState()) printer.result(state);
}
