import type { Catalog } from "../control/catalog.js";
import { MAX_GROUP_ID, MAX_SESSION_ID, requireDistinct } from "../control/replicas.js";
import { MAX_RID, type Replica as InnerReplica } from "../ir/replication.js";
import { textOf, wholeNumber } from "./entries.js";
import type { Replica } from "./types.js";

export function groupIdOf(id: number): number {
  return wholeNumber(id, "multicast group", MAX_GROUP_ID, 1);
}

export function sessionIdOf(id: number): number {
  return wholeNumber(id, "clone session", MAX_SESSION_ID, 1);
}

export function innerReplicas(
  given: readonly (number | Replica)[],
  catalog: Catalog,
): readonly InnerReplica[] {
  const replicas = given.map((each) => {
    const { port, instance } = typeof each === "object" ? each : { port: each, instance: 0 };
    return { port: catalog.parsePort(textOf(port)), rid: wholeNumber(instance, "instance", MAX_RID) };
  });
  return requireDistinct(replicas);
}

/** In one order, whichever a switch keeps them in. */
export function publicReplicas(replicas: readonly InnerReplica[]): Replica[] {
  const sorted = replicas.toSorted((one, other) => one.port - other.port || one.rid - other.rid);
  return sorted.map(({ port, rid }) => ({ port, instance: rid }));
}
