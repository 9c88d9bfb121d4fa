import { Refusal } from "../../base/diagnostics.js";
import { impossible, present } from "../../base/invariant.js";
import type { BuiltinName } from "../program.js";
import type { StorageKind } from "../types.js";
import { asKind, intValue, leavesOf, NOTHING, type BoundAction, type Value } from "../values.js";
import type { Interpreter } from "./interpreter.js";
import { ArrayStage, stageOf, TableStage } from "./stages.js";

// The built-in modules.

type Argument = Value | undefined;

/** `width` gives that of the call's result. */
type Builtin = (machine: Interpreter, args: readonly Value[], width: () => number) => Value;

const numberOf = (value: Argument): bigint => asKind("int", value).value;

function create(storage: StorageKind): Builtin {
  return (_, [argument], width) => {
    const given = numberOf(argument);
    const [length, initial] = storage === "Counter.t" ? [1n, given] : [given, 0n];
    return { kind: "arrayPlan", storage, width: width(), length, initial };
  };
}

/** One cell of an array, as it is now. */
function cellOf(machine: Interpreter, array: Argument, index: bigint) {
  const stage = stageOf(machine.stages, array);
  if (!(stage instanceof ArrayStage)) return impossible("an array is a table");
  const words = stage.get(index).map((word) => intValue(word, stage.plan.width));
  const store = (...values: Argument[]) => stage.set(index, values.slice(0, words.length).map(numberOf));
  return { words, old: present(words[0]), store };
}

function applyMemop(machine: Interpreter, memop: Argument, old: Value, argument: Argument): Value {
  const { routine, sizes } = asKind("routine", memop);
  return present(machine.run(routine, [old, present(argument)], sizes));
}

const updateWithCells: Builtin = (machine, [array, index, memop, first, second, otherwise]) => {
  const { words, old, store } = cellOf(machine, array, numberOf(index));
  const { routine, sizes } = asKind("routine", memop);
  // The locals after the parameters are cell1 and cell2.
  const locals = [...words, present(first), present(second), old, words[1] ?? present(otherwise)];
  const result = machine.run(routine, locals, sizes);
  store(...locals.slice(routine.parameters.length));
  return result ?? present(otherwise);
};

function tableOf(machine: Interpreter, table: Argument): TableStage {
  const stage = stageOf(machine.stages, table);
  return stage instanceof TableStage ? stage : impossible("a table is an array");
}

function bind(action: Argument, data: Argument): BoundAction {
  return { action: asKind("routine", action), data: present(data) };
}

/** Several parameters, or none, are passed as one tuple. */
function spread(value: Value, count: number): readonly Value[] {
  return count === 1 ? [value] : asKind("compound", value).items;
}

const BUILTINS: Readonly<Record<BuiltinName, Builtin>> = {
  "Array.create": create("Array.t"),
  "Array.get": (machine, [array, index]) => cellOf(machine, array, numberOf(index)).old,
  "Array.getm": (machine, [array, index, memop, argument]) =>
    applyMemop(machine, memop, cellOf(machine, array, numberOf(index)).old, argument),
  "Array.set": (machine, [array, index, value]) => {
    const { old, store } = cellOf(machine, array, numberOf(index));
    store(value);
    return old;
  },
  "Array.setm": (machine, [array, index, memop, argument]) => {
    const { old, store } = cellOf(machine, array, numberOf(index));
    store(applyMemop(machine, memop, old, argument));
    return old;
  },
  "Array.update": (machine, [array, index, getter, getArgument, setter, setArgument]) => {
    const { old, store } = cellOf(machine, array, numberOf(index));
    store(applyMemop(machine, setter, old, setArgument));
    return applyMemop(machine, getter, old, getArgument);
  },
  "Array.update_complex": updateWithCells,
  "PairArray.create": create("PairArray.t"),
  "PairArray.update": updateWithCells,
  "Counter.create": create("Counter.t"),
  "Counter.add": (machine, [counter, amount]) => {
    const { old, store } = cellOf(machine, counter, 0n);
    store(intValue(old.value + numberOf(amount), old.width));
    return old;
  },
  "Table.create": (_, [capacity, actions, action, data]) => ({
    kind: "tablePlan",
    capacity: Number(numberOf(capacity)),
    actions: leavesOf(present(actions)).map((each) => asKind("routine", each)),
    otherwise: bind(action, data),
  }),
  "Table.install": (machine, [table, key, action, data]) => {
    tableOf(machine, table).install(present(key), undefined, bind(action, data));
    return NOTHING;
  },
  "Table.install_ternary": (machine, [table, key, mask, action, data]) => {
    tableOf(machine, table).install(present(key), mask, bind(action, data));
    return NOTHING;
  },
  "Table.lookup": (machine, [table, key, argument]) => {
    const { action, data } = tableOf(machine, table).lookup(present(key));
    const { dataCount, parameters } = action.routine;
    const args = [...spread(data, dataCount), ...spread(present(argument), parameters.length - dataCount)];
    return present(machine.run(action.routine, args, action.sizes));
  },
  "Payload.empty": () => ({ kind: "bits", value: 0n, width: 0, placeholder: true }),
  "Payload.parse": (_, [packet]) => present(packet),
  "Sys.time": ({ world }) => intValue(BigInt(world.now), 32),
  "Sys.random": ({ world }) => intValue(BigInt(world.random.word32()), 32),
  // Lucid's simulation has no queues to measure.
  "Sys.dequeue_depth": (_, __, width) => intValue(0n, width()),
  "Event.delay": (_, [event, delay]) => ({ ...asKind("event", event), delay: Number(numberOf(delay)) }),
  do_lucid_parsing: (machine, [packet]) => machine.world.parseTagged(asKind("bits", packet)),
};

export function callBuiltin(name: BuiltinName, ...call: Parameters<Builtin>): Value {
  return BUILTINS[name](...call);
}

export function refuseExternCall(name: string): never {
  throw new Refusal(
    `'${name}' is an extern function, and stf runs no Python`,
    "write it in Lucid, with 'fun'",
  );
}
