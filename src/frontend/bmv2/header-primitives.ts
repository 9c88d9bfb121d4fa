import type { Expression } from "../../ir/expressions.js";
import type { Block } from "../../ir/statements.js";
import { assign, member, temporary, use } from "../shared/build.js";
import type { Call } from "./call.js";
import { areAlike, lowerPlace, wholeOf } from "./expressions.js";
import { exactly, unsigned } from "./integers.js";
import { fail } from "./scope.js";
import { bitsOf, fieldIn, type HeaderValue } from "./values.js";

function differ(call: Call): never {
  return fail(
    call.scope,
    [call.json],
    `the parameters of '${call.json.op}' must be of one type that it copies`,
  );
}

/** Copies a header, a union, a stack or a variable-length field. */
export function copyWhole(call: Call, kind: Expression["type"]["kind"]): Block {
  const target = wholeOf(call.value(0));
  const source = wholeOf(call.value(1));
  if (target?.type.kind !== kind || !source || !areAlike(target.type, source.type)) differ(call);
  return [assign(target, source)];
}

export function copyHeader(call: Call): Block {
  const { scope } = call;
  const target = call.header(0);
  const source = call.header(1);
  if (target.kind === "header" || source.kind === "header") return copyWhole(call, "header");
  if (target.type !== source.type) differ(call);
  const place = (header: HeaderValue, name: string) =>
    bitsOf(scope, fieldIn(scope, header, name, call.at(0)), call.at(0));
  return target.type.fields.map(({ name }) => assign(place(target, name), place(source, name)));
}

function packetHeader(call: Call): Expression {
  const header = call.header(0);
  if (header.kind === "header") return header.place;
  return fail(call.scope, call.at(0), `'${header.name}' is metadata, which is always valid`);
}

export function setValidity(call: Call, kind: "setValid" | "setInvalid"): Block {
  return [{ kind, header: packetHeader(call), span: call.scope.span }];
}

/** Unlike `setValid`, this leaves the fields and the packet's length as they are. */
export function markValid(call: Call): Block {
  const { span, storage } = call.scope;
  const header = packetHeader(call);
  const values = storage.typeOf(header).fields.map(({ name }) => member(header, name));
  const variable = temporary(header.type, span);
  return [
    { kind: "declare", variable, value: { kind: "aggregate", values, type: header.type, span }, span },
    assign(header, use(variable, span)),
  ];
}

export function shiftStack(call: Call, kind: "pushFront" | "popFront"): Block {
  const { span } = call.scope;
  const stack = lowerPlace(call.scope, call.operand(0), "stack");
  const size = stack.type.kind === "stack" ? stack.type.size : 0;
  const shiftBy = (count: number): Block => (count === 0 ? [] : [{ kind, stack, count, span }]);
  const count = unsigned(call.integer(1));
  if (count.constant !== undefined) return shiftBy(Math.min(Number(count.constant), size));
  const length = Math.min(size, Number(count.range?.high ?? size) + 1);
  const cases = Array.from({ length }, (_, by) => ({ labels: [BigInt(by)], body: shiftBy(by) }));
  return [{ kind: "switch", value: exactly(count), cases, otherwise: shiftBy(size), span }];
}
