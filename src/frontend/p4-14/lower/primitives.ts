import type { Primitive } from "./call.js";
import { externPrimitives } from "./extern-primitives.js";
import { fieldPrimitives } from "./field-primitives.js";
import { headerPrimitives } from "./header-primitives.js";

/** The specification has these, but BMv2 does not. */
export const MISSING_PRIMITIVES = [
  "clone_ingress_pkt_to_ingress",
  "clone_i2i",
  "clone_egress_pkt_to_ingress",
  "clone_e2i",
];

let byName: ReadonlyMap<string, Primitive> | undefined;

export function primitives(): ReadonlyMap<string, Primitive> {
  byName ??= new Map(
    Object.entries<Primitive>({
      no_op: { roles: [], lower: () => [] },
      exit: { roles: [], lower: ({ span }) => [{ kind: "exit", span }] },
      ...fieldPrimitives(),
      ...headerPrimitives(),
      ...externPrimitives(),
    }),
  );
  return byName;
}
