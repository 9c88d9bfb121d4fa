import { refuse, type Diagnostic } from "../base/diagnostics.js";
import { readAsKind } from "../base/file-kinds.js";
import { readSource } from "../base/files.js";
import type { SourceFile, Span } from "../base/source.js";
import type { Program } from "../ir/program.js";
import { readBmv2Json } from "./bmv2/index.js";
import { looksLikeP414 } from "./p4-14/detect.js";
import { compileP414 } from "./p4-14/index.js";
import { compileP416, CORE_LIBRARY } from "./p4-16/index.js";
import { preprocess, type Preprocessed } from "./preprocess/preprocess.js";

/** What p4c defines when it compiles for BMv2, whose behaviour ours follows. */
const PREDEFINED = ["__TARGET_BMV2__"];

export type Language = "p4-14" | "p4-16";

export interface FrontEndOptions {
  /** Detected if absent. */
  readonly language?: Language;
  readonly includePaths: readonly string[];
  /** As after `-D`: "A", "A=1" or "F(x)=x". */
  readonly defines: readonly string[];
  /** The architectures' include files, by name. The front end adds core.p4. */
  readonly builtInIncludes: ReadonlyMap<string, string>;
}

export interface FrontEndResult {
  /** Absent for a valid fragment with no `main`. */
  readonly program?: Program;
  readonly warnings: readonly Diagnostic[];
  /** The user's files that were read. */
  readonly files: readonly string[];
}

/** Compiled JSON has no language. */
type ReadProgram = FrontEndResult & { readonly language?: Language };

export function preprocessProgram(source: SourceFile, options: FrontEndOptions): Preprocessed {
  return preprocess(source, {
    includePaths: options.includePaths,
    defines: [...PREDEFINED, ...options.defines],
    builtInIncludes: new Map([["core.p4", CORE_LIBRARY], ...options.builtInIncludes]),
  });
}

/** Throws an InputError if the text is not a valid program. */
export function compileSource(source: SourceFile, options: FrontEndOptions): ReadProgram {
  try {
    const { tokens, warnings, files } = preprocessProgram(source, options);
    const isP414 = options.language ? options.language === "p4-14" : looksLikeP414(tokens);
    const compiled = isP414 ? compileP414(tokens) : compileP416(tokens);
    const language = isP414 ? "p4-14" : "p4-16";
    return { program: compiled.program, warnings: [...warnings, ...compiled.warnings], files, language };
  } catch (error) {
    // Each construct has a limit of its own, but declarations can chain without one.
    if (error instanceof RangeError && error.message.includes("call stack")) {
      refuse(source.path, "the program's declarations are nested too deeply");
    }
    throw error;
  }
}

/** `namedAt` is where the user asked for the file. Throws an InputError. */
export function readProgram(path: string, options: FrontEndOptions, namedAt?: Span): ReadProgram {
  if (/\.json$/i.test(path)) return readBmv2Json(path, namedAt);
  return readAsKind(path, ".p4", () => compileSource(readSource(path, namedAt), options));
}
