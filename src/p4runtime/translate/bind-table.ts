// Holds a table of a P4Info against the program's.
import { needsPriority, type MatchKind } from "../../ir/match.js";
import type { Action, Table } from "../../ir/program.js";
import { widthOf } from "../../ir/types.js";
import type * as pb from "../generated/p4info_pb.js";
import { MATCH_TYPES } from "../p4info/tables.js";
import { invalid } from "../status.js";
import type { BoundField, Keyed } from "./matches.js";
import type { ScalarCodec, Scalars } from "./scalars.js";

export interface BoundParam {
  readonly id: number;
  readonly position: number;
  readonly label: string;
  readonly codec: ScalarCodec;
}

export interface BoundAction {
  readonly id: number;
  readonly name: string;
  readonly scope: pb.ActionRef_Scope;
  /** In the program's order. */
  readonly params: readonly BoundParam[];
}

export interface BoundTable extends Keyed {
  readonly id: number;
  readonly info: pb.Table;
  readonly spec: Table;
  readonly actions: ReadonlyMap<number, BoundAction>;
  readonly actionsByName: ReadonlyMap<string, BoundAction>;
}

export function matchKindOf({ match }: pb.MatchField, label: string): MatchKind {
  const kinds = Object.keys(MATCH_TYPES) as MatchKind[];
  const kind = kinds.find((candidate) => MATCH_TYPES[candidate] === match.value);
  return kind ?? invalid(`${label} has a match type that the switch does not know`);
}

/** P4Info lists keys and parameters in the program's order, but a hand-written one need not. */
function inProgramOrder<Info extends { id: number; name: string }>(
  infos: readonly Info[],
  specs: readonly { name: string }[],
  what: string,
): Info[] {
  if (infos.length !== specs.length)
    invalid(`the P4Info lists ${infos.length} ${what}, but the program has ${specs.length}`);
  if (new Set(infos.map(({ id }) => id)).size < infos.length) invalid(`two ${what} have the same id`);
  const unused = [...infos];
  return specs.map(({ name }) => {
    const index = unused.findIndex((info) => info.name === name);
    const [info] = index < 0 ? [] : unused.splice(index, 1);
    return info ?? invalid(`the P4Info lacks '${name}' among the ${what}`);
  });
}

function bindFields(scalars: Scalars, info: pb.Table, spec: Table): BoundField[] {
  const fields = inProgramOrder(info.matchFields, spec.keys, `keys of table '${spec.name}'`);
  return spec.keys.map(({ name, matchKind, value: { type } }, position) => {
    const field = fields[position] as pb.MatchField;
    const label = `key '${name}' of table '${spec.name}'`;
    const kind = matchKindOf(field, label);
    // BMv2 JSON has optional keys as ternary ones.
    if (kind !== matchKind && !(kind === "optional" && matchKind === "ternary")) {
      invalid(`${label} is ${kind} in the P4Info, but ${matchKind} in the program`);
    }
    const width = widthOf(type);
    return { id: field.id, position, label, kind, width, codec: scalars.codec(field, width, label, type) };
  });
}

function bindParams(scalars: Scalars, info: pb.Action, { name, data }: Action): BoundParam[] {
  const params = inProgramOrder(info.params, data, `parameters of action '${name}'`);
  return data.map((spec, position) => {
    const param = params[position] as pb.Action_Param;
    const { type } = spec.variable;
    const label = `parameter '${spec.name}' of action '${name}'`;
    return { id: param.id, position, label, codec: scalars.codec(param, widthOf(type), label, type) };
  });
}

export function bindTable(
  scalars: Scalars,
  info: pb.Table,
  spec: Table,
  actionInfos: ReadonlyMap<number, pb.Action>,
): BoundTable {
  const actions = info.actionRefs.flatMap(({ id, scope }) => {
    const actionInfo = actionInfos.get(id);
    // A hidden action has an id and nothing else.
    if (actionInfo === undefined) return [];
    const name = actionInfo.preamble?.name ?? "";
    const listed = spec.actions.find(({ action }) => action.name === name);
    if (listed === undefined) invalid(`table '${spec.name}' of the program has no action '${name}'`);
    return [{ id, name, scope, params: bindParams(scalars, actionInfo, listed.action) }];
  });
  return {
    id: info.preamble?.id ?? 0,
    name: spec.name,
    info,
    spec,
    fields: bindFields(scalars, info, spec),
    hasPriorities: needsPriority(spec.keys),
    actions: new Map(actions.map((action) => [action.id, action])),
    actionsByName: new Map(actions.map((action) => [action.name, action])),
  };
}
