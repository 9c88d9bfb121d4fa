import { refuse } from "../../base/diagnostics.js";
import { readSource } from "../../base/files.js";
import type { SourceFile, Span } from "../../base/source.js";
import type { FrontEndResult } from "../load.js";
import { lowerProgram } from "./program.js";
import { labelsIn, sourcesNear, type PathOf } from "./source-paths.js";
import { readConfig } from "./validate.js";

function compile(source: SourceFile, pathOf: PathOf): Required<FrontEndResult> {
  try {
    const { config, positions } = readConfig(source, pathOf);
    return { ...lowerProgram(config, positions), files: [source.path] };
  } catch (error) {
    if (error instanceof RangeError && error.message.includes("call stack")) {
      refuse(source.path, "the JSON is nested too deeply");
    }
    throw error;
  }
}

/**
 * For text from anyone: no position in the result names a local file. Throws an InputError if the text is no valid
 * program for simple_switch.
 */
export function compileBmv2Json(source: SourceFile): Required<FrontEndResult> {
  return compile(source, labelsIn(source.path));
}

/** `namedAt` is where the user asked for the file. Throws an InputError. */
export function readBmv2Json(path: string, namedAt?: Span): FrontEndResult {
  return compile(readSource(path, namedAt), sourcesNear(path));
}
