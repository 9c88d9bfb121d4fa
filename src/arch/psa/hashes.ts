import { refuse } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import { Random } from "../../base/random.js";
import { argument, findArgument, hashOf, intoRange, scalarArgument } from "../../engine/codegen/externs.js";
import { evaluateList, serialize } from "../../engine/codegen/field-lists.js";
import type { ExternCall, Generator } from "../../engine/codegen/generator.js";
import { isValue, type Operand } from "../../engine/codegen/places.js";
import { convert, literal, type Value } from "../../engine/codegen/values.js";
import { createHasher } from "../../engine/hash/hasher.js";
import type { ExternInstance } from "../../ir/program.js";
import type { HashAlgorithm } from "../../ir/resources.js";
import { bits, widthOf, type BitsType } from "../../ir/types.js";
import { memberSetting } from "../settings.js";
import { CollectedBits, RunningSum } from "./checksums.js";

const ALGORITHMS = new Map<string, HashAlgorithm>([
  ["IDENTITY", "identity"],
  ["CRC32", "crc32"],
  ["CRC32_CUSTOM", "crc32_custom"],
  ["CRC16", "crc16"],
  ["CRC16_CUSTOM", "crc16_custom"],
  ["ONES_COMPLEMENT16", "csum16"],
  ["TARGET_DEFAULT", "crc16"],
]);

const SUM = bits(16);

/** Of a `Hash`, a `Checksum` or an `ActionSelector`. */
export function algorithmOf(instance: ExternInstance): HashAlgorithm {
  const name = memberSetting(instance, instance.typeName === "Checksum" ? "hash" : "algo");
  return ALGORITHMS.get(name) ?? refuse(instance.span, `PSA has no hash algorithm '${name}'`);
}

export function numericResult(call: ExternCall): BitsType {
  if (call.type.kind === "bits") return call.type;
  return refuse(call.span, `'${call.name}' of '${present(call.instance).name}' can give only a number`);
}

/** The leaves of a call's `data`. As in psa_switch, a field counts whether or not its header is valid. */
function dataOf(gen: Generator, call: ExternCall): Operand[] {
  const leaves = evaluateList(gen, [argument(call, "data")], call.span);
  return leaves.map((leaf) => (isValue(leaf) ? leaf : { ...leaf, header: undefined }));
}

function digestOf(gen: Generator, call: ExternCall, buffer: string): Value {
  const instance = present(call.instance);
  const hasher = gen.link(({ state }) => state.hash(instance.name));
  return hashOf(gen, hasher, createHasher(algorithmOf(instance), new Random(0)).width, buffer);
}

export function getHash(gen: Generator, call: ExternCall): Value {
  const base = findArgument(call, "base") && scalarArgument(gen, call, "base");
  const data = dataOf(gen, call);
  // psa_switch fills the first byte from the left, where simple_switch fills the last one from the right.
  const padding = -widthOf(argument(call, "data").type) & 7;
  const hash = digestOf(
    gen,
    call,
    serialize(gen, padding === 0 ? data : [literal(0n, bits(padding)), ...data]),
  );
  const result = base ? intoRange(gen, hash, base, scalarArgument(gen, call, "max")) : hash;
  return convert(result, numericResult(call));
}

function linkChecksum(gen: Generator, instance: ExternInstance | undefined): string {
  const State = present(instance).typeName === "Checksum" ? CollectedBits : RunningSum;
  return gen.link(() => new State(), instance);
}

/** A checksum's state belongs to one packet. */
export function clearChecksums(gen: Generator): void {
  for (const instance of gen.schema.program.externs) {
    if (instance.typeName !== "Checksum" && instance.typeName !== "InternetChecksum") continue;
    gen.code.line(`${linkChecksum(gen, instance)}.clear();`);
  }
}

export function clearChecksum(gen: Generator, call: ExternCall): undefined {
  gen.code.line(`${linkChecksum(gen, call.instance)}.clear();`);
}

export function feedChecksum(
  gen: Generator,
  call: ExternCall,
  method: "update" | "add" | "subtract",
): undefined {
  const leaves = dataOf(gen, call);
  const { type, span } = argument(call, "data");
  const isFixed = leaves.every((leaf) => leaf.type.kind !== "varbit");
  if (method !== "update" && widthOf(type) % (isFixed ? SUM.width : 8) !== 0) {
    refuse(
      span,
      `'${method}' takes a multiple of 16 bits, but this has ${widthOf(type)}`,
      "pad it with zeros",
    );
  }
  gen.code.line(`${linkChecksum(gen, call.instance)}.${method}(${serialize(gen, leaves)});`);
}

export function getChecksum(gen: Generator, call: ExternCall): Value {
  return convert(digestOf(gen, call, linkChecksum(gen, call.instance)), numericResult(call));
}

export function readSum(gen: Generator, call: ExternCall, property: "sum" | "checksum"): Value {
  const code = gen.code.temporary(`${linkChecksum(gen, call.instance)}.${property}`);
  return convert({ code, type: SUM }, numericResult(call));
}

export function setSum(gen: Generator, call: ExternCall): undefined {
  const sum = convert(scalarArgument(gen, call, "checksum_state"), SUM);
  gen.code.line(`${linkChecksum(gen, call.instance)}.sum = ${sum.code};`);
}
