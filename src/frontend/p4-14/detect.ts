import type { Token } from "../preprocess/token.js";

/** In P4-14 these take a name and a brace. In P4-16 they are no keywords, or parameters come first. */
const BEFORE_BRACE = ["header_type", "parser", "field_list"];

/** In P4-14 these take a type and a name. */
const BEFORE_TWO_NAMES = ["header", "metadata"];

/** Whether a program has a top-level declaration that only P4-14 has. */
export function looksLikeP414(tokens: readonly Token[]): boolean {
  let depth = 0;
  for (const [index, { text, source }] of tokens.entries()) {
    // All of our include files are P4-16.
    if (source.builtIn) return false;
    if (text === "{" || text === "(") depth++;
    if (text === "}" || text === ")") depth--;
    if (depth !== 0 || tokens[index + 1]?.kind !== "word") continue;
    const third = tokens[index + 2];
    if (BEFORE_BRACE.includes(text) && third?.text === "{") return true;
    if (BEFORE_TWO_NAMES.includes(text) && third?.kind === "word") return true;
  }
  return false;
}
