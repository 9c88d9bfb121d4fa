import type { ControlOperation, ControlReply } from "../../control/operations.js";
import type { ActionProfile } from "../../engine/tables/action-profile.js";
import { created, DONE } from "./replies.js";

type ProfileOperation = Extract<ControlOperation, { profile: string }>;

export function applyProfileOperation(profile: ActionProfile, operation: ProfileOperation): ControlReply {
  switch (operation.kind) {
    case "createMember":
      return created(profile.createMember(operation.action));
    case "modifyMember":
      profile.modifyMember(operation.member, operation.action);
      return DONE;
    case "deleteMember":
      profile.deleteMember(operation.member);
      return DONE;
    case "createGroup":
      return created(profile.createGroup());
    case "deleteGroup":
      profile.deleteGroup(operation.group);
      return DONE;
    case "addToGroup":
      profile.addToGroup(operation.member, operation.group);
      return DONE;
    case "removeFromGroup":
      profile.removeFromGroup(operation.member, operation.group);
      return DONE;
    case "readProfile":
      return readProfile(profile);
  }
}

function readProfile(profile: ActionProfile): ControlReply {
  return {
    kind: "profile",
    members: profile.allMembers().map(({ handle, action }) => ({ handle, action })),
    groups: profile.allGroups().map(({ handle, members }) => ({
      handle,
      members: members.map((member) => member.handle),
    })),
  };
}
