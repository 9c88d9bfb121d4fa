import { refuse } from "../../../base/diagnostics.js";
import type { Expression } from "./checked-expressions.js";

function whyReadOnly(expression: Expression): string | undefined {
  if (expression.isComputed) return "it is the result of an operator or a cast";
  switch (expression.kind) {
    case "reference": {
      const { declaration } = expression;
      if (declaration.kind === "variable") return undefined;
      if (declaration.kind !== "parameter") return `'${declaration.name}' is not a variable`;
      if (declaration.direction === "none") return `the parameter '${declaration.name}' has no direction`;
      return declaration.direction === "in" ? `'${declaration.name}' is an 'in' parameter` : undefined;
    }
    case "field":
    case "element":
    case "next":
      return whyReadOnly(expression.base);
    case "slice": {
      // A serializable enum is cast to be sliced. A cast that nobody wrote stands exactly where its operand does.
      const { base } = expression;
      return whyReadOnly(base.kind === "cast" && base.span === base.operand.span ? base.operand : base);
    }
    case "last":
    case "lastIndex":
      return `a stack's '${expression.kind}' is read-only`;
    case "constant":
      return "it is a constant";
    default:
      return "it is not a variable or a part of one";
  }
}

/** `use` completes "this cannot be ...". */
export function requireWritable(expression: Expression, use: string): void {
  const cause = whyReadOnly(expression);
  if (cause !== undefined) refuse(expression.span, `this cannot be ${use}: ${cause}`);
}
