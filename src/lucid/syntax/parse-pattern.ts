import type { OfKind, Pattern } from "./ast.js";
import type { Cursor } from "./cursor.js";
import { parseParameter, parsePlainNumber } from "./parse-type.js";

/** Such as `0b1*0`. */
export function parseBitPattern(cursor: Cursor): OfKind<Pattern, "bits"> {
  const { text, at } = cursor.take();
  const digits = text.slice("0b".length);
  const value = BigInt(`0b${digits.replaceAll("*", "0")}`);
  const mask = BigInt(`0b${digits.replaceAll("0", "1").replaceAll("*", "0")}`);
  return { kind: "bits", at, value, mask, width: digits.length };
}

export function parsePattern(cursor: Cursor): Pattern {
  const { kind, at } = cursor.peek();
  if (cursor.accept("_")) return { kind: "any", at };
  if (kind === "bits") return parseBitPattern(cursor);
  if (kind === "number") return { kind, at, value: parsePlainNumber(cursor) };
  if (kind !== "name") cursor.fail("a pattern");
  const name = cursor.dottedName();
  if (!cursor.sees("(")) return { kind: "constant", at, name };
  return { kind: "event", at, name, parameters: cursor.parenthesized(parseParameter) };
}
