// The cells of counters and meters, whether they lie in an array or in a table's entries.
import { create } from "@bufbuild/protobuf";
import type { CounterCell, Counts } from "../../../engine/state/counter.js";
import type { MeterSetting } from "../../../engine/state/meter.js";
import * as pb from "../../generated/entities_pb.js";
import type { MeterSpec } from "../../generated/p4info_pb.js";
import { fail, invalid } from "../../status.js";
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

export function refuseColourCounters(data: pb.MeterCounterData | undefined): void {
  if (data !== undefined) fail("UNIMPLEMENTED", "meters have no counters for their colours");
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
