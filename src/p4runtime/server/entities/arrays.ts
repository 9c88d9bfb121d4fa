// Counters, meters and registers that are addressed by index.
import { create } from "@bufbuild/protobuf";
import { present } from "../../../base/invariant.js";
import * as pb from "../../generated/entities_pb.js";
import { fail, invalid } from "../../status.js";
import {
  clearsColours,
  colourCountsOf,
  configOf,
  counterDataOf,
  countsOf,
  settingOf,
  writeCounts,
} from "./cells.js";
import { requireModify, type DeviceContext, type EntityHandler } from "./entity-handler.js";

interface Sized {
  readonly name: string;
  readonly info: { readonly size: bigint | number };
}

function checkedIndex({ name, info }: Sized, { index }: pb.Index): number {
  if (index < 0n) invalid("an index cannot be negative");
  if (index >= info.size)
    fail("OUT_OF_RANGE", `'${name}' has ${info.size} cells, so it has no index ${index}`);
  return Number(index);
}

/** The one index that is asked for, or else all. */
function* indexesOf(array: Sized, index: pb.Index | undefined): Generator<number> {
  if (index !== undefined) yield checkedIndex(array, index);
  else for (let each = 0; each < array.info.size; each++) yield each;
}

export function counterHandler({ binding, state }: DeviceContext): EntityHandler<pb.CounterEntry> {
  return {
    write(verb, { counterId, index, data }, journal) {
      requireModify(verb, "a counter");
      const counter = binding.counters.get(counterId);
      const cells = state.counter(counter.name);
      const position = index && checkedIndex(counter, index);
      if (data === undefined) return;
      if (position === undefined) journal.onRollback(cells.writeAll(countsOf(data)));
      else writeCounts(present(cells.cell(position)), data, journal);
    },
    *read({ counterId, index }) {
      for (const counter of binding.counters.select(counterId)) {
        const cells = state.counter(counter.name);
        for (const position of indexesOf(counter, index)) {
          const data = counterDataOf(cells.read(position));
          yield create(pb.CounterEntrySchema, {
            counterId: counter.id,
            index: { index: BigInt(position) },
            data,
          });
        }
      }
    },
  };
}

export function meterHandler({ binding, state }: DeviceContext): EntityHandler<pb.MeterEntry> {
  return {
    write(verb, { meterId, index, config, counterData }, journal) {
      requireModify(verb, "a meter");
      const meter = binding.meters.get(meterId);
      const cells = state.meter(meter.name);
      const setting = settingOf(config, meter.info.spec);
      const position = index && checkedIndex(meter, index);
      if (position === undefined) journal.onRollback(cells.setAllRates(setting));
      else journal.onRollback(present(cells.cell(position)).setRates(setting));
      if (!clearsColours(counterData)) return;
      if (position !== undefined) return journal.onRollback(cells.colours.peek(position).clear());
      journal.onRollback(cells.colours.keep());
      cells.colours.clear();
    },
    *read({ meterId, index, counterData }) {
      for (const meter of binding.meters.select(meterId)) {
        const cells = state.meter(meter.name);
        for (const position of indexesOf(meter, index)) {
          yield create(pb.MeterEntrySchema, {
            meterId: meter.id,
            index: { index: BigInt(position) },
            config: configOf(cells.settingAt(position)),
            counterData: counterData && colourCountsOf(cells.colours.peek(position)),
          });
        }
      }
    },
  };
}

export function registerHandler({ binding, state }: DeviceContext): EntityHandler<pb.RegisterEntry> {
  return {
    write(verb, { registerId, index, data }, journal) {
      requireModify(verb, "a register");
      const register = binding.registers.get(registerId);
      const cells = state.register(register.name);
      const position = index && checkedIndex(register, index);
      if (data === undefined) invalid(`a write to register '${register.name}' needs data`);
      const value = register.codec().decode(data, `register '${register.name}'`);
      if (position === undefined) return journal.onRollback(cells.writeAll(value));
      const before = cells.readWide(position);
      cells.writeWide(position, value);
      journal.onRollback(() => cells.writeWide(position, before));
    },
    *read({ registerId, index }) {
      for (const register of binding.registers.select(registerId)) {
        const cells = state.register(register.name);
        const codec = register.codec();
        for (const position of indexesOf(register, index)) {
          const data = codec.encode(cells.readWide(position));
          yield create(pb.RegisterEntrySchema, {
            registerId: register.id,
            index: { index: BigInt(position) },
            data,
          });
        }
      }
    },
  };
}
