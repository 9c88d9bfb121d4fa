import { Refusal, refuse } from "../base/diagnostics.js";
import type { Span } from "../base/source.js";
import { valueField } from "../control/literals.js";
import {
  findField,
  makeLayer,
  textData,
  type FieldFormat,
  type FieldValue,
  type Layer,
  type Part,
} from "../packet/parts.js";
import { parseDigits } from "./hex-data.js";
import { parseMaskedValue } from "./key-values.js";
import type { PartSyntax } from "./part-syntax.js";
import { interpret } from "./problems.js";
import type { Resolution } from "./resolution.js";
import type { Call } from "./syntax.js";

/** Constants that each hold the one before twice would otherwise grow without bound. */
const MOST_PARTS = 10_000;
const MOST_DIGITS = 1 << 25;

function parseFieldValue(text: string, field: FieldFormat, name: string): FieldValue {
  if (!field.variable) return parseMaskedValue(text, valueField(name, field.width));
  if (!/^0x[0-9a-f*]+$/i.test(text)) {
    throw new Refusal(
      `'${name}' is as long as its value, so it needs hex digits`,
      "write such as 0x01010100",
    );
  }
  const width = (text.length - 2) * 4;
  return { ...parseMaskedValue(text, valueField(name, width)), width };
}

function resolveHeader({ name, args }: Call, resolution: Resolution): Layer {
  const format = interpret(name, (text) => resolution.file.formats.find(text));
  const values = args.map((arg) => {
    const field = interpret(arg.name, (text) => findField(format, text));
    const fullName = `${format.name}.${field.name}`;
    return [
      field.name,
      resolution.value(arg.value, (text) => parseFieldValue(text, field, fullName)),
    ] as const;
  });
  return interpret(name, () => makeLayer(format, values));
}

function resolveConstant(name: string, span: Span, resolution: Resolution): readonly Part[] {
  const meaning = resolution.file.constants.find(name, span);
  if (meaning.kind === "parts") return meaning.parts;
  if (meaning.kind === "counter") {
    refuse(
      span,
      `'${name}' is a number, and has no width as data`,
      `give it to a field: UDP(sport: $${name})`,
    );
  }
  return [{ kind: "data", digits: parseDigits(meaning.text, () => span) }];
}

function resolvePart(part: PartSyntax, resolution: Resolution): readonly Part[] {
  switch (part.kind) {
    case "header":
      return [resolveHeader(part, resolution)];
    case "hex":
      return [{ kind: "data", digits: part.text }];
    case "text":
      return [textData(part.text)];
    case "constant":
      return resolveConstant(part.text, part.span, resolution);
  }
}

export function resolveParts(written: readonly PartSyntax[], span: Span, resolution: Resolution): Part[] {
  const parts: Part[] = [];
  let digits = 0;
  for (const syntax of written) {
    for (const part of resolvePart(syntax, resolution)) {
      if (part.kind === "data") digits += part.digits.length;
      if (parts.push(part) > MOST_PARTS) refuse(span, `the packet has more than ${MOST_PARTS} parts`);
      if (digits > MOST_DIGITS) refuse(span, `the packet has more than ${MOST_DIGITS / 2} bytes`);
    }
  }
  return parts;
}
