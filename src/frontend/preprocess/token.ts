import type { Span } from "../../base/source.js";

/**
 * A `word` is a name or a keyword. A `number` is a digit followed by letters, digits, `_` and `'`, which each
 * language reads in its own way. A `symbol` is an operator, or any other single character.
 */
export type TokenKind = "word" | "number" | "string" | "symbol" | "end";

/** A token is its own span. One that comes from a macro's body stands where the macro is used. */
export interface Token extends Span {
  readonly kind: TokenKind;
  /** As written; a string has its quotes. */
  readonly text: string;
  readonly spaceBefore: boolean;
  /** Whether a line ends before this token. A continued line does not end. */
  readonly startsLine: boolean;
}

export function makeToken(
  kind: TokenKind,
  text: string,
  at: Span,
  spaceBefore: boolean,
  startsLine: boolean,
): Token {
  const { source, line, column, length } = at;
  return { kind, text, source, line, column, length, spaceBefore, startsLine };
}

/** The tokens as text, with one space wherever there was any. */
export function spell(tokens: readonly Token[]): string {
  return tokens.map((token, index) => (index > 0 && token.spaceBefore ? " " : "") + token.text).join("");
}

/** A token as an error message names it. */
export function describeToken(token: Token): string {
  if (token.kind !== "end") return `'${token.text}'`;
  return token.startsLine ? "the end of the file" : "the end of the line";
}

/** The end of a list of tokens that stands on one line. */
export function endAfter(last: Span): Token {
  const at = { source: last.source, line: last.line, column: last.column + last.length, length: 1 };
  return makeToken("end", "", at, true, false);
}
