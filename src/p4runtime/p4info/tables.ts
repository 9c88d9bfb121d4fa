// P4Info's tables, actions and value sets.
import { create } from "@bufbuild/protobuf";
import { present } from "../../base/invariant.js";
import type { MatchKind } from "../../ir/match.js";
import type { Action, ActionCall, Table, ValueSet } from "../../ir/program.js";
import type { Extent, Resources } from "../../ir/resources.js";
import { isScalar, widthOf } from "../../ir/types.js";
import { encodePadded } from "../bytestrings.js";
import * as pb from "../generated/p4info_pb.js";
import { documented, fieldName, remarks } from "./annotations.js";
import { fieldIds, type Symbols } from "./ids.js";
import type { TypeInfoBuilder } from "./type-info.js";

export interface Context {
  readonly resources: Resources;
  readonly symbols: Symbols;
  readonly types: TypeInfoBuilder;
}

export const MATCH_TYPES: Readonly<Record<MatchKind, pb.MatchField_MatchType>> = {
  exact: pb.MatchField_MatchType.EXACT,
  lpm: pb.MatchField_MatchType.LPM,
  ternary: pb.MatchField_MatchType.TERNARY,
  range: pb.MatchField_MatchType.RANGE,
  optional: pb.MatchField_MatchType.OPTIONAL,
};

const SCOPES = {
  anywhere: pb.ActionRef_Scope.TABLE_AND_DEFAULT,
  tableOnly: pb.ActionRef_Scope.TABLE_ONLY,
  defaultOnly: pb.ActionRef_Scope.DEFAULT_ONLY,
};

const DEFAULT_TABLE_SIZE = 1024;

function matchOf(kind: MatchKind, foreignKind?: string): pb.MatchField["match"] {
  if (foreignKind !== undefined) return { case: "otherMatchType", value: foreignKind };
  return { case: "matchType", value: MATCH_TYPES[kind] };
}

export function describeAction({ symbols, types }: Context, action: Action): pb.Action {
  const ids = fieldIds(action.data);
  const params = action.data.map(({ name, annotations, variable, span }, index) => {
    const { type } = variable;
    const scalar = isScalar(type) ? types.scalar(type, span) : { bitwidth: widthOf(type) };
    // An enum without an underlying type has no width in P4Info.
    const bitwidth = type.kind === "enum" ? 0 : scalar.bitwidth;
    return { id: ids[index], name, ...documented(annotations), ...scalar, bitwidth };
  });
  return create(pb.ActionSchema, { preamble: symbols.preamble("action", action), params });
}

function describeCall({ symbols }: Context, { action, args }: ActionCall): pb.TableActionCall {
  const ids = fieldIds(action.data);
  return create(pb.TableActionCallSchema, {
    actionId: symbols.id("action", action.name),
    arguments: action.data.map(({ variable }, index) => {
      return { paramId: ids[index], value: encodePadded(present(args[index]), widthOf(variable.type)) };
    }),
  });
}

function describeKeys({ types }: Context, { keys }: Table): pb.MatchField[] {
  const ids = fieldIds(keys);
  return keys.map((key, index) =>
    create(pb.MatchFieldSchema, {
      id: ids[index],
      name: key.name,
      ...documented(key.annotations),
      ...types.scalar(key.value.type, key.span),
      match: matchOf(key.matchKind, key.foreignMatchKind),
    }),
  );
}

export function describeTable(context: Context, table: Table): pb.Table {
  const { resources, symbols } = context;
  const isAttached = ({ extent }: { extent: Extent }) => "table" in extent && extent.table === table;
  const profile = resources.profiles.find(({ tables }) => tables.includes(table));
  const initialDefaultAction = table.defaultAction && describeCall(context, table.defaultAction);
  return create(pb.TableSchema, {
    preamble: symbols.preamble("table", table),
    matchFields: describeKeys(context, table),
    actionRefs: table.actions.map(({ action, scope, annotations }) => {
      const described = remarks(annotations);
      if (scope === "defaultOnly" && annotations.length === 0) described.annotations.push("@defaultonly");
      return { id: symbols.id("action", action.name), scope: SCOPES[scope], ...described };
    }),
    constDefaultActionId: table.defaultIsConst ? initialDefaultAction?.actionId : undefined,
    initialDefaultAction,
    implementationId: profile && symbols.id("profile", profile.name),
    directResourceIds: [
      ...resources.counters.filter(isAttached).map(({ name }) => symbols.id("directCounter", name)),
      ...resources.meters.filter(isAttached).map(({ name }) => symbols.id("directMeter", name)),
    ],
    size: BigInt(table.size || DEFAULT_TABLE_SIZE),
    idleTimeoutBehavior: resources.tableOptions?.get(table)?.hasTimeouts
      ? pb.Table_IdleTimeoutBehavior.NOTIFY_CONTROL
      : pb.Table_IdleTimeoutBehavior.NO_TIMEOUT,
    isConstTable: table.entriesAreConst,
    hasInitialEntries: table.entries.length > 0,
  });
}

export function describeValueSet({ symbols }: Context, valueSet: ValueSet): pb.ValueSet {
  const { element, fields, size } = valueSet;
  const declared =
    element?.kind === "struct" && element.fields.length === fields.length ? element.fields : [];
  const ids = fieldIds(fields.map((_, index) => declared[index] ?? { annotations: [] }));
  const match = fields.map((field, index) => {
    const own = declared[index];
    const name = fields.length === 1 ? "" : field.name;
    return {
      id: present(ids[index]),
      name: own ? fieldName(own) : name,
      ...documented(own?.annotations ?? [], ["match"]),
      bitwidth: field.width,
      match: matchOf(field.matchKind),
    };
  });
  return create(pb.ValueSetSchema, { preamble: symbols.preamble("valueSet", valueSet), match, size });
}
