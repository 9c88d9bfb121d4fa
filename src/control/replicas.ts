import { addTo } from "../base/collections.js";
import { Refusal } from "../base/diagnostics.js";
import type { Replica } from "../ir/replication.js";
import type { StoredMulticastGroup } from "./operations.js";

export const MAX_GROUP_ID = 0xffff;
export const MAX_SESSION_ID = 0x7fff;

export function requireDistinct(replicas: readonly Replica[]): readonly Replica[] {
  const seen = new Set<string>();
  for (const { port, rid } of replicas) {
    if (seen.has(`${port} ${rid}`)) throw new Refusal(`two replicas have port ${port} and instance ${rid}`);
    seen.add(`${port} ${rid}`);
  }
  return replicas;
}

/** As BMv2 holds a list of replicas: one multicast node for each replication id. */
export function nodesOf(replicas: readonly Replica[]): { rid: number; ports: number[] }[] {
  const nodes = new Map<number, number[]>();
  for (const { port, rid } of replicas) addTo(nodes, rid, port);
  return [...nodes].map(([rid, ports]) => ({ rid, ports }));
}

export function replicasOf({ nodes }: StoredMulticastGroup): Replica[] {
  return nodes.flatMap(({ rid, ports }) => ports.map((port) => ({ port, rid })));
}
