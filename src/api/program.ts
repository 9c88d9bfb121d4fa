import type { Pipeline } from "../arch/architecture.js";
import { Refusal } from "../base/diagnostics.js";
import { loadProgram as load, type ProgramOptions as InnerOptions } from "../run/programs.js";
import { guarded, publicDiagnostic } from "./boundary.js";
import type { Program, ProgramOptions } from "./types.js";

const pipelines = new WeakMap<Program, Pipeline>();

/** @internal */
export function innerOptionsOf({ std, includePaths = [], defines = [] }: ProgramOptions): InnerOptions {
  return { language: std, includePaths, defines };
}

/** @internal */
export function pipelineOf(program: Program): Pipeline {
  const pipeline = pipelines.get(program);
  if (pipeline === undefined)
    throw new Refusal("this is not a program", "give what 'await loadProgram(path)' gives");
  return pipeline;
}

/** Reads P4-16, P4-14 or BMv2 JSON. */
export function loadProgram(path: string, options: ProgramOptions = {}): Promise<Program> {
  return guarded(async () => {
    const { pipeline, warnings } = await load({ path }, innerOptionsOf(options));
    const program = Object.freeze({ path, warnings: warnings.map(publicDiagnostic) });
    pipelines.set(program, pipeline);
    return program;
  });
}
