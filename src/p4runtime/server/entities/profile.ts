import { create } from "@bufbuild/protobuf";
import { present } from "../../../base/invariant.js";
import type { NamedAction } from "../../../engine/tables/action-binding.js";
import type {
  ActionProfile,
  ProfileGroup,
  ProfileMember,
  ProfileTarget,
} from "../../../engine/tables/action-profile.js";
import * as pb from "../../generated/entities_pb.js";
import { fail, invalid } from "../../status.js";
import { decodeAction, encodeAction } from "../../translate/actions.js";
import type { BoundTable } from "../../translate/bind-table.js";
import type { BoundProfile } from "../../translate/binding.js";
import type { PortSpace } from "../../translate/replicas.js";
import type { Journal } from "../journal.js";
import { requireFitting, selectById, type Verb } from "./entity-handler.js";
import { countsMembers, keptWatch, sizeOf, weightOf } from "./group-rules.js";

const MAX_GROUPS = 65_536;

const SelectionMode = pb.ActionProfileActionSet_ActionSelectionMode;
const { DEFAULT_SIZE_DETERMINED_BY_ACTION_SELECTOR, SUM_OF_MEMBERS } =
  pb.ActionProfileActionSet_SizeSemantics;

/** One action profile as a controller sees it: by the ids that it chose, or as one-shot action sets. */
export class Profile {
  private readonly members = new Map<number, ProfileMember>();
  private readonly groups = new Map<number, ProfileGroup>();
  private readonly writtenGroups = new Map<number, pb.ActionProfileGroup>();
  /** How an entry that points at a member or a group reads back. */
  private readonly references = new Map<ProfileTarget, pb.TableAction["type"]>();
  private readonly oneShots = new Map<ProfileTarget, pb.TableAction["type"]>();

  constructor(
    private readonly bound: BoundProfile,
    private readonly engine: ActionProfile,
    private readonly ports: PortSpace,
  ) {}

  writeMember(verb: Verb, { memberId: id, action }: pb.ActionProfileMember, journal: Journal): void {
    const what = this.describe("member", id);
    requireFitting(verb, this.members.has(id), what);
    if (verb === "insert") {
      this.requireNoOneShots();
      const decoded = this.decode(action);
      const { name, info } = this.bound;
      if (this.members.size >= info.size) fail("RESOURCE_EXHAUSTED", `'${name}' holds ${info.size} members`);
      const member = this.createMember(decoded, journal);
      journal.put(this.members, id, member);
      return journal.put(this.references, member, { case: "actionProfileMemberId", value: id });
    }
    const member = present(this.members.get(id));
    if (verb === "modify") {
      const before = member.action;
      this.engine.modifyMember(member.handle, this.decode(action));
      return journal.onRollback(() => this.engine.modifyMember(member.handle, before));
    }
    if (member.references > 0) fail("FAILED_PRECONDITION", `${what} is still used by a group or an entry`);
    journal.put(this.members, id, undefined);
    journal.put(this.references, member, undefined);
    journal.onCommit(() => this.engine.deleteMember(member.handle));
  }

  writeGroup(verb: Verb, message: pb.ActionProfileGroup, journal: Journal): void {
    const id = message.groupId;
    const what = this.describe("group", id);
    this.requireSelector();
    requireFitting(verb, this.groups.has(id), what);
    if (verb === "insert") {
      this.requireNoOneShots();
      if (this.groups.size >= MAX_GROUPS) fail("RESOURCE_EXHAUSTED", `a selector holds ${MAX_GROUPS} groups`);
      const created = this.createGroup(journal);
      journal.put(this.groups, id, created);
      journal.put(this.references, created, { case: "actionProfileGroupId", value: id });
    }
    const group = present(this.groups.get(id));
    if (verb !== "delete") return this.fillGroup(group, message, journal);
    if (group.references > 0) fail("FAILED_PRECONDITION", `${what} is still used by an entry`);
    journal.put(this.groups, id, undefined);
    journal.put(this.writtenGroups, id, undefined);
    journal.put(this.references, group, undefined);
    this.deleteGroup(group, journal);
  }

  readMembers(id: number): pb.ActionProfileMember[] {
    return selectById(this.members, id, "member").map((member) =>
      create(pb.ActionProfileMemberSchema, {
        actionProfileId: this.bound.id,
        memberId: this.references.get(member)?.value as number,
        action: encodeAction(this.anyTable(), member.action),
      }),
    );
  }

  readGroups(id: number): pb.ActionProfileGroup[] {
    return selectById(this.writtenGroups, id, "group");
  }

  /** The member or group that an entry is to point at. A one-shot action set gets a group of its own. */
  targetOf(table: BoundTable, action: pb.TableAction["type"], journal: Journal): ProfileTarget {
    if (action.case === "actionProfileMemberId") {
      return (
        this.members.get(action.value) ??
        fail("NOT_FOUND", `${this.describe("member", action.value)} does not exist`)
      );
    }
    if (action.case === "action" || action.case === undefined) {
      invalid(`table '${table.name}' takes its actions from the action profile '${this.bound.name}'`);
    }
    this.requireSelector();
    if (action.case === "actionProfileActionSet") return this.createOneShot(table, action.value, journal);
    return (
      this.groups.get(action.value) ??
      fail("NOT_FOUND", `${this.describe("group", action.value)} does not exist`)
    );
  }

  /** To be told when an entry no longer points at a target. */
  release(target: ProfileTarget, journal: Journal): void {
    if (target.kind !== "group" || !this.oneShots.has(target)) return;
    const { members } = target;
    journal.put(this.oneShots, target, undefined);
    this.deleteGroup(target, journal);
    journal.onCommit(() => members.forEach(({ handle }) => this.engine.deleteMember(handle)));
  }

  referenceTo(target: ProfileTarget): pb.TableAction["type"] {
    return present(this.references.get(target) ?? this.oneShots.get(target));
  }

  private fillGroup(
    group: ProfileGroup,
    { groupId, members, maxSize }: pb.ActionProfileGroup,
    journal: Journal,
  ): void {
    const { id: actionProfileId, info } = this.bound;
    if (maxSize !== (this.writtenGroups.get(groupId)?.maxSize ?? maxSize))
      invalid("the 'max_size' of a group cannot change");
    if (maxSize < 0) invalid("'max_size' cannot be negative");
    if (info.maxGroupSize > 0 && maxSize > info.maxGroupSize)
      invalid(`'max_size' must not be above ${info.maxGroupSize}`);
    if (new Set(members.map(({ memberId }) => memberId)).size < members.length)
      invalid("a member is listed twice");
    const weighted = members.map(({ memberId, weight }) => ({
      member:
        this.members.get(memberId) ??
        fail("NOT_FOUND", `${this.describe("member", memberId)} does not exist`),
      weight: weightOf(info, weight),
    }));
    const size = sizeOf(
      weighted.map(({ weight }) => weight),
      countsMembers(info),
    );
    const limit = maxSize || info.maxGroupSize || Infinity;
    if (size > limit) fail("RESOURCE_EXHAUSTED", `the group has size ${size}, but may have only ${limit}`);
    const kept = members.map(({ memberId, weight, watchKind }) => ({
      memberId,
      weight,
      watchKind: keptWatch(watchKind, this.ports),
    }));
    journal.onRollback(this.engine.setMembers(group, weighted));
    journal.put(
      this.writtenGroups,
      groupId,
      create(pb.ActionProfileGroupSchema, { actionProfileId, groupId, maxSize, members: kept }),
    );
  }

  private createOneShot(table: BoundTable, set: pb.ActionProfileActionSet, journal: Journal): ProfileGroup {
    const { name, info } = this.bound;
    const { actionProfileActions: actions, actionSelectionMode, sizeSemantics } = set;
    if (this.references.size > 0)
      invalid(`'${name}' has members or groups, so it takes no one-shot action sets`);
    if (set.groupAction !== undefined) fail("UNIMPLEMENTED", "a group cannot have an action of its own");
    if (SelectionMode[actionSelectionMode] === undefined)
      invalid(`there is no selection mode ${actionSelectionMode}`);
    const weights = actions.map(({ weight }) => weightOf(info, weight));
    const byMembers =
      sizeSemantics === DEFAULT_SIZE_DETERMINED_BY_ACTION_SELECTOR
        ? countsMembers(info)
        : sizeSemantics === SUM_OF_MEMBERS;
    const size = sizeOf(weights, byMembers);
    if (info.maxGroupSize > 0 && size > info.maxGroupSize)
      invalid(`the set has size ${size}, but may have only ${info.maxGroupSize}`);
    const weighted = actions.map(({ action }, index) => {
      return {
        member: this.createMember(this.decode(action, table), journal),
        weight: present(weights[index]),
      };
    });
    const actionProfileActions = actions.map(({ weight, watchKind }, index) => {
      const action = encodeAction(table, present(weighted[index]).member.action);
      return { action, weight, watchKind: keptWatch(watchKind, this.ports) };
    });
    const group = this.createGroup(journal);
    group.isRandom = actionSelectionMode === SelectionMode.RANDOM;
    journal.onRollback(this.engine.setMembers(group, weighted));
    const value = create(pb.ActionProfileActionSetSchema, {
      actionProfileActions,
      actionSelectionMode,
      sizeSemantics,
    });
    journal.put(this.oneShots, group, { case: "actionProfileActionSet", value });
    return group;
  }

  private createMember(action: NamedAction, journal: Journal): ProfileMember {
    const handle = this.engine.createMember(action);
    journal.onRollback(() => this.engine.deleteMember(handle));
    return this.engine.member(handle);
  }

  private createGroup(journal: Journal): ProfileGroup {
    const handle = this.engine.createGroup();
    journal.onRollback(() => this.engine.deleteGroup(handle));
    return this.engine.group(handle);
  }

  private deleteGroup(group: ProfileGroup, journal: Journal): void {
    journal.onRollback(this.engine.setMembers(group, []));
    journal.onCommit(() => this.engine.deleteGroup(group.handle));
  }

  private decode(action: pb.Action | undefined, table = this.anyTable()): NamedAction {
    return decodeAction(table, action ?? invalid("a member needs an action"), "entry");
  }

  /** All its tables have the same actions. */
  private anyTable(): BoundTable {
    return this.bound.tables[0] ?? invalid(`no table uses '${this.bound.name}', so it has no actions`);
  }

  private describe(kind: "member" | "group", id: number): string {
    return id === 0 ? invalid(`the id of a ${kind} cannot be 0`) : `${kind} ${id} of '${this.bound.name}'`;
  }

  private requireSelector(): void {
    if (!this.bound.info.withSelector) invalid(`'${this.bound.name}' has no selector, so it has no groups`);
  }

  private requireNoOneShots(): void {
    if (this.oneShots.size > 0)
      invalid(`'${this.bound.name}' has one-shot action sets, so it takes no members or groups`);
  }
}
