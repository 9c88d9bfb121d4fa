import { Refusal } from "../../base/diagnostics.js";
import type { Random } from "../../base/random.js";
import type { Table } from "../../ir/program.js";
import type { ProfileSpec } from "../../ir/resources.js";
import { createHasher, type Hasher } from "../hash/hasher.js";
import { RandomHash } from "../hash/simple-hashes.js";
import { HandlePool } from "../state/handle-pool.js";
import { bindNamed, type NamedAction } from "./action-binding.js";
import type { BoundAction } from "./entry.js";

export interface ProfileMember {
  readonly kind: "member";
  readonly handle: number;
  action: NamedAction;
  /** The action as each table of the profile numbers it. */
  bound: ReadonlyMap<Table, BoundAction>;
  /** How many entries, defaults and groups point here. */
  references: number;
}

export interface ProfileGroup {
  readonly kind: "group";
  readonly handle: number;
  /** By rising handle, which is the order in which BMv2 chooses. */
  members: ProfileMember[];
  /** For each member, the sum of the weights up to and with its own. Absent if every weight is 1. */
  weightSums?: readonly number[];
  /** Set if members are drawn by chance, whatever the selector's algorithm is. */
  isRandom?: boolean;
  /** How many entries and defaults point here. */
  references: number;
}

export interface WeightedMember {
  readonly member: ProfileMember;
  readonly weight: number;
}

export type ProfileTarget = ProfileMember | ProfileGroup;

function replaceMembers(group: ProfileGroup, members: ProfileMember[], weightSums?: readonly number[]): void {
  for (const member of group.members) member.references--;
  for (const member of members) member.references++;
  group.members = members;
  group.weightSums = weightSums;
}

/** An action profile or selector. As in BMv2, its declared size and output width limit nothing. */
export class ActionProfile {
  readonly name: string;
  private readonly members = new HandlePool<ProfileMember>();
  private readonly groups = new HandlePool<ProfileGroup>();
  private readonly hasher: Hasher | undefined;
  private readonly randomHasher: Hasher;

  constructor(
    private readonly spec: ProfileSpec,
    random: Random,
  ) {
    this.name = spec.name;
    this.hasher = spec.selector && createHasher(spec.selector.algorithm, random);
    this.randomHasher = new RandomHash(random);
  }

  /** The member that a packet gets. An empty group has none. */
  choose(target: ProfileTarget, input: Uint8Array, length: number): ProfileMember | undefined {
    if (target.kind === "member") return target;
    const { members, weightSums } = target;
    const hasher = target.isRandom ? this.randomHasher : this.hasher;
    if (hasher === undefined || members.length === 0) return undefined;
    const total = weightSums?.at(-1) ?? members.length;
    const drawn =
      hasher.width <= 32
        ? hasher.narrow(input, length) % total
        : Number(hasher.wide(input, length) % BigInt(total));
    return members[weightSums === undefined ? drawn : weightSums.findIndex((sum) => drawn < sum)];
  }

  member(handle: number): ProfileMember {
    return this.members.get(handle) ?? this.refuseHandle("member", handle);
  }

  group(handle: number): ProfileGroup {
    this.requireSelector();
    return this.groups.get(handle) ?? this.refuseHandle("group", handle);
  }

  allMembers(): readonly ProfileMember[] {
    return this.members.values();
  }

  allGroups(): readonly ProfileGroup[] {
    return this.groups.values();
  }

  createMember(action: NamedAction): number {
    const handle = this.members.nextHandle;
    return this.members.add({ kind: "member", handle, action, bound: this.bind(action), references: 0 });
  }

  modifyMember(handle: number, action: NamedAction): void {
    const member = this.member(handle);
    member.bound = this.bind(action);
    member.action = action;
  }

  deleteMember(handle: number): void {
    const member = this.member(handle);
    if (member.references > 0) {
      const group = this.allGroups().find(({ members }) => members.includes(member));
      const user = group === undefined ? "a table" : `group ${group.handle}`;
      throw new Refusal(`member ${handle} of '${this.name}' is still used by ${user}`);
    }
    this.members.delete(handle);
  }

  createGroup(): number {
    this.requireSelector();
    return this.groups.add({ kind: "group", handle: this.groups.nextHandle, members: [], references: 0 });
  }

  deleteGroup(handle: number): void {
    const group = this.group(handle);
    if (group.references > 0) throw new Refusal(`group ${handle} of '${this.name}' is still used by a table`);
    for (const member of group.members) member.references--;
    this.groups.delete(handle);
  }

  addToGroup(memberHandle: number, groupHandle: number): void {
    const member = this.member(memberHandle);
    const { members } = this.group(groupHandle);
    if (members.includes(member)) {
      throw new Refusal(`member ${memberHandle} of '${this.name}' is already in group ${groupHandle}`);
    }
    members.splice(members.findLastIndex(({ handle }) => handle < memberHandle) + 1, 0, member);
    member.references++;
  }

  removeFromGroup(memberHandle: number, groupHandle: number): void {
    const member = this.member(memberHandle);
    const { members } = this.group(groupHandle);
    const position = members.indexOf(member);
    if (position === -1) {
      throw new Refusal(`member ${memberHandle} of '${this.name}' is not in group ${groupHandle}`);
    }
    members.splice(position, 1);
    member.references--;
  }

  /** Replaces all the members of a group. Gives a function that undoes it. */
  setMembers(group: ProfileGroup, weighted: readonly WeightedMember[]): () => void {
    const { members, weightSums } = group;
    const sorted = weighted.toSorted((left, right) => left.member.handle - right.member.handle);
    let sum = 0;
    const sums = sorted.map(({ weight }) => (sum += weight));
    replaceMembers(
      group,
      sorted.map(({ member }) => member),
      sum === sorted.length ? undefined : sums,
    );
    return () => replaceMembers(group, members, weightSums);
  }

  reset(): void {
    this.members.clear();
    this.groups.clear();
    this.hasher?.reset?.();
  }

  /** Any table of the profile may come to use a member, so all must have its action. */
  private bind(action: NamedAction): Map<Table, BoundAction> {
    return new Map(this.spec.tables.map((table) => [table, bindNamed(table, action, "member")]));
  }

  private requireSelector(): void {
    if (this.hasher !== undefined) return;
    throw new Refusal(`action profile '${this.name}' has no selector, so it has no groups`);
  }

  private refuseHandle(kind: ProfileTarget["kind"], handle: number): never {
    throw new Refusal(`'${this.name}' has no ${kind} with handle ${handle}`, "handles count from 0");
  }
}
