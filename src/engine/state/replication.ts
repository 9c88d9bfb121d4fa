import { Refusal } from "../../base/diagnostics.js";
import { MAX_RID, type CloneSession, type Replica } from "../../ir/replication.js";
import { HandlePool } from "./handle-pool.js";

// The limits of simple_switch.
export const MAX_GROUPS = 4096;
const MAX_NODES = 4096;
const HIGHEST_LAG = 256;
export const HIGHEST_SESSION = 0x7fff;
/** BMv2 chooses a LAG's port with this constant in place of a hash. */
const LAG_HASH = 0xff;

export interface MulticastNode {
  readonly handle: number;
  readonly rid: number;
  ports: readonly number[];
  lags: readonly number[];
  group: number | undefined;
}

const NO_REPLICAS: readonly Replica[] = [];

function checkRange(what: string, value: number, highest: number): void {
  if (value < 0 || value > highest) {
    throw new Refusal(`${what} ${value} is out of range: it must be from 0 to ${highest}`);
  }
}

/** BMv2 keeps ports and LAGs as bit maps, so order and repeats are lost. */
function toSortedSet(what: string, values: readonly number[], highest: number): number[] {
  for (const value of values) checkRange(what, value, highest);
  return [...new Set(values)].sort((left, right) => left - right);
}

/** Multicast groups and clone sessions. */
export class Replication {
  private readonly groups = new Map<number, MulticastNode[]>();
  private readonly nodes = new HandlePool<MulticastNode>();
  private readonly lags = new Map<number, readonly number[]>();
  private readonly sessions = new Map<number, CloneSession>();
  private readonly cachedReplicas = new Map<number, readonly Replica[]>();
  private readonly listedGroups = new Map<number, readonly Replica[]>();
  private readonly highestPort: number;

  constructor(portWidth: number) {
    this.highestPort = 2 ** portWidth - 1;
  }

  /** Node by node in the order of association: its ports in rising order, then one port of each LAG. */
  replicas(group: number): readonly Replica[] {
    const cached = this.cachedReplicas.get(group);
    if (cached !== undefined) return cached;
    const nodes = this.groups.get(group);
    if (nodes === undefined) return this.listedGroups.get(group) ?? NO_REPLICAS;
    const replicas = nodes.flatMap(({ rid, ports, lags }) => {
      const lagPorts = lags.flatMap((lag) => this.portOfLag(lag) ?? []);
      return [...ports, ...lagPorts].map((port) => ({ port, rid }));
    });
    this.cachedReplicas.set(group, replicas);
    return replicas;
  }

  cloneSession(id: number): CloneSession | undefined {
    return this.sessions.get(id);
  }

  /** Sets or removes a group that is a plain list of replicas, with no nodes. */
  setListedGroup(group: number, replicas: readonly Replica[] | undefined): void {
    if (replicas === undefined) this.listedGroups.delete(group);
    else this.listedGroups.set(group, replicas);
  }

  /** As in BMv2, a group that exists already stays as it is. */
  createGroup(group: number): void {
    if (this.groups.has(group)) return;
    if (this.groups.size >= MAX_GROUPS) {
      throw new Refusal(`the switch holds no more than ${MAX_GROUPS} multicast groups`);
    }
    this.groups.set(group, []);
  }

  /** As in BMv2, the group need not exist. Its nodes remain. */
  destroyGroup(group: number): void {
    for (const node of this.groups.get(group) ?? []) node.group = undefined;
    this.groups.delete(group);
    this.cachedReplicas.delete(group);
  }

  createNode(rid: number, ports: readonly number[], lags: readonly number[]): number {
    checkRange("replication id", rid, MAX_RID);
    if (this.nodes.size >= MAX_NODES) {
      throw new Refusal(`the switch holds no more than ${MAX_NODES} multicast nodes`);
    }
    const handle = this.nodes.nextHandle;
    return this.nodes.add({ handle, rid, ...this.destinations(ports, lags), group: undefined });
  }

  updateNode(handle: number, ports: readonly number[], lags: readonly number[]): void {
    Object.assign(this.node(handle), this.destinations(ports, lags));
    this.cachedReplicas.clear();
  }

  destroyNode(handle: number): void {
    const { group } = this.node(handle);
    if (group !== undefined) this.dissociate(group, handle);
    this.nodes.delete(handle);
  }

  associate(group: number, handle: number): void {
    const node = this.node(handle);
    const members = this.nodesOf(group);
    if (node.group !== undefined) {
      throw new Refusal(`multicast node ${handle} is already in group ${node.group}`);
    }
    members.push(node);
    node.group = group;
    this.cachedReplicas.delete(group);
  }

  dissociate(group: number, handle: number): void {
    const node = this.node(handle);
    const members = this.nodesOf(group);
    if (node.group !== group) throw new Refusal(`multicast node ${handle} is not in group ${group}`);
    members.splice(members.indexOf(node), 1);
    node.group = undefined;
    this.cachedReplicas.delete(group);
  }

  setLag(lag: number, ports: readonly number[]): void {
    checkRange("LAG", lag, HIGHEST_LAG);
    this.lags.set(lag, toSortedSet("port", ports, this.highestPort));
    this.cachedReplicas.clear();
  }

  /** Every group with its nodes, in rising order. */
  allGroups(): { readonly group: number; readonly nodes: readonly Readonly<MulticastNode>[] }[] {
    const groups = [...this.groups].map(([group, nodes]) => ({ group, nodes }));
    return groups.sort((left, right) => left.group - right.group);
  }

  setCloneSession(id: number, target: CloneSession): void {
    checkRange("mirroring session", id, HIGHEST_SESSION);
    if (target.port !== undefined) checkRange("port", target.port, this.highestPort);
    this.sessions.set(id, target);
  }

  existingCloneSession(id: number): CloneSession {
    const target = this.sessions.get(id);
    if (target === undefined) throw new Refusal(`there is no mirroring session ${id}`);
    return target;
  }

  deleteCloneSession(id: number): void {
    this.existingCloneSession(id);
    this.sessions.delete(id);
  }

  reset(): void {
    this.groups.clear();
    this.listedGroups.clear();
    this.nodes.clear();
    this.lags.clear();
    this.sessions.clear();
    this.cachedReplicas.clear();
  }

  private portOfLag(lag: number): number | undefined {
    const ports = this.lags.get(lag) ?? [];
    return ports.length === 0 ? undefined : ports[LAG_HASH % ports.length];
  }

  private destinations(ports: readonly number[], lags: readonly number[]) {
    return {
      ports: toSortedSet("port", ports, this.highestPort),
      lags: toSortedSet("LAG", lags, HIGHEST_LAG),
    };
  }

  private node(handle: number): MulticastNode {
    const node = this.nodes.get(handle);
    if (node !== undefined) return node;
    throw new Refusal(`there is no multicast node with handle ${handle}`, "handles count from 0");
  }

  private nodesOf(group: number): MulticastNode[] {
    const nodes = this.groups.get(group);
    if (nodes !== undefined) return nodes;
    throw new Refusal(`there is no multicast group ${group}`, `create it with 'mc_mgrp_create ${group}'`);
  }
}
