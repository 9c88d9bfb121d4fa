import { refuse } from "../../base/diagnostics.js";
import type { Span } from "../../base/source.js";
import { directCellsOf } from "../../engine/codegen/externs.js";
import type { Generator } from "../../engine/codegen/generator.js";
import type { Expression } from "../../ir/expressions.js";
import type { ExternInstance, Procedure, Program, Table } from "../../ir/program.js";
import { walk } from "../../ir/walk.js";
import { ownerOf } from "../settings.js";
import { attachedTo } from "./table-properties.js";

/** Holds the meter of the entry that the table's latest lookup gave, which may be the default one. */
export function linkHitMeter(gen: Generator, meter: ExternInstance): string {
  return `${gen.link(() => ({ cell: undefined }), meter)}.cell`;
}

export function afterLookup(gen: Generator, table: Table, entry: string): void {
  if (attachedTo(table, "psa_direct_counter").length > 0) {
    gen.code.line(`${directCellsOf(gen, table, entry)}.counter.count(frame.packetLength);`);
  }
  for (const meter of attachedTo(table, "psa_direct_meter")) {
    gen.code.line(`${linkHitMeter(gen, meter)} = ${directCellsOf(gen, table, entry)}.meter;`);
  }
}

function callsIn(procedures: Iterable<Procedure>): Expression[] {
  const calls: Expression[] = [];
  walk(procedures, {
    expression(expression) {
      if (expression.kind === "call" || expression.kind === "externCall") calls.push(expression);
    },
  });
  return calls;
}

function actionsOf(table: Table | undefined): Procedure[] {
  return table?.actions.map(({ action }) => action) ?? [];
}

/** Where a direct counter or meter is used without an entry of its own table at hand. */
function strayUse(program: Program, instance: ExternInstance): Span | undefined {
  const isUse = (call: Expression): boolean => {
    if (call.kind === "externCall") return call.instance === instance;
    return call.kind === "call" && call.callee.kind === "action" && callsIn([call.callee]).some(isUse);
  };
  const owner = ownerOf(program, instance);
  const allowed = new Set(callsIn(actionsOf(owner)));
  const outside = callsIn(program.blocks.values()).filter((call) => !allowed.has(call));
  const inOtherTables = callsIn(program.tables.filter((table) => table !== owner).flatMap(actionsOf));
  return [...outside, ...inOtherTables].find(isUse)?.span;
}

export function checkDirectUse(program: Program): void {
  for (const instance of program.externs) {
    if (instance.typeName !== "DirectCounter" && instance.typeName !== "DirectMeter") continue;
    const span = strayUse(program, instance);
    if (span === undefined) continue;
    const property = instance.typeName === "DirectCounter" ? "psa_direct_counter" : "psa_direct_meter";
    refuse(
      span,
      `'${instance.name}' can be used only by the actions of the table that has it as '${property}'`,
    );
  }
}
