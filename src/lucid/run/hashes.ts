import { Refusal } from "../../base/diagnostics.js";
import type { Value } from "../values.js";
import { ocamlHash, type OcamlValue } from "./ocaml-hash.js";
import { joinBits } from "./packets.js";

const IDENTITY_SEED = 1n;
const EMPTY_LIST = 0n;

function block(tag: number, ...fields: OcamlValue[]): OcamlValue {
  return { tag, fields };
}

/** Lucid hashes its interpreter's own representation of a value, width and all. */
function inOcaml(leaf: Value): OcamlValue {
  if (leaf.kind === "bool") return block(0, BigInt(leaf.value));
  if (leaf.kind !== "int") throw new Refusal("only integers and booleans can be hashed");
  return block(1, block(0, BigInt(leaf.width), leaf.value));
}

export function hashOf(seed: bigint, leaves: readonly Value[]): bigint {
  if (seed === IDENTITY_SEED && leaves.every(({ kind }) => kind === "int")) return joinBits(leaves).value;
  const values = leaves.map(inOcaml);
  if (seed === IDENTITY_SEED) {
    const list = values.reduceRight((rest, value) => block(0, value, rest), EMPTY_LIST);
    return ocamlHash(seed, list);
  }
  const folded = values.reduce((hash, value) => ocamlHash(0n, block(0, hash, value)), 0n);
  return ocamlHash(seed, folded);
}

/** The Internet checksum. As in Lucid, a last word of fewer than 16 bits is padded on the left. */
export function checksumOf(leaves: readonly Value[]): bigint {
  const { value, width } = joinBits(leaves);
  let sum = 0n;
  for (let left = width; left > 0; left -= 16) {
    sum += BigInt.asUintN(Math.min(left, 16), value >> BigInt(Math.max(left - 16, 0)));
    sum = (sum & 0xffffn) + (sum >> 16n);
  }
  return sum ^ 0xffffn;
}
