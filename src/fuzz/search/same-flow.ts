import { readBits } from "../../base/bits.js";
import type { BitRange } from "../../packet/layout.js";
import { positionsIn } from "../../packet/placed.js";
import { dissectStep, type Trail } from "../judging/trail.js";
import type { Scenario } from "../scenarios/scenario.js";
import type { Gene } from "./genes.js";

/** Sources and destinations stand side by side, and are of one width. */
function oppositeOf(fields: readonly BitRange[], index: number): number {
  const width = fields[index]?.width;
  const first = fields.findLastIndex((field, at) => at < index && field.width !== width) + 1;
  const opposite = first + ((index - first) ^ 1);
  return fields[opposite]?.width === width ? opposite : index;
}

/**
 * Gives these fields of ours the values that they have in a packet of another scenario, or that they have in a reply
 * to it. Any hash of them is then the same in both.
 */
export function inFlowOf(
  theirs: { readonly trail: Trail; readonly step: number },
  ours: Trail,
  genes: readonly Gene[],
  isReply: boolean,
): Scenario {
  const packet = theirs.trail.scenario.steps[theirs.step];
  const theirHeaders = dissectStep(theirs.trail, theirs.step)?.headers ?? [];
  return genes.reduce((scenario, gene) => {
    if (gene.field === undefined || packet?.kind !== "packet") return scenario;
    const { step, offset } = gene.field;
    const header = dissectStep(ours, step)?.headers.find(({ end }) => offset < 8 * end);
    const twin = theirHeaders.find(({ format }) => format === header?.format);
    if (header === undefined || twin === undefined) return scenario;
    const index = positionsIn(header).findIndex((field) => field.offset === offset);
    const fields = positionsIn(twin);
    const source = fields[isReply ? oppositeOf(fields, index) : index];
    if (source?.width !== gene.width) return scenario;
    return gene.set(scenario, readBits(packet.bytes, source.offset, source.width));
  }, ours.scenario);
}
