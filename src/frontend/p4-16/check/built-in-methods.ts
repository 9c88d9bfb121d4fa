import { refuse } from "../../../base/diagnostics.js";
import type * as ast from "../syntax/ast.js";
import { plural } from "../../../base/plural.js";
import type { Expression, SizeMethod } from "./checked-expressions.js";
import { requireCount } from "./compile-time.js";
import { folded, type Context } from "./context.js";
import { withoutEnum } from "./conversions.js";
import { checkExpression } from "./expressions.js";
import { requireWritable } from "./l-values.js";
import { refuseMember } from "./members.js";
import { isHeaderStack, isOpen } from "./type-rules.js";
import { BOOL, INT, VOID, type Type } from "./types.js";

type Call = ast.ExpressionOf<"call">;

const SIZE_METHODS: readonly string[] = [
  "minSizeInBits",
  "minSizeInBytes",
  "maxSizeInBits",
  "maxSizeInBytes",
];

const METHODS: Partial<Record<Type["kind"], readonly string[]>> = {
  header: ["isValid", "setValid", "setInvalid"],
  union: ["isValid"],
  stack: ["push_front", "pop_front"],
};

export function isSizeMethod(name: string): name is SizeMethod {
  return SIZE_METHODS.includes(name);
}

export function requireArguments(call: Call, name: string, count: number): void {
  if (call.typeArguments?.length) refuse(call.span, `'${name}' takes no type arguments`);
  if (call.args.length !== count) {
    refuse(call.span, `'${name}' takes ${plural(count, "argument")}, not ${call.args.length}`);
  }
}

export function checkSizeMethod(call: Call, method: SizeMethod, of: Type): Expression {
  requireArguments(call, method, 0);
  return folded({ kind: "sizeOf", method, of, type: INT, span: call.span });
}

function checkCount(context: Context, { name, value }: ast.Argument): Expression {
  if (name && name.text !== "count") refuse(name.span, `the parameter's name is 'count', not '${name.text}'`);
  return withoutEnum(requireCount(checkExpression(context, value), "the number of elements"));
}

/** A method of a header, a union or a stack. */
export function checkBuiltInMethod(
  context: Context,
  call: Call,
  base: Expression,
  member: ast.Name,
): Expression {
  const { span } = call;
  const name = member.text;
  if (isSizeMethod(name)) return checkSizeMethod(call, name, base.type);
  const methods = METHODS[base.type.kind] ?? [];
  if (!methods.includes(name)) refuseMember(base.type, "method", member, [...methods, ...SIZE_METHODS]);
  if (base.type.kind === "stack" && !isHeaderStack(base.type) && !isOpen(base.type.element)) {
    refuse(member.span, `only a header stack has '${name}'`);
  }
  requireArguments(call, name, base.type.kind === "stack" ? 1 : 0);
  if (name === "isValid") return folded({ kind: "isValid", base, type: BOOL, span });
  requireWritable(base, `changed by '${name}'`);
  const [argument] = call.args;
  if (!argument) return { kind: name === "setValid" ? "setValid" : "setInvalid", base, type: VOID, span };
  if (context.place === "state") refuse(span, `'${name}' cannot be used in a parser`);
  const kind = name === "push_front" ? "pushFront" : "popFront";
  return { kind, base, count: checkCount(context, argument), type: VOID, span };
}
