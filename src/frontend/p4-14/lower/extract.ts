import { refuse } from "../../../base/diagnostics.js";
import { present } from "../../../base/invariant.js";
import type { Span } from "../../../base/source.js";
import type { Expression } from "../../../ir/expressions.js";
import type { Block } from "../../../ir/statements.js";
import { bits, BOOL } from "../../../ir/types.js";
import type * as ast from "../syntax/ast.js";
import { binary, cast, word } from "../../shared/build.js";
import { HEADER_TOO_SHORT, raiseUnless } from "./exceptions.js";
import { lowerAs } from "./expressions.js";
import { cursorOf, resolveHeader, resolveStack } from "./references.js";
import type { Scope } from "./scope.js";
import { fixedWidthOf, type Instance } from "./storage.js";

const LENGTH = bits(32);

export interface Extraction {
  readonly statements: Block;
  /** What `latest` is afterwards. */
  readonly latest: Instance;
  /** What the deparser emits for it: the header, or the whole stack for `next`. */
  readonly emitted: Instance;
}

function namesIn(node: ast.Expression): ast.Expression[] {
  if (node.kind === "unary") return namesIn(node.operand);
  if ("left" in node) return [...namesIn(node.left), ...namesIn(node.right)];
  return node.kind === "number" ? [] : [node];
}

/** The header's length in bits, from fields that are read before the header is extracted. */
function lowerLength(scope: Scope, type: ast.HeaderType, length: ast.Expression, span: Span): Expression {
  const values = new Map<string, Expression>();
  let offset = 0;
  for (const field of type.fields) {
    if (field.type === undefined) break;
    values.set(field.name.text, cast({ kind: "lookahead", offset, type: field.type, span }, LENGTH));
    offset += field.type.width;
  }
  const stranger = namesIn(length).find((node) => node.kind !== "name" || !values.has(node.text));
  if (stranger)
    refuse(
      stranger.span,
      "a header's length can depend only on the fields before the one of variable length",
    );
  return binary("*", lowerAs({ ...scope, values }, length, LENGTH), word(8, span));
}

function extractInto(scope: Scope, { place: target, declaration }: Instance, span: Span): Block {
  const type = present(declaration);
  const fixedWidth = fixedWidthOf(type);
  if (fixedWidth % 8 !== 0) {
    const cause = `'${type.name.text}' has ${fixedWidth} bits, which is no whole number of bytes`;
    refuse(span, cause, "add a field as padding");
  }
  if (!type.length || type.fields.every((field) => field.type)) return [{ kind: "extract", target, span }];
  const length = lowerLength(scope, type, type.length, span);
  const fixed = word(fixedWidth, span);
  const extract = { kind: "extract", target, varbitWidth: binary("-", length, fixed), span } as const;
  if (!scope.names.find("parser exception", HEADER_TOO_SHORT)) return [extract];
  return [raiseUnless(scope, binary(">=", length, fixed, BOOL), { text: HEADER_TOO_SHORT, span }), extract];
}

export function lowerExtract(scope: Scope, node: ast.Expression, span: Span): Extraction {
  const keyword = node.kind === "element" && node.index.kind === "name" ? node.index.text : undefined;
  if (keyword === "last") refuse(node.span, "'extract' takes 'next' or a constant as the index");
  if (node.kind === "element" && keyword === "next") {
    const stack = resolveStack(scope, node.base);
    return {
      statements: extractInto(scope, cursorOf(stack, "next"), span),
      latest: cursorOf(stack, "last"),
      emitted: stack,
    };
  }
  const header = resolveHeader(scope, node);
  return { statements: extractInto(scope, header, span), latest: header, emitted: header };
}
