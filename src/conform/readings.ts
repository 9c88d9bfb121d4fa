// The state that is read from both switches at the end of a case.
import type { Pipeline } from "../arch/architecture.js";
import { describeMatch } from "../control/describe.js";
import type { ControlOperation, ControlReply, EntryEffect, StoredEntry } from "../control/operations.js";
import { present } from "../base/invariant.js";
import type { CounterSpec, RegisterSpec } from "../ir/resources.js";
import { widthOf } from "../ir/types.js";
import type { ProbedSwitch } from "../target/embedded/probed-switch.js";
import type { Stimulus } from "./case.js";

export interface Reading {
  /** Such as "register 'seen'". */
  readonly subject: string;
  readonly operation: Extract<ControlOperation, { kind: "readRegister" | "readCounter" | "readEntries" }>;
  /** What is compared of a counter. */
  readonly units?: readonly ("packets" | "bytes")[];
}

/** What a reading found, by a name for each part, such as "seen(3)". */
export type Values = ReadonlyMap<string, string>;

/** A larger array is read only where the embedded switch has used it. */
const MOST_REGISTER_CELLS = 1024;
const MOST_COUNTER_CELLS = 32;
const MOST_USED_CELLS = 256;

function usedCells({ probe }: ProbedSwitch, { name }: { readonly name: string }, size: number): number[] {
  const used = probe.cellIndexes.filter((index, at) => probe.cellArrays[at]?.name === name && index < size);
  return [...new Set(used)].slice(0, MOST_USED_CELLS);
}

function registerReadings(device: ProbedSwitch, register: RegisterSpec): Reading[] {
  const { name, size } = register;
  const indexes = size > 0 && size <= MOST_REGISTER_CELLS ? [undefined] : usedCells(device, register, size);
  return indexes.map((index) => ({
    subject: `register '${name}'`,
    operation: { kind: "readRegister", name, index },
  }));
}

function counterCells(device: ProbedSwitch, counter: CounterSpec): number[] {
  const { extent } = counter;
  if ("table" in extent) {
    const entries = device.state.table(extent.table.name).entries();
    return entries.slice(0, MOST_USED_CELLS).map(({ handle }) => handle);
  }
  if (extent.size > MOST_COUNTER_CELLS) return usedCells(device, counter, extent.size);
  return Array.from({ length: extent.size }, (_, index) => index);
}

/** A switch need not count what the program has not asked for. */
function counterReadings(device: ProbedSwitch, counter: CounterSpec, withBytes: boolean): Reading[] {
  const { name, unit } = counter;
  const declared = unit === "both" ? (["packets", "bytes"] as const) : [unit];
  const units = declared.filter((counted) => withBytes || counted !== "bytes");
  if (units.length === 0) return [];
  return counterCells(device, counter).map((index) => ({
    subject: `counter '${name}'`,
    operation: { kind: "readCounter", name, index },
    units,
  }));
}

/** What is worth reading, given that `device` has just run the stimuli. */
export function chooseReadings(
  device: ProbedSwitch,
  stimuli: readonly Stimulus[],
  withBytes: boolean,
): Reading[] {
  const { registers, counters } = device.pipeline.resources;
  const tables = stimuli.flatMap((one) =>
    one.kind === "control" && "table" in one.operation ? one.operation.table : [],
  );
  return [
    ...registers.flatMap((register) => registerReadings(device, register)),
    ...counters.flatMap((counter) => counterReadings(device, counter, withBytes)),
    ...[...new Set(tables)].map((table): Reading => ({
      subject: `table '${table}'`,
      operation: { kind: "readEntries", table },
    })),
  ];
}

function describeEffect(effect: EntryEffect): string {
  return effect.kind === "action"
    ? `${effect.action}(${effect.args.join(", ")})`
    : `${effect.kind} ${effect.handle}`;
}

function entryValues({ program }: Pipeline, table: string, entries: readonly StoredEntry[]): Values {
  const { keys } = present(program.tables.find(({ name }) => name === table));
  const fields = keys.map(({ name, value }) => ({ name, width: widthOf(value.type) }));
  const described = entries.map(({ match, priority, effect }) => {
    const key = fields.map((field, index) => describeMatch(present(match[index]), field)).join(" ");
    return [`entry ${key}${priority === 0 ? "" : ` priority ${priority}`}`, describeEffect(effect)] as const;
  });
  return new Map([["entries", String(entries.length)], ...described]);
}

export function valuesOf(
  pipeline: Pipeline,
  { operation, units = [] }: Reading,
  reply: ControlReply,
): Values {
  if (operation.kind === "readEntries") {
    return entryValues(pipeline, operation.table, reply.kind === "entries" ? reply.entries : []);
  }
  const { name, index = 0 } = operation;
  if (reply.kind === "values")
    return new Map(reply.values.map((value, at) => [`${name}(${index + at})`, String(value)]));
  if (reply.kind !== "counter") return new Map();
  return new Map(units.map((counted) => [`${name}(${index}) ${counted}`, String(reply[counted])]));
}
