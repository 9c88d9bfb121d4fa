import type { ControlOperation, ControlReply } from "../../control/operations.js";
import { done, handleFrom, named, type Remote } from "./remote.js";
import { i32, type Encoded } from "./thrift-codec.js";
import { decodeAction, encodeAction } from "./values.js";

type ProfileOperation = Extract<ControlOperation, { profile: string }>;

export async function applyProfileOperation(
  remote: Remote,
  operation: ProfileOperation,
): Promise<ControlReply> {
  const { name, tables, selector } = named(remote.resources.profiles, operation.profile);
  const call = (method: string, ...args: Encoded[]) =>
    remote.control.on(name, `bm_mt_act_prof_${method}`, ...args);

  switch (operation.kind) {
    case "createMember":
      return handleFrom(call("add_member", ...encodeAction(tables, operation.action)));
    case "modifyMember":
      return done(call("modify_member", i32(operation.member), ...encodeAction(tables, operation.action)));
    case "deleteMember":
      return done(call("delete_member", i32(operation.member)));
    case "createGroup":
      return handleFrom(call("create_group"));
    case "deleteGroup":
      return done(call("delete_group", i32(operation.group)));
    case "addToGroup":
      return done(call("add_member_to_group", i32(operation.member), i32(operation.group)));
    case "removeFromGroup":
      return done(call("remove_member_from_group", i32(operation.member), i32(operation.group)));
    case "readProfile": {
      const members = (await call("get_members")).field(0).items;
      const groups = selector === undefined ? [] : (await call("get_groups")).field(0).items;
      return {
        kind: "profile",
        members: members.map((member) => ({
          handle: member.field(1).unsigned,
          action: decodeAction(member),
        })),
        groups: groups.map((group) => ({
          handle: group.field(1).unsigned,
          members: group.field(2).items.map((member) => member.unsigned),
        })),
      };
    }
  }
}
