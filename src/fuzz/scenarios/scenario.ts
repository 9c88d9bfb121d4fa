import { present } from "../../base/invariant.js";
import type {
  ActionChoice,
  ControlOperation,
  EntryEffect,
  EntryKey,
  MeterRate,
} from "../../control/operations.js";
import type { Schema } from "../../ir/resources.js";

// Scenarios are plain data, and are never changed: an edit makes a new one that shares the rest.

export interface Entry extends EntryKey {
  readonly kind: "entry";
  readonly table: string;
  readonly action: ActionChoice;
  /** In a table with an action selector: the other members of the entry's group. */
  readonly alternatives?: readonly ActionChoice[];
}

/** Something that the control plane has set. None refers to another by handle, so any can be left out. */
export type Setting =
  | Entry
  | Readonly<
      | { kind: "default"; table: string; action: ActionChoice }
      | { kind: "group"; id: number; rid: number; ports: readonly number[] }
      /** With a replica id, the session goes by a multicast group of its own. */
      | { kind: "session"; id: number; port: number; rid?: number }
      | { kind: "valueSet"; name: string; value: bigint }
      | { kind: "meter"; name: string; rates: readonly MeterRate[] }
    >;

export interface Packet {
  readonly kind: "packet";
  readonly port: number;
  readonly bytes: Uint8Array;
}

export type ScenarioStep = Packet | { readonly kind: "pause"; readonly microseconds: number };

/** The settings are made on a fresh switch, and then the steps are taken. */
export interface Scenario {
  readonly settings: readonly Setting[];
  readonly steps: readonly ScenarioStep[];
}

/** A session's own group has this number plus that of the session. Few packets ask for a group so high. */
export const FIRST_SESSION_GROUP = 2 ** 15;
export const MOST_STEPS = 300;
const MOST_SETTINGS = 200;
export const MOST_PACKET_BYTES = 9216;

/** Whether it takes too long to be run as often as others. */
export function isLong({ steps }: Scenario): boolean {
  return steps.length > 8;
}

export function withStep({ settings, steps }: Scenario, index: number, step: ScenarioStep): Scenario {
  return { settings, steps: steps.with(index, step) };
}

export function withSetting({ settings, steps }: Scenario, index: number, setting: Setting): Scenario {
  return { settings: settings.with(index, setting), steps };
}

function sameMatch(first: Entry, second: Entry): boolean {
  return first.match.every((field, index) => {
    const other = present(second.match[index]);
    if (field.kind === "range")
      return other.kind === "range" && field.low === other.low && field.high === other.high;
    if (other.kind === "range" || field.value !== other.value) return false;
    if (field.kind === "lpm") return other.kind === "lpm" && field.prefixLength === other.prefixLength;
    return field.kind === "exact" || (other.kind === "ternary" && field.mask === other.mask);
  });
}

/** The multicast group that a setting makes. */
function groupOf(setting: Setting): number | undefined {
  if (setting.kind === "session" && setting.rid !== undefined) return FIRST_SESSION_GROUP + setting.id;
  return setting.kind === "group" ? setting.id : undefined;
}

/** Whether a switch can hold only one of the two. Priorities are kept apart too, as P4 leaves a tie open. */
function clash(first: Setting, second: Setting): boolean {
  switch (first.kind) {
    case "entry":
      if (second.kind !== "entry" || first.table !== second.table) return false;
      return first.priority === second.priority && (first.priority !== 0 || sameMatch(first, second));
    case "default":
      return second.kind === "default" && first.table === second.table;
    case "group":
    case "session":
      if (second.kind === first.kind) return first.id === second.id;
      return groupOf(first) !== undefined && groupOf(first) === groupOf(second);
    case "valueSet":
      return second.kind === "valueSet" && first.name === second.name && first.value === second.value;
    case "meter":
      return second.kind === "meter" && first.name === second.name;
  }
}

/** Adds a setting, in place of any that it clashes with. */
export function including({ settings, steps }: Scenario, setting: Setting): Scenario {
  const others = settings.filter((other) => !clash(setting, other));
  return { settings: [...others.slice(1 - MOST_SETTINGS), setting], steps };
}

/** Gives the operations that make the settings on a switch that has no members, groups or nodes yet. */
export function operationsOf(settings: readonly Setting[], { resources }: Schema): ControlOperation[] {
  const operations: ControlOperation[] = [];
  const handles = new Map<string, number>();

  function create(pool: string, operation: ControlOperation): number {
    const handle = handles.get(pool) ?? 0;
    handles.set(pool, handle + 1);
    operations.push(operation);
    return handle;
  }

  function effectOf(
    table: string,
    action: ActionChoice,
    alternatives?: readonly ActionChoice[],
  ): EntryEffect {
    const profile = resources.profiles.find(({ tables }) => tables.some(({ name }) => name === table))?.name;
    if (profile === undefined) return action;
    const createMember = (choice: ActionChoice) =>
      create(`member ${profile}`, { kind: "createMember", profile, action: choice });
    if (alternatives === undefined) return { kind: "member", handle: createMember(action) };
    const group = create(`group ${profile}`, { kind: "createGroup", profile });
    for (const choice of [action, ...alternatives]) {
      const member = createMember(choice);
      operations.push({ kind: "addToGroup", profile, member, group });
    }
    return { kind: "group", handle: group };
  }

  function fillGroup(group: number, rid: number, ports: readonly number[]): ControlOperation {
    operations.push({ kind: "createMulticastGroup", group });
    const node = create("node", { kind: "createMulticastNode", rid, ports, lags: [] });
    return { kind: "associateNode", group, node };
  }

  function operationOf(setting: Setting): ControlOperation {
    switch (setting.kind) {
      case "entry": {
        const { table, match, priority, action, alternatives } = setting;
        return {
          kind: "insertEntry",
          table,
          key: { match, priority },
          effect: effectOf(table, action, alternatives),
        };
      }
      case "default":
        return { kind: "setDefault", table: setting.table, effect: effectOf(setting.table, setting.action) };
      case "group":
        return fillGroup(setting.id, setting.rid, setting.ports);
      case "session": {
        const { id, port, rid } = setting;
        if (rid === undefined) return { kind: "setCloneSession", id, session: { port } };
        const group = FIRST_SESSION_GROUP + id;
        const association = fillGroup(group, rid, [port]);
        operations.push(association);
        return { kind: "setCloneSession", id, session: { group } };
      }
      case "valueSet":
        return { kind: "addToValueSet", name: setting.name, value: setting.value };
      case "meter":
        return { kind: "setMeter", name: setting.name, rates: setting.rates };
    }
  }

  for (const setting of settings) {
    const last = operationOf(setting);
    operations.push(last);
  }
  return operations;
}
