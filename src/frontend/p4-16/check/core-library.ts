import { refuse } from "../../../base/diagnostics.js";
import type { Expression, ExpressionOf } from "./checked-expressions.js";
import type { Context } from "./context.js";
import { describeType } from "./describe-type.js";
import { constant } from "./fold.js";
import { sizeInBits } from "./sizes.js";
import { countVarbits, isOpen, mentions } from "./type-rules.js";
import { BOOL, componentsOf, type Type } from "./types.js";

type ExternCall = ExpressionOf<"externCall">;

function argumentOf(call: ExternCall, index: number): Expression | undefined {
  return call.args.find((argument) => argument.index === index)?.value;
}

function checkExtract(call: ExternCall, { type, span }: Expression): void {
  if (isOpen(type)) return;
  if (type.kind !== "header") refuse(span, `only a header can be extracted, not ${describeType(type)}`);
  if (countVarbits(type) > 1) refuse(span, "a header with more than one varbit field cannot be extracted");
  const hasVarbit = countVarbits(type) > 0;
  if (hasVarbit && call.args.length === 1) {
    refuse(span, `${describeType(type)} has a varbit field`, "give its size in bits as a second argument");
  }
  if (!hasVarbit && call.args.length === 2) {
    refuse(span, `${describeType(type)} has no varbit field, so 'extract' takes no size`);
  }
}

function isEmittable(type: Type): boolean {
  if (type.kind === "header" || type.kind === "union" || isOpen(type)) return true;
  const isContainer = type.kind === "struct" || type.kind === "stack" || type.kind === "tuple";
  return isContainer && componentsOf(type).every(isEmittable);
}

function checkLookahead({ type, span }: ExternCall): void {
  if (mentions(type, isOpen)) return;
  if (
    mentions(type, ({ kind }) => kind === "union") ||
    countVarbits(type) > 0 ||
    sizeInBits(type, false) === undefined
  ) {
    refuse(span, `'lookahead' needs a type of fixed width, not ${describeType(type)}`);
  }
}

function checkStaticAssert(call: ExternCall, condition: Expression): Expression {
  if (condition.kind !== "constant") return call;
  if (condition.value === 1n) return constant(1n, BOOL, call.span);
  const message = argumentOf(call, 1);
  return refuse(call.span, `static_assert failed${message?.kind === "string" ? `: ${message.value}` : ""}`);
}

/** The rules for the methods of `packet_in` and `packet_out` that their declarations cannot state. */
export function checkPacketCall(call: ExternCall): void {
  const owner = call.target?.type;
  if (owner?.kind !== "object") return;
  const name = `${owner.declaration.name}.${call.method.name}`;
  const first = argumentOf(call, 0);
  if (name === "packet_in.lookahead") checkLookahead(call);
  if (name === "packet_in.extract" && first) checkExtract(call, first);
  if (name === "packet_out.emit" && first && !isEmittable(first.type)) {
    const hint = "only headers can, and stacks, unions and structs of them";
    refuse(first.span, `a value of type ${describeType(first.type)} cannot be emitted`, hint);
  }
}

/** The rules that the core library's declarations cannot state. */
export function checkCoreCall(context: Context, call: ExternCall): Expression {
  checkPacketCall(call);
  const name = call.target ? undefined : call.method.name;
  if (name === "verify" && context.place !== "state") {
    refuse(call.span, "'verify' can be called only in a parser");
  }
  const first = argumentOf(call, 0);
  return name === "static_assert" && first ? checkStaticAssert(call, first) : call;
}
