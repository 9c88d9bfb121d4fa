import type { Expression } from "../../../ir/expressions.js";
import type { Block } from "../../../ir/statements.js";
import { bits, BOOL } from "../../../ir/types.js";
import { binary, choice, constant, when } from "../../shared/build.js";
import type { Call, Primitive } from "./call.js";
import { asBits, convert, isNonZero, read, shift, typeOf, unary } from "./expressions.js";
import { resolveField } from "./references.js";
import { unalias } from "./scope.js";

// The primitives that compute a field.

/** Changes only the target's bits that are set in the mask. */
export function storeMasked(call: Call, value: Expression, mask: Expression): Block {
  const kept = binary("&", read(call.target()), unary("~", mask));
  return call.store(binary("|", kept, binary("&", value, mask)));
}

function fieldAt(call: Call, position: number) {
  const { scope, node } = unalias(call.scope, call.argument(position));
  return node.kind === "field" ? resolveField(scope, node) : undefined;
}

function modifyField(call: Call): Block {
  if (call.has(2)) return storeMasked(call, call.alike(1), call.alike(2));
  const [target, source] = [fieldAt(call, 0), fieldAt(call, 1)];
  if (
    target?.type.kind === "varbit" &&
    source?.type.kind === "varbit" &&
    source.type.maxWidth === target.type.maxWidth
  ) {
    return [{ kind: "assign", target: target.place, value: source.place, span: call.span }];
  }
  return call.store(call.alike(1));
}

/** `first` is the position of the left operand. As in p4c, an operand of the target's type can saturate, too. */
function addOrSubtract(call: Call, operator: "+" | "-", first: number): Block {
  const { type } = call.target();
  const saturates = [0, first, first + 1].some((position) => {
    const field = fieldAt(call, position);
    return field?.saturates === true && typeOf(field.place).width === type.width;
  });
  const left = call.alike(first);
  const right = call.value(first + 1, type.width);
  if (!saturates) return call.store(binary(operator, left, convert(right, type)));
  if (right.kind === "literal" && right.value < 0n && !type.signed) {
    return call.store(
      binary(operator === "+" ? "|-|" : "|+|", left, constant(-right.value, type, right.span)),
    );
  }
  return call.store(binary(operator === "+" ? "|+|" : "|-|", left, convert(right, type)));
}

function shifted(call: Call, operator: "<<" | ">>"): Expression {
  const { type } = call.target();
  const operand = call.value(1, type.width);
  const own = typeOf(operand);
  return shift(operator, convert(operand, own.width < type.width ? type : own), call.value(2));
}

function funnelShift(call: Call): Block {
  const [high, low] = [asBits(call.value(1)), asBits(call.value(2))];
  const joined = binary("++", high, low, bits(typeOf(high).width + typeOf(low).width, typeOf(high).signed));
  return call.store(shift(">>", joined, call.value(3)));
}

function modifyWithShift(call: Call): Block {
  return storeMasked(call, convert(shifted(call, ">>"), call.target().type), call.alike(3));
}

function modifyConditionally(call: Call): Block {
  return [when(isNonZero(call.valueAs(1, bits(1))), call.store(call.alike(2)))];
}

function combining(combine: (a: Expression, b: Expression) => Expression): Primitive {
  return {
    roles: ["target", "alike", "alike"],
    lower: (call) => call.store(combine(call.alike(1), call.alike(2))),
  };
}

export function fieldPrimitives(): Record<string, Primitive> {
  const not = (operand: Expression) => unary("~", operand);
  return {
    modify_field: { roles: ["target", "alike", "alike"], lastIsOptional: true, lower: modifyField },
    modify_field_conditionally: { roles: ["target", "flag", "alike"], lower: modifyConditionally },
    modify_field_with_shift: { roles: ["target", "number", "number", "number"], lower: modifyWithShift },
    add_to_field: { roles: ["target", "alike"], lower: (call) => addOrSubtract(call, "+", 0) },
    subtract_from_field: { roles: ["target", "alike"], lower: (call) => addOrSubtract(call, "-", 0) },
    add: { roles: ["target", "alike", "alike"], lower: (call) => addOrSubtract(call, "+", 1) },
    subtract: { roles: ["target", "alike", "alike"], lower: (call) => addOrSubtract(call, "-", 1) },
    shift_left: { roles: ["target", "alike", "number"], lower: (call) => call.store(shifted(call, "<<")) },
    shift_right: { roles: ["target", "alike", "number"], lower: (call) => call.store(shifted(call, ">>")) },
    funnel_shift_right: { roles: ["target", "number", "number", "number"], lower: funnelShift },
    bit_not: { roles: ["target", "alike"], lower: (call) => call.store(not(call.alike(1))) },
    bit_and: combining((a, b) => binary("&", a, b)),
    bit_or: combining((a, b) => binary("|", a, b)),
    bit_xor: combining((a, b) => binary("^", a, b)),
    bit_nand: combining((a, b) => not(binary("&", a, b))),
    bit_nor: combining((a, b) => not(binary("|", a, b))),
    bit_xnor: combining((a, b) => not(binary("^", a, b))),
    bit_andca: combining((a, b) => binary("&", not(a), b)),
    bit_andcb: combining((a, b) => binary("&", a, not(b))),
    bit_orca: combining((a, b) => binary("|", not(a), b)),
    bit_orcb: combining((a, b) => binary("|", a, not(b))),
    min: combining((a, b) => choice(binary("<=", a, b, BOOL), a, b)),
    max: combining((a, b) => choice(binary(">=", a, b, BOOL), a, b)),
  };
}
