import { existsSync } from "node:fs";
import { refuse, type Diagnostic } from "../base/diagnostics.js";
import { readAsKind } from "../base/file-kinds.js";
import { checkProgram } from "./check/declarations.js";
import { Symbolics } from "./check/symbolics.js";
import type { Program } from "./program.js";
import { readSpecification, type Specification } from "./spec/specification.js";
import { readDeclarations } from "./syntax/read-declarations.js";

export interface LoadedProgram {
  readonly program: Program;
  /** The program's file, and those that it includes. */
  readonly sources: readonly string[];
  /** Absent if none is named and none lies beside the program. */
  readonly specification?: Specification;
}

export const ENDINGS = [".json", ".symb", ".expected"] as const;

/** The file beside a program that has the same name and another ending. */
export function companionOf(program: string, ending: (typeof ENDINGS)[number]): string {
  return program.replace(/\.dpt$/i, "") + ending;
}

function readProgram(file: string, warnings: Diagnostic[]): LoadedProgram {
  try {
    const { declarations, sources } = readDeclarations(file, warnings);
    const symbolics = new Symbolics(companionOf(file, ".symb"));
    return { program: checkProgram(declarations, symbolics, warnings), sources };
  } catch (error) {
    if (error instanceof RangeError && /call stack/.test(error.message)) {
      refuse(file, "the program is nested too deeply");
    }
    throw error;
  }
}

/** Reads and checks a program and its specification, and adds to `warnings` as it goes. */
export function loadLucid(
  file: string,
  specificationFile: string | undefined,
  warnings: Diagnostic[],
): LoadedProgram {
  const loaded = readAsKind(file, ".dpt", () => readProgram(file, warnings));
  const chosen = specificationFile ?? companionOf(file, ".json");
  if (specificationFile === undefined && !existsSync(chosen)) return loaded;
  return { ...loaded, specification: readSpecification(chosen, loaded.program, warnings) };
}
