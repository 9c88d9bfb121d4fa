import { Refusal } from "../base/diagnostics.js";
import { SharedCalls } from "../base/shared-calls.js";
import { needsPriority } from "../ir/match.js";
import type { Table, TableAction, ValueSet } from "../ir/program.js";
import type {
  CounterSpec,
  Extent,
  HashSpec,
  MeterSpec,
  ProfileSpec,
  RegisterSpec,
  Schema,
} from "../ir/resources.js";
import { widthOf } from "../ir/types.js";
import { parseWholeNumber, valueField, type ValueField } from "./literals.js";
import type { KeyField } from "./matches.js";
import { NameIndex, type NameRule } from "./names.js";
import type { ActionChoice } from "./operations.js";

/** Handles and identifiers have 32 bits. */
export const MAX_HANDLE = 2 ** 32 - 1;

export interface ActionInfo {
  readonly name: string;
  readonly parameters: NameIndex<ValueField>;
  readonly scope: TableAction["scope"];
  readonly choices: SharedCalls<ActionChoice>;
}

function actionInfo({ action, scope }: TableAction): ActionInfo {
  const fields = action.data.map(({ name, variable }) => valueField(name, widthOf(variable.type)));
  return {
    name: action.name,
    parameters: new NameIndex(fields, "parameter", `action '${action.name}'`),
    scope,
    choices: new SharedCalls(),
  };
}

/** A table as the control plane sees it. Its parts are worked out when first asked for. */
export class TableInfo {
  readonly name: string;
  readonly needsPriority: boolean;
  private keyIndex: NameIndex<KeyField> | undefined;
  private actionIndex: NameIndex<ActionInfo> | undefined;

  constructor(
    readonly table: Table,
    readonly profile: ProfileSpec | undefined,
  ) {
    this.name = table.name;
    this.needsPriority = needsPriority(table.keys);
  }

  get keys(): NameIndex<KeyField> {
    this.keyIndex ??= new NameIndex(
      this.table.keys.map(({ name, value, matchKind, mask }) => ({
        ...valueField(name, widthOf(value.type)),
        matchKind,
        mask,
      })),
      "key",
      `table '${this.name}'`,
    );
    return this.keyIndex;
  }

  get actions(): NameIndex<ActionInfo> {
    this.actionIndex ??= new NameIndex(this.table.actions.map(actionInfo), "action", `table '${this.name}'`);
    return this.actionIndex;
  }

  /** The action of that name, if the program lets the table use it in this way. */
  findAction(written: string, use: "entry" | "default", rule?: NameRule): ActionInfo {
    const action = this.actions.find(written, rule);
    if (action.scope !== (use === "entry" ? "defaultOnly" : "tableOnly")) return action;
    const allowed = use === "entry" ? "as its default action" : "in its entries";
    throw new Refusal(`table '${this.name}' allows '${action.name}' only ${allowed}`);
  }

  /** Refuses a table whose entries name members and groups instead of actions. */
  requireDirect(): this {
    if (this.profile === undefined) return this;
    throw new Refusal(
      `table '${this.name}' takes its actions from the action profile '${this.profile.name}'`,
      "use act_prof_create_member and the table_indirect_ commands",
    );
  }

  requireProfile(): ProfileSpec {
    if (this.profile !== undefined) return this.profile;
    throw new Refusal(`table '${this.name}' has no action profile`, "use table_add and its like");
  }

  requireKeys(): this {
    if (this.table.keys.length > 0) return this;
    throw new Refusal(`table '${this.name}' has no key, so it takes no entries`, "set its default action");
  }
}

/** Refuses a profile that cannot have groups. */
export function requireSelector(profile: ProfileSpec): ProfileSpec {
  if (profile.selector !== undefined) return profile;
  throw new Refusal(`action profile '${profile.name}' has no selector, so it has no groups`);
}

/** An index into an array of cells, or for a direct counter or meter, an entry's handle. */
export function parseIndex(text: string, extent: Extent): number {
  if ("table" in extent) return parseWholeNumber(text, "entry handle", MAX_HANDLE);
  return parseWholeNumber(text, "index", extent.size - 1);
}

/** Everything in one program that the control plane can name. All dialects look names up here. */
export class Catalog {
  readonly tables: NameIndex<TableInfo>;
  readonly profiles: NameIndex<ProfileSpec>;
  readonly counters: NameIndex<CounterSpec>;
  readonly meters: NameIndex<MeterSpec>;
  readonly registers: NameIndex<RegisterSpec>;
  readonly hashes: NameIndex<HashSpec>;
  readonly valueSets: NameIndex<ValueSet>;
  private readonly maxPort: number;
  private readonly profileActions = new Map<ProfileSpec, NameIndex<ActionInfo>>();

  constructor({ program, resources }: Schema) {
    const profileOf = new Map(
      resources.profiles.flatMap((profile) => profile.tables.map(({ name }) => [name, profile] as const)),
    );
    const tables = program.tables.map((table) => new TableInfo(table, profileOf.get(table.name)));
    this.tables = new NameIndex(tables, "table");
    this.profiles = new NameIndex(resources.profiles, "action profile");
    this.counters = new NameIndex(resources.counters, "counter");
    this.meters = new NameIndex(resources.meters, "meter");
    this.registers = new NameIndex(resources.registers, "register");
    this.hashes = new NameIndex(resources.hashes, "hash");
    this.valueSets = new NameIndex(program.valueSets, "value set");
    this.maxPort = 2 ** resources.portWidth - 1;
  }

  /** The actions that a profile's members can have: those of the tables that use it. */
  actionsOf(profile: ProfileSpec): NameIndex<ActionInfo> {
    let index = this.profileActions.get(profile);
    if (index === undefined) {
      const actions = profile.tables.flatMap((table) => table.actions.map(actionInfo));
      index = new NameIndex(actions, "action", `action profile '${profile.name}'`);
      this.profileActions.set(profile, index);
    }
    return index;
  }

  parsePort(text: string): number {
    return parseWholeNumber(text, "port", this.maxPort);
  }
}
