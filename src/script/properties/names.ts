// What the names in a property stand for.
import { rowWidth } from "../../base/bits.js";
import { refuse } from "../../base/diagnostics.js";
import type { Span } from "../../base/source.js";
import { didYouMean } from "../../base/suggest.js";
import { findField } from "../../packet/parts.js";
import { at } from "../problems.js";
import type { FileScope } from "../resolution.js";
import type { Word } from "../syntax.js";
import type { HeaderChoice, Reading, Side } from "./property.js";

const COUNT_WIDTH = 32;
const SIDES = ["in", "out"] as const;
const PLAIN_NAMES = ["dropped", "outputs", ...SIDES.flatMap((side) => [`${side}.port`, `${side}.length`])];

/** The characters of a word from `start` to before `end`. Quotes shift them, so a quoted word is taken whole. */
export function partOf({ text, span }: Word, start: number, end = text.length): Word {
  const length = Math.max(1, end - start);
  const own: Span = span.length === text.length ? { ...span, column: span.column + start, length } : span;
  return { text: text.slice(start, end), span: own };
}

function splitSide(word: Word): { side: Side; rest: Word } {
  const side = SIDES.find((candidate) => word.text.startsWith(`${candidate}.`));
  if (side !== undefined) return { side, rest: partOf(word, side.length + 1) };
  const [first = "", ...others] = word.text.split(".");
  if (first === "before" || first === "after") {
    refuse(word.span, `'${word.text}' needs an index`, `write '${word.text}(0)'`);
  }
  const withSides = SIDES.map((one) => [one, ...others].join("."));
  const isSlip = didYouMean(first, SIDES) !== undefined;
  const hint =
    didYouMean(word.text, isSlip ? withSides : PLAIN_NAMES) ??
    `start a packet's header with its side: 'in.${word.text}' or 'out.${word.text}'`;
  return refuse(word.span, `unknown name '${word.text}'`, hint);
}

function headerOn(side: Side, { text, span }: Word, { formats, schema }: FileScope): HeaderChoice {
  const [, name = text, position = "0"] = /^(.*)\[(\d+)\]$/.exec(text) ?? [];
  if (name.includes("[")) refuse(span, "an index can only follow a header's whole name");
  const format = at(span, () => formats.find(name));
  const parameters = [...schema.program.blocks.values()].flatMap((block) => block.parameters);
  const root = parameters.find(({ variable }) => name.startsWith(`${variable.name}.`))?.variable.name;
  const innerPath = root === undefined ? undefined : name.slice(root.length + 1);
  return { side, format, position: Number(position), innerPath, text: `${side}.${text}` };
}

/** Such as `in.ipv4` or `out.VLAN[1]`. */
export function resolveHeader(word: Word, file: FileScope): HeaderChoice {
  const { side, rest } = splitSide(word);
  return headerOn(side, rest, file);
}

function resolveField(side: Side, path: Word, text: string, file: FileScope): Reading {
  const isHeader = (name: string) => file.formats.tryFind(name) !== undefined;
  if (isHeader(path.text)) {
    refuse(path.span, `'${path.text}' is a header`, `name one of its fields, or write 'valid(${text})'`);
  }
  // The names of both headers and fields may have dots.
  const dots = [...path.text.matchAll(/\./g)].map(({ index }) => index);
  const dot = dots.findLast((index) => isHeader(path.text.slice(0, index))) ?? dots.at(-1);
  if (dot === undefined) {
    const hint = didYouMean(text, PLAIN_NAMES) ?? "a packet has 'port', 'length' and HEADER.FIELD";
    return refuse(path.span, `unknown name '${text}'`, hint);
  }
  const header = headerOn(side, partOf(path, 0, dot), file);
  const name = partOf(path, dot + 1);
  const field = at(name.span, () => findField(header.format, name.text));
  const earlier = header.format.fields.slice(0, header.format.fields.indexOf(field));
  const isFixed = [...earlier, field].every(({ variable }) => !variable);
  const offset = isFixed ? rowWidth(earlier) : undefined;
  return { kind: "field", header, field, offset, text, width: field.width };
}

/** A name that stands without parentheses. */
export function resolveName(word: Word, file: FileScope): Reading {
  const { text } = word;
  if (text === "dropped") return { kind: text, text, width: 1 };
  if (text === "outputs") return { kind: text, text, width: COUNT_WIDTH };
  const { side, rest } = splitSide(word);
  if (rest.text === "port") return { kind: "port", side, text, width: file.schema.resources.portWidth };
  if (rest.text === "length") return { kind: "length", side, text, width: COUNT_WIDTH };
  return resolveField(side, rest, text, file);
}
