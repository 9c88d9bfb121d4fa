import { rowWidth } from "../../base/bits.js";
import type { ControlOperation, ControlReply, MeterRate } from "../../control/operations.js";
import { DONE } from "../embedded/replies.js";
import { Unsupported } from "../target.js";
import { done, named, type Remote } from "./remote.js";
import { fetchEntries } from "./table-operations.js";
import { binary, bool, double, i16, i32, i64, list, struct, TYPE, type Encoded } from "./thrift-codec.js";
import { decodeBits, encodeBits } from "./values.js";

type ExternOperation = Extract<ControlOperation, { name: string }>;
type Operation<Kind> = Extract<ExternOperation, { kind: Kind }>;

/** The control port has only signed 64-bit integers for registers, and gives this for anything larger. */
const LARGEST_CELL = 2n ** 63n - 1n;
const LARGEST_I32 = 2 ** 31 - 1;

async function readRegister(
  remote: Remote,
  { name, index }: Operation<"readRegister">,
): Promise<ControlReply> {
  const { width } = named(remote.resources.registers, name);
  const cells =
    index === undefined
      ? (await remote.control.on(name, "bm_register_read_all")).field(0).items
      : [(await remote.control.on(name, "bm_register_read", i32(index))).field(0)];
  const values = cells.map((cell) => cell.unsigned64);
  if (width >= 64 && values.some((value) => value >= LARGEST_CELL)) {
    throw new Unsupported("simple_switch cannot tell a register's value of 64 bits or more");
  }
  return { kind: "values", values };
}

function writeRegister(
  remote: Remote,
  { name, index, value }: Operation<"writeRegister">,
): Promise<ControlReply> {
  const { size, width } = named(remote.resources.registers, name);
  if (width > 64 && value > LARGEST_CELL) {
    throw new Unsupported("simple_switch cannot be given a register's value of 64 bits or more");
  }
  if (index !== undefined) return done(remote.control.on(name, "bm_register_write", i32(index), i64(value)));
  return done(remote.control.on(name, "bm_register_write_range", i32(0), i32(size), i64(value)));
}

async function readCounter(remote: Remote, { name, index }: Operation<"readCounter">): Promise<ControlReply> {
  const { extent } = named(remote.resources.counters, name);
  const answer = await ("table" in extent
    ? remote.control.on(extent.table.name, "bm_mt_read_counter", i32(index))
    : remote.control.on(name, "bm_counter_read", i32(index)));
  const counts = answer.field(0);
  return { kind: "counter", bytes: counts.field(1).unsigned64, packets: counts.field(2).unsigned64 };
}

async function writeCounter(remote: Remote, operation: Operation<"writeCounter">): Promise<ControlReply> {
  const { name, index, packets, bytes } = operation;
  const { extent } = named(remote.resources.counters, name);
  const [owner, write, reset] =
    "table" in extent
      ? [extent.table.name, "bm_mt_write_counter", "bm_mt_reset_counters"]
      : [name, "bm_counter_write", "bm_counter_reset_all"];
  const writeCell = (cell: number) =>
    remote.control.on(owner, write, i32(cell), struct(i64(bytes), i64(packets)));

  if (index !== undefined) return done(writeCell(index));
  if (packets === 0n && bytes === 0n) return done(remote.control.on(owner, reset));
  if ("table" in extent) {
    for (const { handle } of await fetchEntries(remote, extent.table)) await writeCell(handle);
  } else {
    for (let cell = 0; cell < extent.size; cell++) await writeCell(cell);
  }
  return DONE;
}

async function readMeter(remote: Remote, { name, index }: Operation<"readMeter">): Promise<ControlReply> {
  const { extent } = named(remote.resources.meters, name);
  const answer = await ("table" in extent
    ? remote.control.on(extent.table.name, "bm_mt_get_meter_rates", i32(index))
    : remote.control.on(name, "bm_meter_get_rates", i32(index)));
  const rates = answer
    .field(0)
    .items.map((rate) => ({ unitsPerMicrosecond: rate.field(1).number, burst: rate.field(2).unsigned }));
  return { kind: "meter", rates };
}

function encodeRate({ unitsPerMicrosecond, burst }: MeterRate): Encoded {
  if (burst > LARGEST_I32) throw new Unsupported(`simple_switch takes no burst above ${LARGEST_I32}`);
  return struct(double(unitsPerMicrosecond), i32(burst));
}

function setMeter(remote: Remote, { name, index, rates }: Operation<"setMeter">): Promise<ControlReply> {
  const { extent } = named(remote.resources.meters, name);
  const encoded = list(TYPE.struct, rates.map(encodeRate));
  if (index === undefined) return done(remote.control.on(name, "bm_meter_array_set_rates", encoded));
  if (!("table" in extent)) return done(remote.control.on(name, "bm_meter_set_rates", i32(index), encoded));
  return done(remote.control.on(extent.table.name, "bm_mt_set_meter_rates", i32(index), encoded));
}

function setCrc(remote: Remote, { name, parameters }: Operation<"setCrcParameters">): Promise<ControlReply> {
  const { algorithm } = named(remote.resources.hashes, name);
  const word = algorithm === "crc16_custom" ? i16 : i32;
  const { polynomial, initial, finalXor, reflectData, reflectRemainder } = parameters;
  const config = struct(
    word(polynomial),
    word(initial),
    word(finalXor),
    bool(reflectData),
    bool(reflectRemainder),
  );
  return done(remote.control.on(name, `bm_set_${algorithm}_parameters`, config));
}

function encodeMember({ program }: Remote, name: string, value: bigint): Encoded {
  const width = rowWidth(named(program.valueSets, name).fields);
  return encodeBits(value, width);
}

export async function applyExternOperation(
  remote: Remote,
  operation: ExternOperation,
): Promise<ControlReply> {
  const { name } = operation;
  const { control } = remote;
  switch (operation.kind) {
    case "readRegister":
      return readRegister(remote, operation);
    case "writeRegister":
      return writeRegister(remote, operation);
    case "readCounter":
      return readCounter(remote, operation);
    case "writeCounter":
      return writeCounter(remote, operation);
    case "readMeter":
      return readMeter(remote, operation);
    case "setMeter":
      return setMeter(remote, operation);
    case "addToValueSet":
      return done(control.on(name, "bm_parse_vset_add", encodeMember(remote, name, operation.value)));
    case "removeFromValueSet":
      return done(control.on(name, "bm_parse_vset_remove", encodeMember(remote, name, operation.value)));
    case "readValueSet": {
      const members = (await control.on(name, "bm_parse_vset_get")).field(0).items;
      return { kind: "values", values: members.map(decodeBits) };
    }
    case "clearValueSet":
      return done(control.on(name, "bm_parse_vset_clear"));
    case "setCrcParameters":
      return setCrc(remote, operation);
    case "setToeplitzKey":
      return done(control.on(name, "bm_set_toeplitz_hash_key", binary(operation.key)));
  }
}
