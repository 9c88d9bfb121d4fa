import { refuse } from "../../base/diagnostics.js";
import { argument, findArgument } from "../../engine/codegen/externs.js";
import type { ExternCall } from "../../engine/codegen/generator.js";
import type { Procedure, Program } from "../../ir/program.js";
import { walk } from "../../ir/walk.js";
import { memberOf } from "../settings.js";

export type Stage = "parser" | "verify" | "ingress" | "egress" | "compute" | "deparser";

export type Blocks = Readonly<Record<Stage, Procedure>>;

/** How many parameters each block has, not counting the packet. */
const PARAMETER_COUNTS: readonly (readonly [Stage, number])[] = [
  ["parser", 3],
  ["verify", 2],
  ["ingress", 3],
  ["egress", 3],
  ["compute", 2],
  ["deparser", 1],
];

/** The only block in which a call has an effect, for those calls that have one in just one. */
function stageOf(call: ExternCall): Stage | undefined {
  if (call.instance !== undefined) return undefined;
  if (call.name.startsWith("resubmit")) return "ingress";
  if (call.name.startsWith("recirculate")) return "egress";
  if (!call.name.startsWith("clone") || !findArgument(call, "type")) return undefined;
  return memberOf(argument(call, "type"), "the type of a clone") === "I2E" ? "ingress" : "egress";
}

function checkCalls(stage: Stage, block: Procedure): void {
  walk([block], {
    expression(call) {
      if (call.kind !== "externCall") return;
      const home = stageOf(call) ?? stage;
      if (home !== stage)
        refuse(call.span, `this call of '${call.name}' works only in ${home}, but runs in ${stage}`);
    },
  });
}

/** The blocks by their position in the package, since copies of v1model.p4 name them differently. */
export function findBlocks(program: Program): Blocks {
  const given = [...program.blocks.values()];
  const entries = PARAMETER_COUNTS.map(([stage, count], index) => {
    const block = given[index];
    if (block?.parameters.length !== count || given.length !== PARAMETER_COUNTS.length) {
      refuse(program.span, "this V1Switch does not have the blocks of v1model", "use #include <v1model.p4>");
    }
    checkCalls(stage, block);
    return [stage, block] as const;
  });
  return Object.fromEntries(entries) as Blocks;
}
