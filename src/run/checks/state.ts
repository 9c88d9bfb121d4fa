// Checks on what a switch holds: counters, registers and table entries.
import { isDeepStrictEqual } from "node:util";
import { impossible, present } from "../../base/invariant.js";
import { describeMatch } from "../../control/describe.js";
import type { ControlOperation, ControlReply } from "../../control/operations.js";
import type { Comparison, Condition, StepOf } from "../../script/test-case.js";
import type { Switch } from "../../target/target.js";
import type { Failure } from "../result.js";
import { compareValues, failureOf, listSome } from "./failure.js";

type Reply<Kind> = Extract<ControlReply, { kind: Kind }>;
type CounterStep = StepOf<"checkCounter">;

const HOLDS: Readonly<Record<Comparison, (actual: bigint, wanted: bigint) => boolean>> = {
  "==": (actual, wanted) => actual === wanted,
  "!=": (actual, wanted) => actual !== wanted,
  "<": (actual, wanted) => actual < wanted,
  "<=": (actual, wanted) => actual <= wanted,
  ">": (actual, wanted) => actual > wanted,
  ">=": (actual, wanted) => actual >= wanted,
};

/** Reads from the switch, once the packets in flight have had their effect. */
export async function read<Kind extends ControlReply["kind"]>(
  device: Switch,
  operation: ControlOperation,
  kind: Kind,
): Promise<Reply<Kind>> {
  await device.settle();
  const reply = await device.apply(operation);
  return reply.kind === kind ? (reply as Reply<Kind>) : impossible(`${operation.kind} gave ${reply.kind}`);
}

function compare(
  field: string,
  actual: bigint,
  { comparison, value, inHex }: Condition,
): Failure["differences"] {
  if (HOLDS[comparison](actual, value)) return [];
  const show = (number: bigint) => (inHex ? `0x${number.toString(16)}` : `${number}`);
  const expected = comparison === "==" ? show(value) : `${comparison} ${show(value)}`;
  return [{ field, expected, actual: show(actual) }];
}

function cellName({ counter, cell }: CounterStep): string {
  return `${counter}(${"index" in cell ? cell.index : `$${cell.label}`})`;
}

export function describeCounts(step: CounterStep, { packets, bytes }: Reply<"counter">): string {
  return `${cellName(step)}: packets ${packets}, bytes ${bytes}`;
}

export function checkCounter(step: CounterStep, counts: Reply<"counter">): Failure | undefined {
  const { condition } = step;
  const differences =
    condition === undefined ? [] : compare(condition.unit, counts[condition.unit], condition);
  if (differences.length === 0) return undefined;
  return { ...failureOf(step, `counter ${cellName(step)}`, differences), kind: "counter" };
}

export async function checkRegister(
  step: StepOf<"checkRegister">,
  device: Switch,
): Promise<Failure | undefined> {
  const { register: name, index, condition } = step;
  const { values } = await read(device, { kind: "readRegister", name, index }, "values");
  const differences = compare("value", present(values[0]), condition);
  return differences.length === 0 ? undefined : failureOf(step, `register ${name}(${index})`, differences);
}

export async function checkEntries(
  step: StepOf<"checkEntries">,
  device: Switch,
): Promise<Failure | undefined> {
  const { table, condition } = step;
  const { entries } = await read(device, { kind: "readEntries", table }, "entries");
  const differences = compare("entries", BigInt(entries.length), condition);
  return differences.length === 0 ? undefined : failureOf(step, `table ${table}`, differences);
}

export async function checkEntry(step: StepOf<"checkEntry">, device: Switch): Promise<Failure | undefined> {
  const { table, keys, match, priority, action } = step;
  const { entries } = await read(device, { kind: "readEntries", table }, "entries");
  const describe = (fields: typeof match) =>
    keys.map((key, index) => describeMatch(present(fields[index]), key)).join(" ");
  const heading = `table ${table}, entry ${describe(match)}`;

  // Entries with one key may differ in their priorities.
  const candidates = entries
    .filter((entry) => isDeepStrictEqual(entry.match, match))
    .map(({ effect, priority: actual }) => {
      if (effect.kind !== "action") impossible("a table without a profile has an indirect entry");
      const ranks = priority === undefined || priority === actual;
      const ofPriority = ranks ? [] : [{ field: "priority", expected: `${priority}`, actual: `${actual}` }];
      if (effect.action === action.name) return [...ofPriority, ...compareValues(action.args, effect.args)];
      return [...ofPriority, { field: "action", expected: action.name, actual: effect.action }];
    });
  const [nearest] = candidates.sort((one, other) => one.length - other.length);
  if (nearest !== undefined) return nearest.length === 0 ? undefined : failureOf(step, heading, nearest);
  const has = listSome(entries, (entry) => describe(entry.match));
  return failureOf(step, `${heading}: missing`, [], [has ? `the table has ${has}` : "the table is empty"]);
}
