import { existsSync } from "node:fs";
import { refuse, type Diagnostic } from "../base/diagnostics.js";
import { checkProgram } from "./check/declarations.js";
import { Symbolics } from "./check/symbolics.js";
import type { Program } from "./program.js";
import { readSpecification, type Specification } from "./spec/specification.js";
import { readDeclarations } from "./syntax/read-declarations.js";

export interface LoadedProgram {
  readonly program: Program;
  /** Absent if none is named and none lies beside the program. */
  readonly specification?: Specification;
}

/** The file beside a program that has the same name and another ending. */
export function companionOf(program: string, ending: ".json" | ".symb" | ".expected"): string {
  return program.replace(/\.dpt$/i, "") + ending;
}

function readProgram(file: string, warnings: Diagnostic[]): Program {
  try {
    return checkProgram(
      readDeclarations(file, warnings),
      new Symbolics(companionOf(file, ".symb")),
      warnings,
    );
  } catch (error) {
    if (error instanceof RangeError && /call stack/.test(error.message))
      refuse(file, "the program is nested too deeply");
    throw error;
  }
}

/** Reads and checks a program and its specification, and adds to `warnings` as it goes. */
export function loadLucid(
  file: string,
  specificationFile: string | undefined,
  warnings: Diagnostic[],
): LoadedProgram {
  const program = readProgram(file, warnings);
  const chosen = specificationFile ?? companionOf(file, ".json");
  if (specificationFile === undefined && !existsSync(chosen)) return { program };
  return { program, specification: readSpecification(chosen, program, warnings) };
}
