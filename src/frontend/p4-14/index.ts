import type { Diagnostic } from "../../base/diagnostics.js";
import type { Program } from "../../ir/program.js";
import type { Token } from "../preprocess/token.js";
import { lowerProgram } from "./lower/program.js";
import { parseProgram } from "./syntax/parse-program.js";

/** From preprocessed P4-14 to a v1model program in the IR. Throws an InputError. */
export function compileP414(tokens: readonly Token[]): { program: Program; warnings: readonly Diagnostic[] } {
  return lowerProgram(parseProgram(tokens));
}
