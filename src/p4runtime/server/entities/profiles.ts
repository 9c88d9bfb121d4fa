import { present } from "../../../base/invariant.js";
import type { ActionProfileGroup, ActionProfileMember } from "../../generated/entities_pb.js";
import { invalid } from "../../status.js";
import type { DeviceContext, EntityHandler } from "./entity-handler.js";
import { Profile } from "./profile.js";

/** Leads members and groups to their action profiles. */
export class Profiles {
  private readonly byId: ReadonlyMap<number, Profile>;

  readonly members: EntityHandler<ActionProfileMember> = {
    write: (verb, member, journal) => this.get(member.actionProfileId).writeMember(verb, member, journal),
    read: ({ actionProfileId, memberId }) =>
      this.select(actionProfileId, memberId).flatMap((profile) => profile.readMembers(memberId)),
  };

  readonly groups: EntityHandler<ActionProfileGroup> = {
    write: (verb, group, journal) => this.get(group.actionProfileId).writeGroup(verb, group, journal),
    read: ({ actionProfileId, groupId }) =>
      this.select(actionProfileId, groupId).flatMap((profile) => profile.readGroups(groupId)),
  };

  constructor(private readonly context: DeviceContext) {
    const { binding, state, ports } = context;
    this.byId = new Map(
      binding.profiles.all.map((bound) => [bound.id, new Profile(bound, state.profile(bound.name), ports)]),
    );
  }

  get(id: number): Profile {
    return present(this.byId.get(this.context.binding.profiles.get(id).id));
  }

  private select(id: number, innerId: number): Profile[] {
    if (id !== 0) return [this.get(id)];
    return innerId === 0
      ? [...this.byId.values()]
      : invalid("a member or a group is read with its action profile's id");
  }
}
