// A packet that is written as a row of headers, text, hex and constants.
import { refuse } from "../base/diagnostics.js";
import { watchMemory } from "../base/memory.js";
import { mayBeMisread } from "../base/text.js";
import { quoteName } from "../packet/parts.js";
import { parseDigits, printDigits } from "./hex-data.js";
import { unquoted, type Scanner } from "./scanner.js";
import type { Call, Word } from "./syntax.js";
import { OPEN, printArguments, readArguments } from "./words.js";

export type PartSyntax =
  | ({ readonly kind: "header" } & Call)
  /** The text of `hex` is lower-case digits and stars, and that of `constant` has no `$`. */
  | ({ readonly kind: "hex" | "text" | "constant" } & Word);

/** A program may have a header called `text`. Then fields follow, or nothing. */
const TEXT_START = /text[ \t]*\((?![ \t]*(?:\)|(?:"[^"\n]*"|[\w$.[\]]+)[ \t]*:))/iy;
const QUOTED = /"[^"\n]*"/y;
const TEXT_END = /\)/y;
const HEADER_NAME = /(?:[a-z_](?:[\w.]|\[\d+\])*|"[^"\n]+")(?=[ \t]*\()/iy;
const CONSTANT = /\$[a-z_]\w*/iy;
/** Anything else is taken for hex, but for a `$` at the end of the line. */
const HEX = /[^\s#$]+|\$(?![ \t]*(?:[#\n]|$))/y;

function readText(scanner: Scanner): PartSyntax {
  const text = unquoted(scanner.expectOnLine(QUOTED, "text in double quotes"));
  if (mayBeMisread(text.text, text.span.source)) {
    const cause = "the file's encoding is not UTF-8, so it is unclear which bytes this text stands for";
    refuse(text.span, cause, "save the file as UTF-8, or write the bytes in hex");
  }
  scanner.expectOnLine(TEXT_END, "')'", "text has no escapes: write a quote as the hex digits 22");
  return { kind: "text", ...text };
}

function readPart(scanner: Scanner): PartSyntax | undefined {
  if (scanner.acceptOnLine(TEXT_START) !== undefined) return readText(scanner);
  const name = scanner.acceptOnLine(HEADER_NAME);
  if (name !== undefined) {
    scanner.expectOnLine(OPEN, "'('");
    const args = scanner.withinLine(() => readArguments(scanner, "field"));
    return { kind: "header", name: unquoted(name), args };
  }
  const constant = scanner.acceptOnLine(CONSTANT);
  if (constant !== undefined) return { kind: "constant", text: constant.text.slice(1), span: constant.span };
  const hex = scanner.acceptOnLine(HEX);
  if (hex === undefined) return undefined;
  const { text, span } = hex;
  const digits = parseDigits(text, (length, offset) => ({ ...span, column: span.column + offset, length }));
  return { kind: "hex", text: digits, span };
}

/** Reads to the end of the line, or to a `$` that ends it. */
export function readParts(scanner: Scanner): PartSyntax[] {
  const parts: PartSyntax[] = [];
  for (let part = readPart(scanner); part !== undefined; part = readPart(scanner)) {
    watchMemory(scanner.span(1));
    const last = parts.at(-1);
    if (part.kind !== "hex" || last?.kind !== "hex") {
      parts.push(part);
      continue;
    }
    const span = { ...last.span, length: part.span.column + part.span.length - last.span.column };
    parts[parts.length - 1] = { kind: "hex", text: last.text + part.text, span };
  }
  return parts;
}

export function printPart(part: PartSyntax): string {
  switch (part.kind) {
    case "header":
      return quoteName(part.name.text) + printArguments(part.args, ": ");
    case "text":
      return `text("${part.text}")`;
    case "constant":
      return `$${part.text}`;
    case "hex":
      return printDigits(part.text).join(" ");
  }
}
