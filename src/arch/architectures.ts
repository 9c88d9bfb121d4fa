import { refuse } from "../base/diagnostics.js";
import type { Program } from "../ir/program.js";
import type { Architecture, Pipeline } from "./architecture.js";
import { checkCallTrees } from "./call-trees.js";
import { psa } from "./psa/index.js";
import { refuseUnrunnable } from "./unrunnable.js";
import { v1model } from "./v1model/index.js";

const ARCHITECTURES: readonly Architecture[] = [v1model, psa];

export const BUILT_IN_INCLUDES: ReadonlyMap<string, string> = new Map(
  ARCHITECTURES.flatMap((architecture) => [...architecture.includes]),
);

/** Gives a program to the architecture that it was written for. */
export function loadPipeline(program: Program): Pipeline {
  const architecture = ARCHITECTURES.find(({ packageName }) => packageName === program.packageName);
  if (architecture !== undefined) {
    refuseUnrunnable(program, architecture.name);
    checkCallTrees(program);
    return architecture.load(program);
  }
  const known = ARCHITECTURES.map(({ name, packageName }) => `${name} (${packageName})`).join(" and ");
  return refuse(
    program.span,
    `there is no switch for the package '${program.packageName}'`,
    `stf runs ${known}`,
  );
}
