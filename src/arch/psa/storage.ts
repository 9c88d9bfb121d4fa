import { isDeepStrictEqual } from "node:util";
import { present } from "../../base/invariant.js";
import type { Generator } from "../../engine/codegen/generator.js";
import { fieldOf, type Place } from "../../engine/codegen/places.js";
import type { Variable } from "../../ir/expressions.js";
import type { Procedure } from "../../ir/program.js";
import { isRecord, isScalar } from "../../ir/types.js";
import { refuseDraft, type Blocks, type Half } from "./blocks.js";

/** What the blocks of ingress or of egress work on. */
export interface HalfStorage {
  readonly headers: Variable;
  readonly metadata: Variable;
  readonly parserInput: Variable;
  readonly input: Variable;
  readonly output: Variable;
}

/** The metadata that a deparser leaves for the next parser, by the path on which it travels. */
export type Carried = Readonly<
  Record<"normal" | "ingressClone" | "egressClone" | "resubmit" | "recirculate", Variable>
>;

/** The architecture's own variables, which it passes to the blocks. */
export interface Storage {
  readonly carried: Carried;
  /** How many slots travel with a packet. They are the first in memory. */
  readonly size: number;
  readonly ingress: HalfStorage;
  readonly egress: HalfStorage;
  readonly egressDeparserInput: Variable;
}

function variableLike(block: Procedure, position: number): Variable {
  return { ...present(block.parameters[position]).variable };
}

function halfStorage({ parser, control }: Half): HalfStorage {
  return {
    headers: variableLike(control, 0),
    metadata: variableLike(control, 1),
    parserInput: variableLike(parser, 2),
    input: variableLike(control, 2),
    output: variableLike(control, 3),
  };
}

export function allocateStorage(gen: Generator, blocks: Blocks): Storage {
  const carried = {
    resubmit: variableLike(blocks.ingress.parser, 3),
    recirculate: variableLike(blocks.ingress.parser, 4),
    normal: variableLike(blocks.egress.parser, 3),
    ingressClone: variableLike(blocks.egress.parser, 4),
    egressClone: variableLike(blocks.egress.parser, 5),
  };
  const ingress = halfStorage(blocks.ingress);
  const egress = halfStorage(blocks.egress);
  for (const variable of [...Object.values(carried), ingress.metadata]) gen.placeOf(variable);
  // PSA leaves the first value of egress's metadata open. psa_switch has one copy of each type for both halves.
  const isShared = isDeepStrictEqual(ingress.metadata.type, egress.metadata.type);
  return {
    carried,
    size: gen.layout.size,
    ingress,
    egress: isShared ? { ...egress, metadata: ingress.metadata } : egress,
    egressDeparserInput: variableLike(blocks.egress.deparser, 5),
  };
}

/** A field of one of the architecture's structs. */
export function standardField(gen: Generator, variable: Variable, name: string): Place {
  const fields = isRecord(variable.type) ? variable.type.fields : [];
  if (!fields.some((field) => field.name === name && isScalar(field.type))) {
    refuseDraft(variable.span, `'${variable.name}' has no field '${name}'`);
  }
  return fieldOf(gen.placeOf(variable), name);
}
