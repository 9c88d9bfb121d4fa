import { refuse } from "../../../base/diagnostics.js";
import { present } from "../../../base/invariant.js";
import type { Expression } from "../../../ir/expressions.js";
import { printExpression } from "../../../ir/print.js";
import type { Block } from "../../../ir/statements.js";
import { bits, type RecordType } from "../../../ir/types.js";
import type * as ast from "../syntax/ast.js";
import {
  assign,
  binary,
  callExtern,
  constant,
  member,
  record,
  temporary,
  text,
  truth,
  tuple,
  use,
} from "../../shared/build.js";
import type { Call, Primitive } from "./call.js";
import { shift } from "./expressions.js";
import { expand, lowerCalculation } from "./field-lists.js";
import { storeMasked } from "./field-primitives.js";
import { resolveRecord } from "./references.js";
import { indexTypeOf } from "./resources.js";

// The primitives that become calls of v1model's externs.

const WORD = bits(32);

function indexed(call: Call, kind: "counter" | "meter") {
  const declaration = call.object(0, kind);
  if (declaration.direct) {
    refuse(call.argument(0).span, `'${declaration.name.text}' is direct, so its table runs it on every hit`);
  }
  const instance = call.scope.resources.counterOrMeter(kind, declaration);
  return { instance, index: call.valueAs(1, indexTypeOf(declaration)) };
}

function count(call: Call): Block {
  const { instance, index } = indexed(call, "counter");
  return [callExtern("count", { index }, call.span, instance)];
}

function executeMeter(call: Call): Block {
  const { instance, index } = indexed(call, "meter");
  return [callExtern("execute_meter", { index, result: call.target(2).place }, call.span, instance)];
}

function registerAt(call: Call, position: number) {
  const { resources, problems } = call.scope;
  const declaration = call.object(position, "register");
  if (declaration.direct) {
    problems.warn(
      declaration.name.span,
      "a direct register has no cells in BMv2",
      "give it an 'instance_count' instead",
    );
  }
  const index = call.valueAs(position + 1, indexTypeOf(declaration));
  return {
    declaration,
    instance: resources.register(declaration),
    index,
    type: resources.cellTypeOf(declaration),
  };
}

/** The fields of an argument that stands for a whole cell of a register with a layout. */
function laidOut(call: Call, position: number, { name, cell }: ast.Register) {
  const node = call.argument(position);
  const instance = resolveRecord(call.scope, node);
  if ("text" in cell && instance.declaration?.name.text !== cell.text) {
    refuse(
      node.span,
      `the cells of '${name.text}' have the type '${cell.text}', but '${instance.name}' does not`,
    );
  }
  return call.scope.storage.fieldsOf(instance, node.span);
}

function readRegister(call: Call): Block {
  const { span } = call;
  const { declaration, instance, index, type } = registerAt(call, 1);
  const readInto = (result: Expression) => callExtern("read", { result, index }, span, instance);
  const cell = use(temporary(type, span), span);
  if (type.kind !== "bits") {
    const fields = laidOut(call, 0, declaration);
    return [readInto(cell), ...fields.map(({ name, place }) => assign(place, member(cell, name)))];
  }
  const { place } = call.target();
  const fits =
    place.type.kind === "bits" && place.type.width === type.width && place.type.signed === type.signed;
  return fits ? [readInto(place)] : [readInto(cell), ...call.store(cell)];
}

function writeRegister(call: Call): Block {
  const { span } = call;
  const { declaration, instance, index, type } = registerAt(call, 0);
  const value: Expression =
    type.kind === "bits"
      ? call.valueAs(2, type)
      : { kind: "aggregate", values: laidOut(call, 2, declaration).map(({ place }) => place), type, span };
  return [callExtern("write", { index, value }, span, instance)];
}

function hash(call: Call): Block {
  const { span } = call;
  const calculation = call.object(2, "field list calculation");
  const { args, withPayload } = lowerCalculation(call.scope, calculation, span);
  const base = call.valueAs(1, bits(calculation.outputWidth));
  const max = call.valueAs(3, bits(2 * calculation.outputWidth));
  const payload: Record<string, Expression> = withPayload ? { payload: truth(true, span) } : {};
  return [callExtern("hash", { result: call.target().place, base, max, ...args, ...payload }, span)];
}

function randomInRange(call: Call): Block {
  return [
    callExtern("random", { result: call.target().place, lo: call.alike(1), hi: call.alike(2) }, call.span),
  ];
}

function randomBits(call: Call): Block {
  const { span } = call;
  const { type } = call.target();
  const one = constant(1n, type, span);
  const result = use(temporary(type, span), span);
  const range = { lo: constant(0n, type, span), hi: binary("-", shift("<<", one, call.value(1)), one) };
  const stored = call.has(2) ? storeMasked(call, result, call.alike(2)) : call.store(result);
  return [callExtern("random", { result, ...range }, span), ...stored];
}

/** As with p4c, only the program's own metadata is kept, whatever else the list names. */
function preserved(call: Call, position: number): Expression {
  const lists = call.has(position) ? [call.object(position, "field list")] : [];
  const kept = expand(call.scope, lists).items.filter(({ field }) => field?.home === "metadata");
  const places = kept.map(({ value }) => value);
  for (const place of places) call.scope.preserved.add(printExpression(place));
  return tuple(places, call.span);
}

function cloning(type: "I2E" | "E2E"): Primitive {
  const lower = (call: Call) => {
    const args = { type: text(type, call.span), session: call.valueAs(0, WORD), data: preserved(call, 1) };
    return [callExtern("clone3", args, call.span)];
  };
  return { roles: ["word", "list"], lastIsOptional: true, lower };
}

function reentering(name: "resubmit" | "recirculate"): Primitive {
  const lower = (call: Call) => [callExtern(name, { data: preserved(call, 0) }, call.span)];
  return { roles: ["list"], lastIsOptional: true, lower };
}

/** The members are named after the fields. A name that is taken gets a number, as in p4c. */
function digestType(name: string, names: readonly string[], values: readonly Expression[]): RecordType {
  const taken = new Set<string>();
  let number = 0;
  const fields = names.map((wanted, index) => {
    let unique = wanted;
    while (taken.has(unique)) unique = `${wanted}_${number++}`;
    taken.add(unique);
    return { name: unique, type: present(values[index]).type };
  });
  return record("struct", name, fields);
}

function digest(call: Call): Block {
  const { span } = call;
  const list = call.object(1, "field list");
  const { items, withPayload } = expand(call.scope, [list]);
  if (withPayload) refuse(call.argument(1).span, "a digest cannot hold the payload");
  const values = items.map(({ value }) => value);
  const type = digestType(
    list.name.text,
    items.map(({ field }) => field?.name ?? "constant"),
    values,
  );
  const data: Expression = { kind: "aggregate", values, type, span };
  return [callExtern("digest", { receiver: call.valueAs(0, WORD), data }, span)];
}

export function externPrimitives(): Record<string, Primitive> {
  const drop: Primitive = { roles: [], lower: ({ span }) => [callExtern("mark_to_drop", {}, span)] };
  return {
    drop,
    mark_for_drop: drop,
    count: { roles: ["counter", "index"], lower: count },
    execute_meter: { roles: ["meter", "index", "target"], lower: executeMeter },
    register_read: { roles: ["target", "register", "index"], lower: readRegister },
    register_write: { roles: ["register", "index", "number"], lower: writeRegister },
    modify_field_with_hash_based_offset: { roles: ["target", "number", "list", "number"], lower: hash },
    modify_field_rng_uniform: { roles: ["target", "number", "alike"], lower: randomInRange },
    modify_field_from_rng: { roles: ["target", "number", "alike"], lastIsOptional: true, lower: randomBits },
    clone_ingress_pkt_to_egress: cloning("I2E"),
    clone_i2e: cloning("I2E"),
    clone_egress_pkt_to_egress: cloning("E2E"),
    clone_e2e: cloning("E2E"),
    resubmit: reentering("resubmit"),
    recirculate: reentering("recirculate"),
    generate_digest: { roles: ["number", "list"], lower: digest },
    truncate: {
      roles: ["word"],
      lower: (call) => [callExtern("truncate", { length: call.valueAs(0, WORD) }, call.span)],
    },
  };
}
