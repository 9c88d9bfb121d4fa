import { Refusal } from "../../base/diagnostics.js";
import { MAX_RID, type CloneSession } from "../../ir/replication.js";
import type { Catalog } from "../catalog.js";
import type { StoredMulticastGroup } from "../operations.js";
import type { Arguments } from "./arguments.js";
import type { Command, Commands } from "./command.js";
import { linesOr, query, showList } from "./show.js";

const MAX_LAG = 255;

/** Numbers up to the end of the command or a bar, none of them twice. */
function readSet(args: Arguments, what: string, read: () => number): number[] {
  const found = new Set<number>();
  while (!args.atEnd && !args.nextIncludes("|")) {
    const value = read();
    if (found.has(value)) throw new Refusal(`${what} ${value} is listed twice`);
    found.add(value);
  }
  return [...found];
}

function readPorts(args: Arguments, catalog: Catalog): number[] {
  return readSet(args, "port", () => catalog.parsePort(args.next("port")));
}

function readLags(args: Arguments): number[] {
  return args.accept("|") ? readSet(args, "LAG", () => args.number("LAG", MAX_LAG)) : [];
}

function onGroup(kind: "createMulticastGroup" | "destroyMulticastGroup"): Command {
  return { usage: "GROUP", translate: (args) => ({ kind, group: args.number("multicast group") }) };
}

function onGroupAndNode(kind: "associateNode" | "dissociateNode"): Command {
  return {
    usage: "GROUP NODE",
    translate: (args) => ({ kind, group: args.number("multicast group"), node: args.number("node handle") }),
  };
}

function showMulticastGroup({ group, nodes }: StoredMulticastGroup): string[] {
  const lines = nodes.map(
    ({ handle, rid, ports, lags }) =>
      `  node ${handle}: rid ${rid}; ports ${showList(ports)}; LAGs ${showList(lags)}`,
  );
  return [`group ${group}`, ...lines];
}

function showSession({ port, group, replicas = [] }: CloneSession): string {
  const targets = replicas.map((replica) => `port ${replica.port} with rid ${replica.rid}`);
  if (port !== undefined) targets.push(`port ${port}`);
  if (group !== undefined) targets.push(`multicast group ${group}`);
  return showList(targets);
}

export const REPLICATION_COMMANDS: Commands = {
  mc_mgrp_create: onGroup("createMulticastGroup"),
  mc_mgrp_destroy: onGroup("destroyMulticastGroup"),
  mc_node_associate: onGroupAndNode("associateNode"),
  mc_node_dissociate: onGroupAndNode("dissociateNode"),
  mc_node_create: {
    usage: "RID PORT... [| LAG...]",
    translate: (args, { catalog }) => ({
      kind: "createMulticastNode",
      rid: args.number("replication id", MAX_RID),
      ports: readPorts(args, catalog),
      lags: readLags(args),
    }),
  },
  mc_node_update: {
    usage: "NODE PORT... [| LAG...]",
    translate: (args, { catalog }) => ({
      kind: "updateMulticastNode",
      node: args.number("node handle"),
      ports: readPorts(args, catalog),
      lags: readLags(args),
    }),
  },
  mc_node_destroy: {
    usage: "NODE",
    translate: (args) => ({ kind: "destroyMulticastNode", node: args.number("node handle") }),
  },
  mc_set_lag_membership: {
    usage: "LAG PORT...",
    translate: (args, { catalog }) => ({
      kind: "setLag",
      lag: args.number("LAG", MAX_LAG),
      ports: readPorts(args, catalog),
    }),
  },
  mc_dump: {
    usage: "",
    translate: () =>
      query({ kind: "readMulticast" }, "multicast", ({ groups }) =>
        linesOr(groups.flatMap(showMulticastGroup), "no multicast groups"),
      ),
  },

  mirroring_add: {
    usage: "SESSION PORT",
    translate: (args, { catalog }) => ({
      kind: "setCloneSession",
      id: args.number("session"),
      session: { port: catalog.parsePort(args.next("port")) },
    }),
  },
  mirroring_add_mc: {
    usage: "SESSION GROUP",
    translate: (args) => ({
      kind: "setCloneSession",
      id: args.number("session"),
      session: { group: args.number("multicast group") },
    }),
  },
  mirroring_delete: {
    usage: "SESSION",
    translate: (args) => ({ kind: "deleteCloneSession", id: args.number("session") }),
  },
  mirroring_get: {
    usage: "SESSION",
    translate(args) {
      const id = args.number("session");
      return query(
        { kind: "readCloneSession", id },
        "cloneSession",
        ({ session }) => `session ${id}: ${showSession(session)}`,
      );
    },
  },
};
