import { refuse } from "../../base/diagnostics.js";
import type { Span } from "../../base/source.js";
import type { Meaning } from "../constants.js";
import { printPart, readParts, type PartSyntax } from "../part-syntax.js";
import type { Resolution } from "../resolution.js";
import { resolveParts } from "../resolve-parts.js";
import type { Scanner } from "../scanner.js";
import type { Family, Located, Word } from "../syntax.js";
import { EQUALS, IDENTIFIER, readValue, VALUE } from "../words.js";

export type ConstantStatement = Located<{
  kind: "const";
  name: Word;
  /** One word may serve as a value or as hex data, and its use decides. */
  value: Word | { readonly parts: readonly PartSyntax[] };
}>;

const PORTS = /[\w$]+(?:\|[\w$]+)+(?![^\s#])/y;

function parseConstant(scanner: Scanner, span: Span): ConstantStatement {
  const name = scanner.expectOnLine(IDENTIFIER, "the constant's name", "only its uses start with '$'");
  scanner.expectOnLine(EQUALS, "'='");
  const ports = scanner.acceptOnLine(PORTS);
  if (ports !== undefined) return { kind: "const", name, value: ports, span };
  if (scanner.peek(VALUE) === scanner.peekLine())
    return { kind: "const", name, value: readValue(scanner), span };
  const parts = readParts(scanner);
  if (parts.length === 0) refuse(span, `the constant '${name.text}' has no value`);
  return { kind: "const", name, value: { parts }, span };
}

function meaningOf({ value, span }: ConstantStatement, resolution: Resolution): Meaning {
  const { constants } = resolution.file;
  if ("parts" in value) return { kind: "parts", parts: resolveParts(value.parts, span, resolution) };
  if (/^\$[a-z_]\w*$/i.test(value.text)) return constants.find(value.text.slice(1), value.span);
  return { kind: "value", text: constants.expand(value).text };
}

export const CONSTANTS: Family<ConstantStatement> = {
  const: {
    keywords: { const: parseConstant },
    print: ({ name, value }) => [
      "const",
      name.text,
      "=",
      ...("parts" in value ? value.parts.map(printPart) : [value.text]),
    ],
    resolve(statement, resolution) {
      resolution.file.constants.define(statement.name, meaningOf(statement, resolution));
    },
  },
};
