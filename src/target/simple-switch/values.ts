// Keys and action data, as simple_switch takes and gives them.
import * as v from "valibot";
import { toHex } from "../../base/bits.js";
import { Refusal } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import type { ActionChoice, EntryKey } from "../../control/operations.js";
import { flipPriority, needsPriority, type FieldMatch } from "../../ir/match.js";
import type { Table } from "../../ir/program.js";
import { widthOf } from "../../ir/types.js";
import { TargetLost } from "../external/device.js";
import { binary, bool, i32, list, struct, TYPE, type Decoded, type Encoded } from "./thrift-codec.js";

/** In the order of their codes. The field of a match that holds its values is its code plus 2. */
const MATCH_TYPES = ["exact", "lpm", "ternary", "valid", "range"] as const;

const OUTLINE = v.object({
  pipelines: v.array(
    v.object({
      tables: v.array(v.object({ name: v.string(), key: v.array(v.object({ match_type: v.string() })) })),
    }),
  ),
});

export type MatchTypes = ReadonlyMap<string, readonly string[]>;

/** The match types of each table's keys. Only the JSON knows which keys are of BMv2's type `valid`. */
export function matchTypesIn(json: string): MatchTypes {
  try {
    const tables = v.parse(OUTLINE, JSON.parse(json)).pipelines.flatMap((pipeline) => pipeline.tables);
    return new Map(tables.map(({ name, key }) => [name, key.map((field) => field.match_type)]));
  } catch {
    throw new TargetLost("the compiled program is not JSON for simple_switch");
  }
}

export function encodeBits(value: bigint, width: number): Encoded {
  return binary(Buffer.from(value.toString(16).padStart(Math.ceil(width / 8) * 2, "0"), "hex"));
}

export function decodeBits({ bytes }: Decoded): bigint {
  return BigInt(`0x0${toHex(bytes)}`);
}

function tagged(type: (typeof MATCH_TYPES)[number], ...values: readonly Encoded[]): Encoded {
  const code = MATCH_TYPES.indexOf(type);
  return struct(i32(code), ...new Array<undefined>(code).fill(undefined), struct(...values));
}

function encodeMatch(match: FieldMatch, width: number, type: string | undefined): Encoded {
  const bits = (value: bigint) => encodeBits(value, width);
  switch (match.kind) {
    case "exact":
      return type === "valid"
        ? tagged("valid", bool(match.value !== 0n))
        : tagged("exact", bits(match.value));
    case "lpm":
      return tagged("lpm", bits(match.value), i32(match.prefixLength));
    case "ternary":
      return tagged("ternary", bits(match.value), bits(match.mask));
    case "range":
      return tagged("range", bits(match.low), bits(match.high));
  }
}

function decodeMatch(match: Decoded, width: number): FieldMatch {
  const code = match.field(1).number;
  const values = match.field(code + 2);
  const bits = (id: number) => BigInt.asUintN(width, decodeBits(values.field(id)));
  switch (MATCH_TYPES[code]) {
    case "valid":
      return { kind: "exact", value: BigInt(values.field(1).number) };
    case "lpm":
      return { kind: "lpm", value: bits(1), prefixLength: values.field(2).number };
    case "ternary":
      return { kind: "ternary", value: bits(1), mask: bits(2) };
    case "range":
      return { kind: "range", low: bits(1), high: bits(2) };
    default:
      return { kind: "exact", value: bits(1) };
  }
}

/** The match, and the options that hold the priority. */
export function encodeKey(table: Table, key: EntryKey, types: MatchTypes): [Encoded, Encoded] {
  const matches = key.match.map((match, index) =>
    encodeMatch(match, widthOf(present(table.keys[index]).value.type), types.get(table.name)?.[index]),
  );
  const priority = needsPriority(table.keys) ? i32(flipPriority(key.priority)) : undefined;
  return [list(TYPE.struct, matches), struct(priority)];
}

export function decodeKey(table: Table, entry: Decoded): EntryKey {
  const widthAt = (index: number) => widthOf(present(table.keys[index]).value.type);
  return {
    match: entry.field(1).items.map((match, index) => decodeMatch(match, widthAt(index))),
    priority: needsPriority(table.keys) ? flipPriority(entry.field(2).field(1).number) : 0,
  };
}

/** The name and the data of an action of one of these tables. */
export function encodeAction(tables: readonly Table[], choice: ActionChoice): [Encoded, Encoded] {
  const listed = tables.flatMap(({ actions }) => actions).find(({ action }) => action.name === choice.action);
  if (listed === undefined) throw new Refusal(`there is no action '${choice.action}' here`);
  const data = listed.action.data.map(({ variable }, index) =>
    encodeBits(present(choice.args[index]), widthOf(variable.type)),
  );
  return [binary(choice.action), list(TYPE.binary, data)];
}

/** Entries and members alike hold an action's name in field 2, and its data in field 3. */
export function decodeAction(holder: Decoded): ActionChoice {
  return { kind: "action", action: holder.field(2).text, args: holder.field(3).items.map(decodeBits) };
}
