import { BUILT_IN_INCLUDES } from "../../../src/arch/architectures.js";
import { InputError, type Diagnostic } from "../../../src/base/diagnostics.js";
import { compileSource, type Language } from "../../../src/frontend/load.js";

/** The header `d` has four bytes, and `x`, `y` and the elements of `s` one each. All of it stands on line 1. */
export const HEADERS = [
  "header_type data_t { fields { a : 8; b : 8; c : 8; d : 8; } }",
  "header_type byte_t { fields { v : 8; } }",
  "header data_t d; header byte_t x; header byte_t y; header byte_t s[3]; metadata data_t m;",
].join(" ");

export const PARSER = "parser start { extract(d); return ingress; }";

/** A table `NAME` that always runs these calls. */
export function always(name: string, calls: string): string {
  return `action do_${name}() { ${calls} } table ${name} { actions { do_${name}; } default_action : do_${name}; }`;
}

/** A program whose ingress runs these calls. */
export function running(calls: string, declarations = "", parser = PARSER): string {
  return `${HEADERS} ${parser} ${declarations} ${always("t", calls)} control ingress { apply(t); }`;
}

export function compile(text: string, language?: Language) {
  const options = { language, includePaths: [], defines: [], builtInIncludes: BUILT_IN_INCLUDES };
  return compileSource({ path: "p.p4", text }, options);
}

/** The errors of a program, or else its warnings. */
export function diagnosticsOf(text: string, language?: Language): readonly Diagnostic[] {
  try {
    return compile(text, language).warnings;
  } catch (error) {
    if (error instanceof InputError) return error.diagnostics;
    throw error;
  }
}
