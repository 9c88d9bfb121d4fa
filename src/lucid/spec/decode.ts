import { present } from "../../base/invariant.js";
import { valueOfSize } from "../sizes.js";
import { describeType, revealed, sizeIn, type Type } from "../types.js";
import { boolValue, compoundOf, intValue, type Bits, type Value } from "../values.js";
import { buildValue, leafTypes, partTypes } from "../layout.js";
import type { JsonNode } from "./json-node.js";

/** A number, or a string such as "0x0a" or "10<32>". The width is always that of the place where it goes. */
export function decodeInteger(node: JsonNode): bigint {
  if (typeof node.value !== "string") return node.integer();
  const digits = /^\s*(0x[\da-f]+|0b[01]+|0o[0-7]+|\d+)\s*(?:<\d+>|<<\d+>>)?\s*$/i.exec(node.value)?.[1];
  return digits === undefined ? node.fail(`"${node.value}" is no number`) : BigInt(digits);
}

export function decodeBytes(node: JsonNode): Bits {
  const digits = node.text();
  if (!/^[\da-f]*$/i.test(digits)) node.fail("expected hexadecimal digits");
  return { kind: "bits", value: BigInt(`0x0${digits}`), width: digits.length * 4 };
}

function truthOf({ value }: JsonNode): boolean | undefined {
  if (value === true || value === "true") return true;
  return value === false || value === "false" ? false : undefined;
}

export function decodeLeaf(node: JsonNode, type: Type): Value {
  const truth = truthOf(node);
  switch (revealed(type).kind) {
    case "int":
      return intValue(decodeInteger(node), valueOfSize(sizeIn(type)));
    case "bool":
      return boolValue(truth ?? node.fail("expected true or false"));
    case "variable":
      return truth === undefined ? intValue(decodeInteger(node), 32) : boolValue(truth);
    case "Payload.t":
      return typeof node.value === "number"
        ? { ...intValue(node.integer(), 32), kind: "bits" }
        : decodeBytes(node);
    case "group":
      return { kind: "group", ports: node.items().map((port) => Number(port.integer())) };
    default:
      return node.fail(`${describeType(type)} cannot be written in JSON`);
  }
}

/** From one list, in which records and vectors are taken apart. */
export function decodeFlat(list: JsonNode, types: readonly Type[]): Value[] {
  const leaves = list.items(types.flatMap(leafTypes).length, "value").values();
  return types.map((type) => buildValue(type, (leaf) => decodeLeaf(present(leaves.next().value), leaf)));
}

/** From objects for records and lists for vectors. */
export function decodeNested(node: JsonNode, type: Type): Value {
  const shape = revealed(type);
  const parts = partTypes(type);
  if (parts === undefined) return decodeLeaf(node, type);
  const labels = shape.kind === "record" ? shape.labels : undefined;
  for (const [key, member] of labels ? node.members() : []) {
    if (!labels?.includes(key)) member.fail(`${describeType(type)} has no field '${key}'`);
  }
  const nodes = labels?.map((label) => node.required(label)) ?? node.items(parts.length);
  return compoundOf(nodes.map((item, index) => decodeNested(item, present(parts[index]))));
}
