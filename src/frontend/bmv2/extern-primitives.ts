import type { Expression } from "../../ir/expressions.js";
import type { Block, Statement } from "../../ir/statements.js";
import { bits } from "../../ir/types.js";
import { assign, callExtern, temporary, text, truth, tuple, use, when, word } from "../shared/build.js";
import { liesIn } from "../shared/ranges.js";
import { lowerCalculation, lowerFields } from "./calculations.js";
import type { Call } from "./call.js";
import { lowerCondition, lowerConstant, lowerInteger } from "./expressions.js";
import { compare, exactly, integerOf, literal, unsigned } from "./integers.js";
import type { Registry } from "./registry.js";
import type { ExternArray } from "./resources.js";
import { fail } from "./scope.js";
import { asInteger, fieldIn, store } from "./values.js";

// The primitives that become calls of v1model's externs.

const DROP_PORT = 511n;

/** Gives an extern the target itself, or 64 bits to fill if storing takes more than cutting. */
function intoTarget(call: Call, position: number, write: (result: Expression) => Statement): Block {
  const target = call.value(position);
  if (target.kind === "field" && target.field.type.kind === "bits" && !target.field.saturates) {
    return [write(target.place)];
  }
  const { span } = call.scope;
  const result = use(temporary(bits(64), span), span);
  return [write(result), ...call.store(position, integerOf(result))];
}

/** An index out of range leaves the result's field as it was. */
function ifInRange(call: Call, position: number, size: number, body: Block): Block {
  const index = unsigned(call.integer(position));
  if (liesIn(index.range, { low: 0n, high: BigInt(size) - 1n })) return body;
  return [when(compare("<", index, literal(BigInt(size), call.scope.span)), body)];
}

function indexedArray<Json extends { name: string; is_direct: boolean }>(
  call: Call,
  type: "counter_array" | "meter_array",
  registry: Registry<ExternArray<Json>>,
): ExternArray<Json> {
  const array = call.object(0, type, registry);
  if (!array.json.is_direct) return array;
  return fail(call.scope, call.at(0), `'${array.json.name}' is direct, so only its table can use it`);
}

export function count(call: Call): Block {
  const { instance } = indexedArray(call, "counter_array", call.scope.resources.counters);
  return [callExtern("count", { index: call.unsigned(1) }, call.scope.span, instance)];
}

export function executeMeter(call: Call): Block {
  const { json, instance } = indexedArray(call, "meter_array", call.scope.resources.meters);
  const execute = (result: Expression) =>
    callExtern("execute_meter", { index: call.unsigned(1), result }, call.scope.span, instance);
  return ifInRange(call, 1, json.size, intoTarget(call, 2, execute));
}

export function readRegister(call: Call): Block {
  const { scope } = call;
  const register = call.object(1, "register_array", scope.resources.registers);
  const cell = asInteger(scope, { kind: "register cell", register, index: call.integer(2) }, call.at(1));
  return ifInRange(call, 2, register.json.size, call.store(0, cell));
}

export function writeRegister(call: Call): Block {
  const { scope } = call;
  const register = call.object(0, "register_array", scope.resources.registers);
  return [
    store(scope, { kind: "register cell", register, index: call.integer(1) }, call.integer(2), call.at(0)),
  ];
}

export function hash(call: Call): Block {
  const { span } = call.scope;
  const { args, withPayload } = lowerCalculation(call.scope, call.text(2, "calculation"), call.at(2));
  const range = { base: call.unsigned(1), max: call.unsigned(3) };
  const payload: Record<string, Expression> = withPayload ? { payload: truth(true, span) } : {};
  return intoTarget(call, 0, (result) => callExtern("hash", { result, ...range, ...args, ...payload }, span));
}

export function random(call: Call): Block {
  const range = { lo: call.unsigned(1), hi: call.unsigned(2) };
  return intoTarget(call, 0, (result) => callExtern("random", { result, ...range }, call.scope.span));
}

export function drop({ scope }: Call): Block {
  return [callExtern("mark_to_drop", {}, scope.span)];
}

/** The header may be a copy of the standard metadata, and then only its own fields change. */
export function markToDrop(call: Call): Block {
  const { scope } = call;
  const header = call.header(0);
  const egressSpec = scope.storage.standardFields.find(({ name }) => name === "egress_spec");
  if (header.kind === "metadata" && header.name === egressSpec?.header) return drop(call);
  const set = (name: string, value: bigint) =>
    store(scope, fieldIn(scope, header, name, call.at(0)), literal(value, scope.span), call.at(0));
  const hasGroup = header.type.fieldsByName.find("mcast_grp") !== undefined;
  return [set("egress_spec", DROP_PORT), ...(hasGroup ? [set("mcast_grp", 0n)] : [])];
}

/** The id 0 is how simple_switch notes that nothing was asked for. */
function listId(call: Call, position: number): number {
  const id = lowerConstant(call.scope, call.operand(position), "the id of a list");
  return id === 0
    ? fail(call.scope, call.at(position), `'${call.json.op}' does nothing with the list 0`)
    : id;
}

function preserved(call: Call, id: number, position: number): Expression {
  const { scope } = call;
  return tuple(
    lowerFields(scope, scope.resources.fieldLists.get(id, call.at(position)).elements),
    scope.span,
  );
}

/** Both of the primitives make the kind of clone that belongs to the pipeline in which they run. */
export function clone(call: Call): Block {
  const id = lowerConstant(call.scope, call.operand(1), "the id of a list");
  const args = { session: call.integer(0).as(bits(32)), data: preserved(call, id, 1) };
  return [callExtern("clone3", args, call.scope.span)];
}

export function reenter(call: Call): Block {
  return [callExtern(call.json.op, { data: preserved(call, listId(call, 0), 0) }, call.scope.span)];
}

export function requestDigest(call: Call): Block {
  const { digest, resources, span } = call.scope;
  call.integer(0);
  const { id } = resources.learnLists.get(listId(call, 1), call.at(1));
  return [assign(use(digest, span), word(id, span))];
}

export function truncate(call: Call): Block {
  return [callExtern("truncate", { length: call.unsigned(0) }, call.scope.span)];
}

export function check(call: Call): Block {
  return [callExtern(call.json.op, { check: lowerCondition(call.scope, call.operand(0)) }, call.scope.span)];
}

export function log(call: Call): Block {
  const { scope } = call;
  const { span } = scope;
  const vector = call.operand(1);
  if (vector.type !== "parameters_vector")
    fail(scope, [vector, "type"], "'log_msg' needs a 'parameters_vector'");
  const values = vector.value.map((operand) => exactly(lowerInteger(scope, operand)));
  return [
    callExtern("log_msg", { msg: text(call.text(0, "string"), span), data: tuple(values, span) }, span),
  ];
}
