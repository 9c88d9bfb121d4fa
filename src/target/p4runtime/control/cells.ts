// Registers, counters and meters.
import { create } from "@bufbuild/protobuf";
import { Refusal } from "../../../base/diagnostics.js";
import type { ControlOperation, ControlReply, MeterRate } from "../../../control/operations.js";
import { MeterConfigSchema, type MeterConfig } from "../../../p4runtime/generated/entities_pb.js";
import { MeterSpec_Type } from "../../../p4runtime/generated/p4info_pb.js";
import { StatusError } from "../../../p4runtime/status.js";
import { DONE } from "../../embedded/replies.js";
import { Unsupported } from "../../target.js";
import { named, only, unsupported, type Remote } from "./remote.js";
import type { RemoteTable } from "./table.js";

type OperationOn<What extends string> = Extract<ControlOperation, { kind: `${string}${What}` }>;
type TableOf = (id: number) => Promise<RemoteTable>;

const MICROSECONDS_PER_SECOND = 1e6;

function indexOf({ index }: { index?: number }) {
  return index === undefined ? undefined : { index: BigInt(index) };
}

async function entriesOf(table: RemoteTable, handle: number | undefined) {
  return handle === undefined ? table.identifyAll() : [table.identify({ handle })];
}

function codecOf({ binding }: Remote, name: string) {
  try {
    return named(binding.registers, name).codec();
  } catch (error) {
    throw error instanceof StatusError ? new Unsupported(error.message) : error;
  }
}

export async function applyRegisterOperation(
  remote: Remote,
  operation: OperationOn<"Register">,
): Promise<ControlReply> {
  const { id: registerId, name, spec } = named(remote.binding.registers, operation.name);
  const codec = codecOf(remote, name);
  const cell = { registerId, index: indexOf(operation) };
  if (operation.kind === "writeRegister") {
    await remote.session.write("MODIFY", [
      { case: "registerEntry", value: { ...cell, data: codec.encode(operation.value) } },
    ]);
    return DONE;
  }
  const found = await remote.session.read({ case: "registerEntry", value: cell });
  const wanted = operation.index === undefined ? spec.size : 1;
  found.sort((one, other) => Number((one.index?.index ?? 0n) - (other.index?.index ?? 0n)));
  const values = found.flatMap(({ data }) => (data ? [codec.decode(data, `register '${name}'`)] : []));
  if (values.length !== wanted)
    throw new Refusal(`the device gives ${values.length} cells of '${name}', not ${wanted}`);
  return { kind: "values", values };
}

export async function applyCounterOperation(
  { session, binding }: Remote,
  operation: OperationOn<"Counter">,
  tableOf: TableOf,
): Promise<ControlReply> {
  const { name, index } = operation;
  const direct = binding.directCounters.named(name);
  const isWrite = operation.kind === "writeCounter";
  const data = isWrite ? { packetCount: operation.packets, byteCount: operation.bytes } : undefined;
  if (data && (data.packetCount | data.byteCount) >> 63n !== 0n) unsupported("write a count of 64 bits");
  const cells = direct
    ? (await entriesOf(await tableOf(direct.info.directTableId), index)).map(
        (tableEntry) => ({ case: "directCounterEntry", value: { tableEntry, data } }) as const,
      )
    : [
        {
          case: "counterEntry",
          value: { counterId: named(binding.counters, name).id, index: indexOf(operation), data },
        } as const,
      ];
  if (isWrite) {
    await session.write("MODIFY", cells);
    return DONE;
  }
  const cell = only<(typeof cells)[number]>(cells, name);
  const found = await session.read<typeof cell.case>(cell);
  const { packetCount = 0n, byteCount = 0n } =
    only(ownAnswers(found, cell.value), `a cell of '${name}'`).data ?? {};
  return { kind: "counter", packets: BigInt.asUintN(64, packetCount), bytes: BigInt.asUintN(64, byteCount) };
}

/** A key of wildcards alone reads as a request for every entry. */
function ownAnswers<Answer extends object>(found: readonly Answer[], request: object): Answer[] {
  const fieldsIn = (message: { tableEntry?: { match: readonly unknown[] } }) =>
    message.tableEntry?.match.length;
  return found.filter((answer) => fieldsIn(answer) === fieldsIn(request));
}

function perSecond({ unitsPerMicrosecond }: MeterRate): bigint {
  const rate = Number((unitsPerMicrosecond * MICROSECONDS_PER_SECOND).toPrecision(15));
  return Number.isSafeInteger(rate) ? BigInt(rate) : unsupported(`set a rate of ${rate} a second`);
}

function configOf([committed, peak]: readonly MeterRate[]): MeterConfig | undefined {
  if (committed === undefined || peak === undefined) return undefined;
  const bursts = { cburst: BigInt(committed.burst), pburst: BigInt(peak.burst) };
  return create(MeterConfigSchema, { cir: perSecond(committed), pir: perSecond(peak), ...bursts });
}

function rateOf(rate: bigint, burst: bigint): MeterRate {
  return { unitsPerMicrosecond: Number(rate) / MICROSECONDS_PER_SECOND, burst: Number(burst) };
}

export async function applyMeterOperation(
  { session, binding }: Remote,
  operation: OperationOn<"Meter">,
  tableOf: TableOf,
): Promise<ControlReply> {
  const { name, index } = operation;
  const direct = binding.directMeters.named(name);
  const table = direct && (await tableOf(direct.info.directTableId));
  const config = operation.kind === "setMeter" ? configOf(operation.rates) : undefined;
  const { type = MeterSpec_Type.TWO_RATE_THREE_COLOR } =
    (direct ?? named(binding.meters, name)).info.spec ?? {};
  const hasTwoRates = config && (config.cir !== config.pir || config.cburst !== config.pburst);
  if (hasTwoRates && type !== MeterSpec_Type.TWO_RATE_THREE_COLOR)
    unsupported(`give the single-rate meter '${name}' two different rates or bursts`);
  const cells = table
    ? (await entriesOf(table, index)).map(
        (tableEntry) => ({ case: "directMeterEntry", value: { tableEntry, config } }) as const,
      )
    : [
        {
          case: "meterEntry",
          value: { meterId: named(binding.meters, name).id, index: indexOf(operation), config },
        } as const,
      ];
  if (operation.kind === "setMeter") {
    await session.write("MODIFY", cells);
    if (table && index === undefined) table.initialMeterConfig = config;
    return DONE;
  }
  const cell = only<(typeof cells)[number]>(cells, name);
  const { config: found } = only(
    ownAnswers(await session.read<typeof cell.case>(cell), cell.value),
    `a cell of '${name}'`,
  );
  return {
    kind: "meter",
    rates: found ? [rateOf(found.cir, found.cburst), rateOf(found.pir, found.pburst)] : [],
  };
}
