import { refuse } from "../base/diagnostics.js";
import type { Program } from "../ir/program.js";
import type { Architecture, Pipeline } from "./architecture.js";
import { psa } from "./psa/index.js";
import { v1model } from "./v1model/index.js";

const ARCHITECTURES: readonly Architecture[] = [v1model, psa];

export const BUILT_IN_INCLUDES: ReadonlyMap<string, string> = new Map(
  ARCHITECTURES.flatMap((architecture) => [...architecture.includes]),
);

/** Only a switch would call the body of an abstract method, so running without it would skip it silently. */
function refuseMethodBodies(program: Program, { name }: Architecture): void {
  for (const { typeName, methodBodyAt } of program.externs) {
    if (!methodBodyAt) continue;
    refuse(
      methodBodyAt,
      `${name} never calls the abstract methods of '${typeName}', so this body cannot run`,
    );
  }
}

/** Gives a program to the architecture that it was written for. */
export function loadPipeline(program: Program): Pipeline {
  const architecture = ARCHITECTURES.find(({ packageName }) => packageName === program.packageName);
  if (architecture !== undefined) {
    refuseMethodBodies(program, architecture);
    return architecture.load(program);
  }
  const known = ARCHITECTURES.map(({ name, packageName }) => `${name} (${packageName})`).join(" and ");
  return refuse(
    program.span,
    `there is no switch for the package '${program.packageName}'`,
    `stf runs ${known}`,
  );
}
