import { Refusal } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import type { ControlOperation, ControlReply } from "../../control/operations.js";
import { CustomCrc } from "../../engine/hash/crc.js";
import { Toeplitz } from "../../engine/hash/toeplitz.js";
import type { CounterCell, Counts } from "../../engine/state/counter.js";
import { type MeterCell, type RatePair, toRatePair } from "../../engine/state/meter.js";
import type { SwitchState } from "../../engine/state/switch-state.js";
import { DONE } from "./replies.js";

type ExternOperation = Extract<ControlOperation, { name: string }>;

/** A register may have billions of cells, and a reply with them all would exhaust the memory. */
const MAX_CELLS_READ = 2 ** 22;

export function applyExternOperation(state: SwitchState, operation: ExternOperation): ControlReply {
  const { name } = operation;
  switch (operation.kind) {
    case "readRegister":
      return { kind: "values", values: readRegister(state, name, operation.index) };
    case "writeRegister":
      writeRegister(state, name, operation.index, operation.value);
      return DONE;
    case "readCounter":
      return { kind: "counter", ...counterCell(state, name, operation.index).read() };
    case "writeCounter":
      writeCounter(state, name, operation.index, { packets: operation.packets, bytes: operation.bytes });
      return DONE;
    case "readMeter":
      return { kind: "meter", rates: meterCell(state, name, operation.index).rates };
    case "setMeter":
      if (operation.rates.length === 0 && operation.index !== undefined) {
        meterCell(state, name, operation.index).setRates(undefined);
      } else {
        setMeter(state, name, operation.index, toRatePair(operation.rates));
      }
      return DONE;
    case "addToValueSet":
      state.valueSet(name).add(operation.value);
      return DONE;
    case "removeFromValueSet":
      state.valueSet(name).remove(operation.value);
      return DONE;
    case "readValueSet":
      return { kind: "values", values: state.valueSet(name).values() };
    case "clearValueSet":
      state.valueSet(name).reset();
      return DONE;
    case "setCrcParameters": {
      const hasher = state.hash(name);
      if (!(hasher instanceof CustomCrc)) {
        throw new Refusal(
          `hash '${name}' is neither crc16_custom nor crc32_custom, so it takes no parameters`,
        );
      }
      hasher.configure(operation.parameters);
      return DONE;
    }
    case "setToeplitzKey": {
      const hasher = state.hash(name);
      if (!(hasher instanceof Toeplitz))
        throw new Refusal(`hash '${name}' is not toeplitz, so it takes no key`);
      hasher.setKey(operation.key);
      return DONE;
    }
  }
}

function refuseIndex(kind: string, name: string, index: number, size: number): never {
  const extent = size === 0 ? "it has no cells" : `its indices are 0 to ${size - 1}`;
  throw new Refusal(`${kind} '${name}' has no index ${index}: ${extent}`);
}

function readRegister(state: SwitchState, name: string, index: number | undefined): bigint[] {
  const register = state.register(name);
  if (index !== undefined) {
    if (!register.has(index)) refuseIndex("register", name, index, register.size);
    return [register.readWide(index)];
  }
  if (register.size > MAX_CELLS_READ) {
    throw new Refusal(
      `register '${name}' has ${register.size} cells, too many to read at once`,
      "give an index",
    );
  }
  return Array.from({ length: register.size }, (_, cell) => register.readWide(cell));
}

function writeRegister(state: SwitchState, name: string, index: number | undefined, value: bigint): void {
  const register = state.register(name);
  if (index === undefined) register.writeAll(value);
  else if (register.has(index)) register.writeWide(index, value);
  else refuseIndex("register", name, index, register.size);
}

function counterCell(state: SwitchState, name: string, index: number): CounterCell {
  const table = state.directTable("counter", name);
  if (table !== undefined) return present(table.entry({ handle: index }).counter);
  const counter = state.counter(name);
  return counter.cell(index) ?? refuseIndex("counter", name, index, counter.size);
}

function writeCounter(state: SwitchState, name: string, index: number | undefined, counts: Counts): void {
  const table = state.directTable("counter", name);
  if (index !== undefined) counterCell(state, name, index).write(counts);
  else if (table === undefined) state.counter(name).writeAll(counts);
  else for (const entry of table.entries()) present(entry.counter).write(counts);
}

function meterCell(state: SwitchState, name: string, index: number): MeterCell {
  const table = state.directTable("meter", name);
  if (table !== undefined) return present(table.entry({ handle: index }).meter);
  const meter = state.meter(name);
  return meter.cell(index) ?? refuseIndex("meter", name, index, meter.size);
}

function setMeter(state: SwitchState, name: string, index: number | undefined, rates: RatePair): void {
  const table = state.directTable("meter", name);
  if (index !== undefined) meterCell(state, name, index).setRates(rates);
  else if (table === undefined) state.meter(name).setAllRates(rates);
  else table.setAllMeterRates(rates);
}
