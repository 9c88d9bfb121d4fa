// The rules on weights and sizes, which groups and one-shot action sets share.
import { sum } from "../../../base/collections.js";
import type { ActionProfileAction } from "../../generated/entities_pb.js";
import type { ActionProfile } from "../../generated/p4info_pb.js";
import { fail, invalid } from "../../status.js";
import { decodePort, type PortSpace } from "../../translate/replicas.js";
import { canonicalPort } from "./replication.js";

export type Watch = ActionProfileAction["watchKind"];

const MAX_GROUP_MEMBERS = 4096;

/** The weight that the data plane uses. */
export function weightOf(
  { weightsDisallowed, selectorSizeSemantics }: ActionProfile,
  weight: number,
): number {
  if (weightsDisallowed) return weight === 0 ? 1 : invalid("this selector takes no weights");
  if (weight <= 0) invalid("a weight must be above 0");
  const highest =
    selectorSizeSemantics.case === "sumOfMembers" ? selectorSizeSemantics.value.maxMemberWeight : 0;
  if (highest > 0 && weight > highest) invalid(`a weight of this selector must not be above ${highest}`);
  return weight;
}

export function countsMembers({ selectorSizeSemantics }: ActionProfile): boolean {
  return selectorSizeSemantics.case === "sumOfMembers";
}

export function sizeOf(weights: readonly number[], byMembers: boolean): number {
  if (weights.length > MAX_GROUP_MEMBERS)
    fail("RESOURCE_EXHAUSTED", `a group may have up to ${MAX_GROUP_MEMBERS} members`);
  return byMembers ? weights.length : sum(weights);
}

/** Checks a watched port, and copies it. No port is ever down, so it has no effect. */
export function keptWatch(watch: Watch, ports: PortSpace): Watch {
  if (watch.case !== "watchPort") return watch;
  if (watch.value.length === 0) return { case: "watchPort", value: new Uint8Array() };
  decodePort(watch.value, ports);
  return { case: "watchPort", value: canonicalPort(watch.value) };
}
