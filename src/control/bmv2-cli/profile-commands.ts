import { Refusal } from "../../base/diagnostics.js";
import type { ProfileSpec } from "../../ir/resources.js";
import { requireSelector, type Catalog } from "../catalog.js";
import type { ActionChoice } from "../operations.js";
import type { Arguments } from "./arguments.js";
import type { Command, Commands, Translation } from "./command.js";
import { readActionChoice } from "./entry-arguments.js";
import { linesOr, query, showEffect, showGroup } from "./show.js";
import { readTable } from "./table-commands.js";

/** A command as it goes on after its first argument, which names the profile or a table that uses it. */
interface ProfileCommand {
  readonly usage: string;
  readonly translate: (args: Arguments, profile: ProfileSpec, catalog: Catalog) => Translation;
}

function showMember(
  member: { handle: number; action: ActionChoice },
  profile: ProfileSpec,
  catalog: Catalog,
): string {
  return `member ${member.handle}: ${showEffect(member.action, catalog.actionsOf(profile))}`;
}

function withHandle<Item extends { handle: number }>(
  items: readonly Item[],
  handle: number,
  kind: string,
): Item {
  const item = items.find((candidate) => candidate.handle === handle);
  if (item === undefined) throw new Refusal(`the action profile has no ${kind} with handle ${handle}`);
  return item;
}

function changeGroup(kind: "addToGroup" | "removeFromGroup"): ProfileCommand {
  return {
    usage: "MEMBER GROUP",
    translate: (args, profile) => ({
      kind,
      profile: requireSelector(profile).name,
      member: args.number("member handle"),
      group: args.number("group handle"),
    }),
  };
}

const CHANGES: Readonly<Record<string, ProfileCommand>> = {
  create_member: {
    usage: "ACTION ARGUMENT...",
    translate(args, profile, catalog) {
      const action = catalog.actionsOf(profile).find(args.next("action"));
      return { kind: "createMember", profile: profile.name, action: readActionChoice(args, action) };
    },
  },
  modify_member: {
    usage: "ACTION MEMBER ARGUMENT...",
    translate(args, profile, catalog) {
      const action = catalog.actionsOf(profile).find(args.next("action"));
      const member = args.number("member handle");
      args.accept("=>");
      return { kind: "modifyMember", profile: profile.name, member, action: readActionChoice(args, action) };
    },
  },
  delete_member: {
    usage: "MEMBER",
    translate: (args, { name }) => ({
      kind: "deleteMember",
      profile: name,
      member: args.number("member handle"),
    }),
  },
  create_group: {
    usage: "",
    translate: (_, profile) => ({ kind: "createGroup", profile: requireSelector(profile).name }),
  },
  delete_group: {
    usage: "GROUP",
    translate: (args, profile) => ({
      kind: "deleteGroup",
      profile: requireSelector(profile).name,
      group: args.number("group handle"),
    }),
  },
  add_member_to_group: changeGroup("addToGroup"),
  remove_member_from_group: changeGroup("removeFromGroup"),
};

const DUMP_MEMBER: ProfileCommand = {
  usage: "MEMBER",
  translate(args, profile, catalog) {
    const handle = args.number("member handle");
    return query({ kind: "readProfile", profile: profile.name }, "profile", ({ members }) =>
      showMember(withHandle(members, handle, "member"), profile, catalog),
    );
  },
};

const DUMP_GROUP: ProfileCommand = {
  usage: "GROUP",
  translate(args, profile) {
    const { name } = requireSelector(profile);
    const handle = args.number("group handle");
    return query({ kind: "readProfile", profile: name }, "profile", ({ groups }) =>
      showGroup(withHandle(groups, handle, "group")),
    );
  },
};

const DUMP: ProfileCommand = {
  usage: "",
  translate: (_, profile, catalog) =>
    query({ kind: "readProfile", profile: profile.name }, "profile", ({ members, groups }) => {
      const lines = members.map((member) => showMember(member, profile, catalog));
      return linesOr([...lines, ...groups.map(showGroup)], "no members");
    }),
};

function byProfile({ usage, translate }: ProfileCommand): Command {
  return {
    usage: `PROFILE ${usage}`,
    translate: (args, { catalog }) =>
      translate(args, catalog.profiles.find(args.next("action profile")), catalog),
  };
}

function byTable({ usage, translate }: ProfileCommand): Command {
  return {
    usage: `TABLE ${usage}`,
    translate: (args, context) => translate(args, readTable(args, context).requireProfile(), context.catalog),
  };
}

export const PROFILE_COMMANDS: Commands = {
  ...Object.fromEntries(
    Object.entries(CHANGES).flatMap(([name, command]) => [
      [`act_prof_${name}`, byProfile(command)],
      [`table_indirect_${name}`, byTable(command)],
    ]),
  ),
  act_prof_dump: byProfile(DUMP),
  act_prof_dump_member: byProfile(DUMP_MEMBER),
  act_prof_dump_group: byProfile(DUMP_GROUP),
  table_dump_member: byTable(DUMP_MEMBER),
  table_dump_group: byTable(DUMP_GROUP),
};
