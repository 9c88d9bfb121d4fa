import type { Pipeline } from "../arch/architecture.js";
import { Refusal } from "../base/diagnostics.js";
import { loadProgram as load, type ProgramOptions as InnerOptions } from "../run/programs.js";
import type { LoadableProgram } from "../target/external/device.js";
import { guarded, publicDiagnostic } from "./boundary.js";
import type { Program, ProgramOptions } from "./types.js";

const loaded = new WeakMap<Program, LoadableProgram>();

/** @internal */
export function innerOptionsOf({ std, includePaths = [], defines = [] }: ProgramOptions): InnerOptions {
  return { language: std, includePaths, defines };
}

/** @internal */
export function loadableOf(program: Program): LoadableProgram {
  const loadable = loaded.get(program);
  if (loadable === undefined)
    throw new Refusal("this is not a program", "give what 'await loadProgram(path)' gives");
  return loadable;
}

/** @internal */
export function pipelineOf(program: Program): Pipeline {
  return loadableOf(program).pipeline;
}

/** Reads P4-16, P4-14 or BMv2 JSON. */
export function loadProgram(path: string, options: ProgramOptions = {}): Promise<Program> {
  return guarded(async () => {
    const { pipeline, warnings, origin } = await load({ path }, innerOptionsOf(options));
    const program = Object.freeze({ path, warnings: warnings.map(publicDiagnostic) });
    loaded.set(program, { pipeline, file: origin });
    return program;
  });
}
