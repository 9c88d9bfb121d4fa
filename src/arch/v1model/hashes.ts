import { refuse } from "../../base/diagnostics.js";
import { Random } from "../../base/random.js";
import { argument, findArgument, hashOf } from "../../engine/codegen/externs.js";
import { evaluateList, serialize } from "../../engine/codegen/field-lists.js";
import type { ExternCall, Generator } from "../../engine/codegen/generator.js";
import { sumFields } from "../../engine/codegen/internet-checksum.js";
import type { Value } from "../../engine/codegen/values.js";
import { createHasher } from "../../engine/hash/hasher.js";
import type { Expression } from "../../ir/expressions.js";
import { HASH_ALGORITHMS, type HashAlgorithm, type HashSpec } from "../../ir/resources.js";
import { walk } from "../../ir/walk.js";
import { memberOf } from "../settings.js";
import type { Blocks } from "./blocks.js";

/** The hash behind each call that computes one. */
export type Hashes = ReadonlyMap<ExternCall, HashSpec>;

export function algorithmOf(expression: Expression): HashAlgorithm {
  const name = memberOf(expression, "the hash algorithm");
  const algorithm = HASH_ALGORITHMS.find((known) => known === name);
  return algorithm ?? refuse(expression.span, `v1model has no hash algorithm '${name}'`);
}

/** Names the hashes as p4c does: "calc", "calc_0", "calc_1" and so on, unless a call brings its own name. */
export function findHashes(blocks: Blocks): Hashes {
  const hashes = new Map<ExternCall, HashSpec>();
  walk([blocks.parser, blocks.ingress, blocks.egress, blocks.compute, blocks.verify, blocks.deparser], {
    expression(call) {
      if (call.kind !== "externCall" || call.instance !== undefined || hashes.has(call)) return;
      if (findArgument(call, "algo") === undefined) return;
      const given = findArgument(call, "calculation");
      const numbered = hashes.size === 0 ? "calc" : `calc_${hashes.size - 1}`;
      const name = given?.kind === "string" ? given.value : numbered;
      hashes.set(call, {
        name,
        annotations: [],
        span: call.span,
        algorithm: algorithmOf(argument(call, "algo")),
      });
    },
  });
  return hashes;
}

/** The hash of a call's `data`, and of the payload behind it if asked. */
export function hashData(gen: Generator, call: ExternCall, spec: HashSpec, withPayload: boolean): Value {
  const leaves = evaluateList(gen, [argument(call, "data")], call.span);
  const checksum = spec.algorithm === "csum16" && !withPayload ? sumFields(gen, leaves) : undefined;
  if (checksum !== undefined) return checksum;
  const buffer = serialize(gen, leaves);
  if (withPayload) gen.code.line(`${buffer}.appendBytes(frame.input, frame.cursor);`);
  const hasher = gen.link(({ state }) => state.hash(spec.name));
  return hashOf(gen, hasher, createHasher(spec.algorithm, new Random(0)).width, buffer);
}
