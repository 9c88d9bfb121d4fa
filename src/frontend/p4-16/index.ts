import type { Diagnostic } from "../../base/diagnostics.js";
import type { Program } from "../../ir/program.js";
import type { Token } from "../preprocess/token.js";
import { checkProgram } from "./check/check-program.js";
import coreLibrary from "./core.p4?raw";
import { lowerProgram } from "./lower/lower-program.js";
import { parseProgram } from "./syntax/parse-program.js";

export const CORE_LIBRARY: string = coreLibrary;

/** From preprocessed P4-16 to the IR. A valid fragment with no `main` gives no program. */
export function compileP416(tokens: readonly Token[]): {
  program?: Program;
  warnings: readonly Diagnostic[];
} {
  const checked = checkProgram(parseProgram(tokens));
  return { program: checked.main && lowerProgram(checked, checked.main), warnings: checked.warnings };
}
