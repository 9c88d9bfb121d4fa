// Reading and writing the pieces that many statements share.
import { resolveFrom } from "../base/files.js";
import { unquoted, type Scanner } from "./scanner.js";
import type { Binding, Call, Word } from "./syntax.js";

/** Dotted words, with indices or slices, any part of which may be quoted. */
export const NAME = /(?:[a-z_$.]|"[^"\n]+")(?:[\w$.]|\[\d+(?::\d+)?\]|"[^"\n]+")*/iy;
/** One literal, or two that `&&&`, `/`, `->` or `..` joins. Constants may stand anywhere in it. */
export const VALUE = /-?[\w*.:$]+(?:[ \t]*(?:&&&|\/|->|\.\.|(?<=\.\.))[ \t]*[\w*.:$]+)?/y;
export const IDENTIFIER = /[a-z_]\w*/iy;
export const COLON = /:/y;
export const EQUALS = /=/y;
export const OPEN = /\(/y;
export const CLOSE = /\)/y;
const COMMA = /,/y;
const PATH = /"[^"\n]+"|[^\s#"]+/y;

export function readName(scanner: Scanner, what: string): Word {
  return unquoted(scanner.expect(NAME, what));
}

export function readValue(scanner: Scanner): Word {
  const { text, span } = scanner.expect(VALUE, "a value");
  return { text: text.replace(/[ \t]/g, ""), span };
}

/** What follows an opening parenthesis. `noun` is what the names are of. */
export function readArguments(scanner: Scanner, noun: "parameter" | "field" = "parameter"): Binding[] {
  const args: Binding[] = [];
  if (scanner.accept(CLOSE) !== undefined) return args;
  const hint = noun === "field" ? "fields are written NAME: VALUE" : "arguments are written NAME:VALUE";
  do {
    const name = unquoted(scanner.expect(NAME, `a ${noun}'s name`, hint));
    scanner.expect(COLON, `':' after '${name.text}'`, hint);
    args.push({ name, value: readValue(scanner) });
  } while (scanner.accept(COMMA) !== undefined);
  scanner.expect(CLOSE, "',' or ')'");
  return args;
}

export function readPath(scanner: Scanner): Word {
  return unquoted(scanner.expectOnLine(PATH, "a file's name"));
}

/** A path as it is seen from the working directory. */
export function pathOf(word: Word): string {
  return resolveFrom(word.span.source.path, word.text);
}

export function quoteUnless(plain: RegExp, text: string): string {
  return plain.test(text) ? text : `"${text}"`;
}

export function printName(name: string): string {
  // p4c reserves these two words.
  return quoteUnless(/^(?!(?:bytes|packets)$)[a-z_$][\w$.]*$/i, name);
}

export function printPath({ text }: Word): string {
  return quoteUnless(/^[^\s#]+$/, text);
}

export function printBinding({ name, value }: Binding, colon = ":"): string {
  return printName(name.text) + colon + value.text;
}

export function printArguments(args: readonly Binding[], colon: string): string {
  return `(${args.map((arg) => printBinding(arg, colon)).join(", ")})`;
}

export function printCall({ name, args }: Call, colon = ":"): string {
  return printName(name.text) + printArguments(args, colon);
}
