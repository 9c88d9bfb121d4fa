// Members and groups of action profiles. The device holds all their state.
import { Refusal } from "../../../base/diagnostics.js";
import type { ActionChoice, ControlOperation, ControlReply } from "../../../control/operations.js";
import type * as pb from "../../../p4runtime/generated/entities_pb.js";
import { decodeAction, encodeAction } from "../../../p4runtime/translate/actions.js";
import type { BoundProfile } from "../../../p4runtime/translate/binding.js";
import { created, DONE } from "../../embedded/replies.js";
import type { Session, Verb } from "../client/session.js";
import { named, unsupported, type Remote } from "./remote.js";

type ProfileOperation = Extract<ControlOperation, { profile: string }>;

/** Handles count from 0, and P4Runtime's ids from 1. */
export function idOfHandle(handle: number): number {
  if (handle >= 2 ** 32 - 1) throw new Refusal(`nothing has the handle ${handle}`);
  return handle + 1;
}

export function handleOfId(id: number): number {
  return id - 1;
}

function lowestFreeHandle(ids: readonly number[]): number {
  const used = new Set(ids.map(handleOfId));
  let handle = 0;
  while (used.has(handle)) handle++;
  return handle;
}

function byHandle(one: { handle: number }, other: { handle: number }): number {
  return one.handle - other.handle;
}

class RemoteProfile {
  constructor(
    private readonly session: Session,
    private readonly bound: BoundProfile,
  ) {}

  members(): Promise<pb.ActionProfileMember[]> {
    return this.session.read({ case: "actionProfileMember", value: { actionProfileId: this.bound.id } });
  }

  async groups(): Promise<pb.ActionProfileGroup[]> {
    if (!this.bound.info.withSelector) return [];
    return this.session.read({ case: "actionProfileGroup", value: { actionProfileId: this.bound.id } });
  }

  async writeMember(verb: Verb, handle: number, choice?: ActionChoice): Promise<ControlReply> {
    const action =
      choice && (encodeAction(this.table, choice) ?? unsupported(`name the action '${choice.action}'`));
    const value = { actionProfileId: this.bound.id, memberId: idOfHandle(handle), action };
    await this.session.write(verb, [{ case: "actionProfileMember", value }]);
    return verb === "INSERT" ? created(handle) : DONE;
  }

  async writeGroup(verb: Verb, handle: number): Promise<ControlReply> {
    const value = { actionProfileId: this.bound.id, groupId: idOfHandle(handle) };
    await this.session.write(verb, [{ case: "actionProfileGroup", value }]);
    return verb === "INSERT" ? created(handle) : DONE;
  }

  async setMembership(member: number, handle: number, isIn: boolean): Promise<ControlReply> {
    const { id: actionProfileId, name } = this.bound;
    const key = { actionProfileId, groupId: idOfHandle(handle) };
    const [group] = await this.session.find({ case: "actionProfileGroup", value: key });
    if (group === undefined) throw new Refusal(`'${name}' has no group with handle ${handle}`);
    const memberId = idOfHandle(member);
    const others = group.members.filter((each) => each.memberId !== memberId);
    if (isIn === others.length < group.members.length) {
      throw new Refusal(`member ${member} of '${name}' is ${isIn ? "already" : "not"} in group ${handle}`);
    }
    const members = isIn ? [...others, { memberId, weight: 1 }] : others;
    members.sort((one, other) => one.memberId - other.memberId);
    await this.session.write("MODIFY", [
      { case: "actionProfileGroup", value: { ...key, members, maxSize: group.maxSize } },
    ]);
    return DONE;
  }

  async read(): Promise<ControlReply> {
    const members = (await this.members()).map(({ memberId, action }) => ({
      handle: handleOfId(memberId),
      action: decodeAction(this.table, action ?? unsupported("tell a member without an action"), "entry"),
    }));
    const groups = (await this.groups()).map((group) => ({
      handle: handleOfId(group.groupId),
      members: group.members.map(({ memberId }) => handleOfId(memberId)).sort((one, other) => one - other),
    }));
    return { kind: "profile", members: members.sort(byHandle), groups: groups.sort(byHandle) };
  }

  /** All tables of a profile have the same actions. */
  private get table() {
    return (
      this.bound.tables[0] ?? unsupported(`name the actions of '${this.bound.name}', which no table uses`)
    );
  }
}

export async function applyProfileOperation(
  { session, binding }: Remote,
  operation: ProfileOperation,
): Promise<ControlReply> {
  const profile = new RemoteProfile(session, named(binding.profiles, operation.profile));
  switch (operation.kind) {
    case "createMember": {
      const handle = lowestFreeHandle((await profile.members()).map(({ memberId }) => memberId));
      return profile.writeMember("INSERT", handle, operation.action);
    }
    case "modifyMember":
      return profile.writeMember("MODIFY", operation.member, operation.action);
    case "deleteMember":
      return profile.writeMember("DELETE", operation.member);
    case "createGroup":
      return profile.writeGroup(
        "INSERT",
        lowestFreeHandle((await profile.groups()).map(({ groupId }) => groupId)),
      );
    case "deleteGroup":
      return profile.writeGroup("DELETE", operation.group);
    case "addToGroup":
    case "removeFromGroup":
      return profile.setMembership(operation.member, operation.group, operation.kind === "addToGroup");
    case "readProfile":
      return profile.read();
  }
}
