// Valid entries for whichever program is checked, which the rules then spoil.
import { create } from "@bufbuild/protobuf";
import { TableEntrySchema, type Action, type TableEntry } from "../../p4runtime/generated/entities_pb.js";
import { ActionRef_Scope } from "../../p4runtime/generated/p4info_pb.js";
import { encodeAction } from "../../p4runtime/translate/actions.js";
import type { BoundAction, BoundTable } from "../../p4runtime/translate/bind-table.js";
import type { Binding } from "../../p4runtime/translate/binding.js";
import { encodeMatches, type BoundField } from "../../p4runtime/translate/matches.js";
import { present } from "../../base/invariant.js";
import { matchOfValue } from "../../target/p4runtime/control/value-sets.js";
import { Unsupported } from "../../target/target.js";

/** Each of a sample's keys, or of its arguments, has one of these values. */
export type Bit = 0n | 1n;

/** The keys that take any number. Strings and names of members have no width. */
function plainFieldsOf({ fields, info, spec }: BoundTable): BoundField[] {
  return fields.filter(
    ({ id, position }) =>
      spec.keys[position]?.mask === undefined &&
      info.matchFields.some((field) => field.id === id && field.bitwidth > 0),
  );
}

export class Sample {
  /** The other keys are left out. */
  readonly fields: readonly BoundField[];

  constructor(
    readonly table: BoundTable,
    readonly action: BoundAction,
  ) {
    this.fields = plainFieldsOf(table);
  }

  call(value: Bit = 1n): Action {
    const { name, params } = this.action;
    return present(encodeAction(this.table, { kind: "action", action: name, args: params.map(() => value) }));
  }

  entry(key: Bit = 1n, argument: Bit = 1n): TableEntry {
    const { table } = this;
    return create(TableEntrySchema, {
      tableId: table.id,
      match: encodeMatches(
        { ...table, fields: this.fields },
        table.fields.map((field) => matchOfValue(field, key)),
      ),
      priority: table.hasPriorities ? 10 : 0,
      action: { type: { case: "action", value: this.call(argument) } },
    });
  }

  defaultEntry(argument: Bit = 1n): TableEntry {
    return { ...this.entry(1n, argument), match: [], priority: 0, isDefaultAction: true };
  }
}

function areNumbers(fields: readonly { readonly bitwidth: number }[]): boolean {
  return fields.every(({ bitwidth }) => bitwidth > 0);
}

export function samplesOf({ tables, p4info }: Binding): Sample[] {
  const plainActions = p4info.actions
    .filter(({ params }) => areNumbers(params))
    .map(({ preamble }) => preamble?.id);
  return tables.all
    .filter((table) =>
      table.fields.every((field) => field.kind !== "exact" || plainFieldsOf(table).includes(field)),
    )
    .flatMap((table) =>
      [...table.actions.values()]
        .filter(({ id, scope }) => scope !== ActionRef_Scope.DEFAULT_ONLY && plainActions.includes(id))
        .map((action) => new Sample(table, action)),
    );
}

/** Whether the table is empty, takes plain actions, and has room for two entries. */
export function isWritable({ table: { info, spec }, fields }: Sample): boolean {
  const isEmpty = !spec.entriesAreConst && spec.entries.length === 0;
  return isEmpty && info.implementationId === 0 && fields.length > 0 && info.size !== 1n;
}

export function lacking(what: string): never {
  throw new Unsupported(`the program has no ${what} to try this on`);
}
