import { didYouMean } from "../../base/suggest.js";
import type { Block } from "../../ir/statements.js";
import type { RingOperator } from "../shared/ranges.js";
import { Call, type Primitive } from "./call.js";
import { wholeOf } from "./expressions.js";
import * as externs from "./extern-primitives.js";
import { copyHeader, copyWhole, markValid, setValidity, shiftStack } from "./header-primitives.js";
import { arithmetic, shiftLeft, shiftRight } from "./integers.js";
import type { JsonPrimitive } from "./schema.js";
import { blaming, fail, type Scope } from "./scope.js";

function assignField(call: Call): Block {
  const isVarbit = wholeOf(call.value(0))?.type.kind === "varbit";
  return isVarbit ? copyWhole(call, "varbit") : call.store(0, call.integer(1));
}

/** The operands are the last two parameters, so with only two the target is one of them. */
function computing(operator: RingOperator, count: number): Primitive {
  return [
    count,
    (call) => call.store(0, arithmetic(operator, call.integer(count - 2), call.integer(count - 1))),
  ];
}

function primitivesByName(): ReadonlyMap<string, Primitive> {
  return new Map<string, Primitive>([
    ["no_op", [0, () => []]],
    ["assign", [2, assignField]],
    ["modify_field", [2, assignField]],
    ["add_to_field", computing("+", 2)],
    ["subtract_from_field", computing("-", 2)],
    ["add", computing("+", 3)],
    ["subtract", computing("-", 3)],
    ["bit_and", computing("&", 3)],
    ["bit_or", computing("|", 3)],
    ["bit_xor", computing("^", 3)],
    ["shift_left", [3, (call) => call.store(0, shiftLeft(call.integer(1), call.integer(2)))]],
    ["shift_right", [3, (call) => call.store(0, shiftRight(call.integer(1), call.integer(2)))]],
    ["assign_VL", [2, (call) => copyWhole(call, "varbit")]],
    ["assign_header", [2, copyHeader]],
    ["copy_header", [2, copyHeader]],
    ["assign_union", [2, (call) => copyWhole(call, "union")]],
    ["assign_header_stack", [2, (call) => copyWhole(call, "stack")]],
    ["assign_union_stack", [2, (call) => copyWhole(call, "stack")]],
    ["add_header", [1, (call) => setValidity(call, "setValid")]],
    ["add_header_fast", [1, markValid]],
    ["remove_header", [1, (call) => setValidity(call, "setInvalid")]],
    ["push", [2, (call) => shiftStack(call, "pushFront")]],
    ["pop", [2, (call) => shiftStack(call, "popFront")]],
    ["count", [2, externs.count]],
    ["execute_meter", [3, externs.executeMeter]],
    ["register_read", [3, externs.readRegister]],
    ["register_write", [3, externs.writeRegister]],
    ["modify_field_with_hash_based_offset", [4, externs.hash]],
    ["modify_field_rng_uniform", [3, externs.random]],
    ["drop", [0, externs.drop]],
    ["mark_to_drop", [1, externs.markToDrop]],
    ["clone_ingress_pkt_to_egress", [2, externs.clone]],
    ["clone_egress_pkt_to_egress", [2, externs.clone]],
    ["resubmit", [1, externs.reenter]],
    ["recirculate", [1, externs.reenter]],
    ["generate_digest", [2, externs.requestDigest]],
    ["truncate", [1, externs.truncate]],
    ["assert", [1, externs.check]],
    ["assume", [1, externs.check]],
    ["log_msg", [2, externs.log]],
  ]);
}

/** These steer an action, which lowers them itself. */
const CONTROL_FLOW = ["exit", "_jump", "_jump_if_zero"];

let primitives: ReadonlyMap<string, Primitive> | undefined;

export function lowerPrimitive(scope: Scope, json: JsonPrimitive): Block {
  primitives ??= primitivesByName();
  const primitive = primitives.get(json.op);
  if (CONTROL_FLOW.includes(json.op)) fail(scope, [json, "op"], `'${json.op}' can stand only in an action`);
  if (primitive === undefined) {
    const hint = didYouMean(json.op, [...primitives.keys(), ...CONTROL_FLOW]);
    fail(scope, [json, "op"], `simple_switch has no primitive '${json.op}'`, hint);
  }
  const [count, lower] = primitive;
  const call = new Call(scope, json);
  call.expectParameters(count);
  return blaming(scope, json, () => lower(call));
}
