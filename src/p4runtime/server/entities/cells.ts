// The cells of counters and meters, whether they lie in an array or in a table's entries.
import { create } from "@bufbuild/protobuf";
import type { ColourCounters } from "../../../engine/state/colour-counters.js";
import type { CounterCell, Counts } from "../../../engine/state/counter.js";
import { GREEN, RED, YELLOW, type MeterCell, type MeterSetting } from "../../../engine/state/meter.js";
import * as pb from "../../generated/entities_pb.js";
import type { MeterSpec } from "../../generated/p4info_pb.js";
import { invalid } from "../../status.js";
import { decodeMeterConfig } from "../../translate/meters.js";
import type { Journal } from "../journal.js";

/** A double cannot hold every rate, so each setting keeps the numbers as they were written. */
const writtenConfigs = new WeakMap<MeterSetting, pb.MeterConfig>();

export function settingOf(
  config: pb.MeterConfig | undefined,
  spec: MeterSpec | undefined,
): MeterSetting | undefined {
  if (config === undefined) return undefined;
  const setting = decodeMeterConfig(config, spec?.type);
  const { cir, cburst, pir, pburst, eburst } = config;
  writtenConfigs.set(setting, create(pb.MeterConfigSchema, { cir, cburst, pir, pburst, eburst }));
  return setting;
}

export function configOf(setting: MeterSetting | undefined): pb.MeterConfig | undefined {
  return setting && writtenConfigs.get(setting);
}

export function colourCountsOf(colours: ColourCounters): pb.MeterCounterData {
  return create(pb.MeterCounterDataSchema, {
    green: counterDataOf(colours.read(GREEN)),
    yellow: counterDataOf(colours.read(YELLOW)),
    red: counterDataOf(colours.read(RED)),
  });
}

/** Whether a write asks to clear a meter's colour counters, which is all that it can do to them. */
export function clearsColours(data: pb.MeterCounterData | undefined): boolean {
  if (data === undefined) return false;
  const counts = [data.green, data.yellow, data.red].flatMap((part) =>
    part ? [part.packetCount, part.byteCount] : [],
  );
  return counts.every((count) => count === 0n) || invalid("a meter's colour counters can only be set to 0");
}

export function writeDirectMeter(
  cell: MeterCell,
  setting: MeterSetting | undefined,
  colours: pb.MeterCounterData | undefined,
  journal: Journal,
): void {
  if (clearsColours(colours)) journal.onRollback(cell.colours.clear());
  journal.onRollback(cell.setRates(setting));
}

export function countsOf({ packetCount, byteCount }: pb.CounterData): Counts {
  if (packetCount < 0n || byteCount < 0n) invalid("a count cannot be negative");
  return { packets: packetCount, bytes: byteCount };
}

export function counterDataOf({ packets, bytes }: Counts): pb.CounterData {
  return create(pb.CounterDataSchema, {
    packetCount: BigInt.asIntN(64, packets),
    byteCount: BigInt.asIntN(64, bytes),
  });
}

export function writeCounts(cell: CounterCell, data: pb.CounterData, journal: Journal): void {
  const before = cell.read();
  cell.write(countsOf(data));
  journal.onRollback(() => cell.write(before));
}
