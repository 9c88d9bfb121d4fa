import { LUCID_ETHER_TYPE, type BuiltinName } from "../program.js";
import { fixedSize, freshSize, sizeOfTerm, type SizeTerm } from "../sizes.js";
import {
  BITSTRING,
  EVENT,
  freshType,
  INT32,
  intOf,
  memopOf,
  PAYLOAD,
  shapeOf,
  vectorOf,
  VOID,
  type Type,
} from "../types.js";
import { intValue } from "../values.js";
import { Scope, type Binding, type Callable } from "./scope.js";

const WIDTH: SizeTerm = { kind: "variable", name: "'a" };
const width = sizeOfTerm(WIDTH);
const cell = intOf(width);
const anyInt = intOf(freshSize());
const array = shapeOf("Array.t", [], [width]);
const pairArray = shapeOf("PairArray.t", [], [width]);
const counter = shapeOf("Counter.t", [], [width]);
const memop = (arity: number) => memopOf(arity, width);

const key = freshType("'key");
const data = freshType("'data");
const argument = freshType("'argument");
const result = freshType("'result");
const table = shapeOf("Table.t", [key, data, argument, result]);
const action = shapeOf("action", [data, argument, result]);

/** The result, and then the parameters. */
const SIGNATURES: Readonly<Record<BuiltinName, readonly [Type, ...Type[]]>> = {
  "Array.create": [array, anyInt],
  "Array.get": [cell, array, anyInt],
  "Array.getm": [cell, array, anyInt, memop(2), cell],
  "Array.set": [cell, array, anyInt, cell],
  "Array.setm": [cell, array, anyInt, memop(2), cell],
  "Array.update": [cell, array, anyInt, memop(2), cell, memop(2), cell],
  "Array.update_complex": [cell, array, anyInt, memop(3), cell, cell, cell],
  "PairArray.create": [pairArray, anyInt],
  "PairArray.update": [cell, pairArray, anyInt, memop(4), cell, cell, cell],
  "Counter.create": [counter, cell],
  "Counter.add": [cell, counter, cell],
  "Table.create": [table, anyInt, vectorOf(action, freshSize()), action, data],
  "Table.install": [VOID, table, key, action, data],
  "Table.install_ternary": [VOID, table, key, key, action, data],
  "Table.lookup": [result, table, key, argument],
  "Payload.empty": [PAYLOAD],
  "Payload.parse": [PAYLOAD, BITSTRING],
  "Sys.time": [INT32],
  "Sys.random": [INT32],
  "Sys.dequeue_depth": [anyInt],
  "Event.delay": [EVENT, EVENT, INT32],
  do_lucid_parsing: [EVENT, BITSTRING],
};

/** As the first argument of `hash`, it asks for the Internet checksum. */
export const CHECKSUM: Binding = { kind: "value", value: intValue(0n, 32), type: INT32 };

/** What every program can name. `port` is the type of its ports. */
export function builtinScope(port: Type): Scope {
  const scope = new Scope();
  const { name: names, module: modules, parser: parsers } = scope.own;
  const moduleOf = (name: string): Scope => {
    const module = modules.get(name) ?? new Scope();
    modules.set(name, module);
    return module;
  };

  for (const [name, [returned, ...parameters]] of Object.entries(SIGNATURES)) {
    const callee = { kind: "builtin", name: name as BuiltinName } as const;
    const callable: Callable = { kind: "callable", callee, signature: { parameters, result: returned } };
    const [module = "", member] = name.split(".");
    if (member === undefined) parsers.set(name, callable);
    else moduleOf(module).own.name.set(member, callable);
  }
  moduleOf("Array").own.type.set("t", { parameters: [WIDTH], type: array });
  moduleOf("PairArray").own.type.set("t", { parameters: [WIDTH], type: pairArray });
  moduleOf("Counter").own.type.set("t", { parameters: [WIDTH], type: counter });
  moduleOf("Payload").own.type.set("t", { parameters: [], type: PAYLOAD });

  names.set("self", { kind: "context", name: "self", type: INT32 });
  names.set("recirculation_port", { kind: "context", name: "recirculation_port", type: INT32 });
  names.set("ingress_port", { kind: "context", name: "ingress_port", type: port });
  names.set("this", { kind: "context", name: "this", type: EVENT });
  names.set("checksum", CHECKSUM);
  const etherType = intValue(LUCID_ETHER_TYPE, 16);
  names.set("LUCID_ETHERTY", { kind: "value", value: etherType, type: intOf(fixedSize(16)) });
  return scope;
}
