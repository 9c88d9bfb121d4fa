import { isDeepStrictEqual } from "node:util";
import { createGenerator, finish } from "../../engine/codegen/compile.js";
import type { Generator } from "../../engine/codegen/generator.js";
import type { CompileOptions } from "../../engine/datapath.js";
import { representationOf } from "../../engine/layout.js";
import type { Variable } from "../../ir/expressions.js";
import type { Schema } from "../../ir/resources.js";
import type { DatapathFactory } from "../architecture.js";
import { refuseDraft, type Blocks } from "./blocks.js";
import { psaExterns } from "./externs.js";
import { writeEgress, writeIngress } from "./passes.js";
import { PATH, PsaSwitch, type Plan } from "./psa-switch.js";
import { allocateStorage, standardField, type HalfStorage, type Storage } from "./storage.js";

function planOf(gen: Generator, blocks: Blocks, { size, ingress, egress }: Storage): Plan {
  const slot = (variable: Variable, name: string) => {
    const { type, offset } = standardField(gen, variable, name);
    const hasOtherPaths = type.kind === "enum" && !isDeepStrictEqual(type.members, Object.keys(PATH));
    if (hasOtherPaths || representationOf(type) !== "word")
      refuseDraft(variable.span, `'${name}' has another type`);
    return offset;
  };
  const common = ({ parserInput, output }: HalfStorage, port: string) => ({
    port: slot(parserInput, port),
    path: slot(parserInput, "packet_path"),
    clone: slot(output, "clone"),
    cloneSession: slot(output, "clone_session_id"),
    drop: slot(output, "drop"),
  });
  return {
    size,
    ingress: {
      ...common(ingress, "ingress_port"),
      span: blocks.ingress.control.span,
      resubmit: slot(ingress.output, "resubmit"),
      multicastGroup: slot(ingress.output, "multicast_group"),
      egressPort: slot(ingress.output, "egress_port"),
      classOfService: slot(ingress.output, "class_of_service"),
    },
    egress: {
      ...common(egress, "egress_port"),
      span: blocks.egress.control.span,
      instance: slot(egress.input, "instance"),
      classOfService: slot(egress.input, "class_of_service"),
    },
  };
}

export function compilePipeline(schema: Schema, blocks: Blocks, options: CompileOptions): DatapathFactory {
  const gen = createGenerator(schema, psaExterns, options);
  const storage = allocateStorage(gen, blocks);
  const plan = planOf(gen, blocks, storage);
  const instantiate = finish(gen, {
    ingress: () => writeIngress(gen, blocks.ingress, storage),
    egress: () => writeEgress(gen, blocks.egress, storage),
  });
  return (state, listener) => new PsaSwitch(instantiate(state, listener), plan);
}
