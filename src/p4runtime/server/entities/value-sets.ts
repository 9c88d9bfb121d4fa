import { create } from "@bufbuild/protobuf";
import { allOnes, prefixMask, rowWidth } from "../../../base/bits.js";
import { present } from "../../../base/invariant.js";
import type { RowPattern } from "../../../engine/state/value-set.js";
import type { FieldMatch } from "../../../ir/match.js";
import * as pb from "../../generated/entities_pb.js";
import { fail } from "../../status.js";
import type { BoundValueSet } from "../../translate/binding.js";
import { decodeMatches, encodeMatches } from "../../translate/matches.js";
import { requireModify, type DeviceContext, type EntityHandler } from "./entity-handler.js";

function boundsOf(match: FieldMatch, width: number): RowPattern[number] {
  if (match.kind === "range") return { mask: allOnes(width), low: match.low, high: match.high };
  const bounds = { low: match.value, high: match.value };
  if (match.kind === "exact") return { mask: allOnes(width), ...bounds };
  return { mask: match.kind === "lpm" ? prefixMask(match.prefixLength, width) : match.mask, ...bounds };
}

function patternOf({ fields }: BoundValueSet, member: readonly FieldMatch[]): RowPattern {
  let shift = BigInt(rowWidth(fields));
  return fields.map(({ width, position }) => {
    shift -= BigInt(width);
    const { mask, low, high } = boundsOf(present(member[position]), width);
    return { mask: mask << shift, low: low << shift, high: high << shift };
  });
}

export function valueSetHandler({ binding, state }: DeviceContext): EntityHandler<pb.ValueSetEntry> {
  const written = new Map<number, readonly FieldMatch[][]>();
  return {
    write(verb, { valueSetId, members }, journal) {
      requireModify(verb, "a value set");
      const valueSet = binding.valueSets.get(valueSetId);
      const { name, info } = valueSet;
      if (members.length > info.size)
        fail("RESOURCE_EXHAUSTED", `value set '${name}' holds ${info.size} members`);
      const decoded = members.map(({ match }) => decodeMatches(valueSet, match));
      const patterns = decoded.map((member) => patternOf(valueSet, member));
      const identities = patterns.map((pattern) => pattern.flatMap((part) => Object.values(part)).join());
      if (new Set(identities).size < members.length)
        fail("ALREADY_EXISTS", `two members of value set '${name}' are the same`);
      const set = state.valueSet(name);
      const before = set.patterns;
      set.patterns = patterns;
      journal.onRollback(() => (set.patterns = before));
      journal.put(written, valueSetId, decoded);
    },
    *read({ valueSetId }) {
      for (const valueSet of binding.valueSets.select(valueSetId)) {
        const members = written
          .get(valueSet.id)
          ?.map((member) => ({ match: encodeMatches(valueSet, member) }));
        yield create(pb.ValueSetEntrySchema, { valueSetId: valueSet.id, members });
      }
    },
  };
}
