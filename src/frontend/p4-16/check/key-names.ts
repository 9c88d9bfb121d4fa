import { refuse } from "../../../base/diagnostics.js";
import { lineText } from "../../../base/source.js";
import type { Annotation } from "../../../ir/types.js";
import { annotatedName } from "./annotations.js";
import type { Expression, ExpressionOf } from "./checked-expressions.js";
import { isRecord } from "./types.js";

const RADIXES: Readonly<Record<string, number>> = { "0x": 16, "0o": 8, "0b": 2 };

/** p4c spells a number in the base of its literal. `usual` is the prefix to take if no literal stands here. */
function spellNumber({ value, span }: ExpressionOf<"constant">, usual: string): string {
  const written = lineText(span)?.slice(span.column - 1) ?? "";
  const literal = /^(?:\d+[ws])?(?:(0[xob])|\d)/i.exec(written);
  const prefix = literal === null ? usual : (literal[1]?.toLowerCase() ?? "");
  return prefix + value.toString(RADIXES[prefix] ?? 10);
}

function nameOf(node: Expression, numberPrefix = ""): string {
  switch (node.kind) {
    case "reference":
      return node.declaration.name;
    case "constant":
      return spellNumber(node, numberPrefix);
    case "field": {
      const { type } = node.base;
      const field = isRecord(type) ? type.fields.find(({ name }) => name === node.name) : undefined;
      const name = annotatedName(field?.annotations ?? []) ?? node.name;
      return name.startsWith(".") ? name.slice(1) : `${nameOf(node.base)}.${name}`;
    }
    case "isValid":
      return `${nameOf(node.base)}.$valid$`;
    case "element":
      return `${nameOf(node.base)}[${nameOf(node.index)}]`;
    case "cast":
      // A cast that nobody wrote stands exactly where its operand does.
      if (node.span === node.operand.span) return nameOf(node.operand, numberPrefix);
      break;
    case "slice":
      if (node.low.kind !== "constant" || node.type.kind !== "bits") break;
      return `${nameOf(node.base)}[${node.low.value + BigInt(node.type.width - 1)}:${node.low.value}]`;
    case "binary":
      if (node.operator === "&") return `${nameOf(node.left, "0x")} & ${nameOf(node.right, "0x")}`;
  }
  return refuse(
    node.span,
    "this key is too complex to have a name of its own",
    'give it one with @name("...")',
  );
}

/** The name by which the control plane knows a table's key. */
export function keyName(value: Expression, annotations: readonly Annotation[]): string {
  return annotatedName(annotations)?.replace(/^\./, "") ?? nameOf(value);
}
