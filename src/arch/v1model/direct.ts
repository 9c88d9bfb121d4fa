import { refuse } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import {
  argument,
  directCellsOf,
  linkClock,
  resultArgument,
  writeResult,
} from "../../engine/codegen/externs.js";
import type { ExternCall, Generator } from "../../engine/codegen/generator.js";
import { isFixedPlace } from "../../engine/codegen/locations.js";
import type { ExternInstance, Table } from "../../ir/program.js";
import { bits } from "../../ir/types.js";
import { walk } from "../../ir/walk.js";
import { instancesOf, ownerOf } from "../settings.js";

// Direct counters and meters act on every lookup of their table, whether or not the action calls them.

export const COLOUR = bits(2);

const MISSED = -1;

/** Holds the colour that a meter gave in its table's latest lookup. */
function linkColour(gen: Generator, meter: ExternInstance): string {
  return `${gen.link(() => Int32Array.of(MISSED), meter)}[0]`;
}

function firstRead(table: Table, meter: ExternInstance): ExternCall | undefined {
  const reads: ExternCall[] = [];
  walk(
    table.actions.map(({ action }) => action),
    {
      expression(call) {
        if (call.kind === "externCall" && call.instance === meter) reads.push(call);
      },
    },
  );
  return reads[0];
}

export function readDirectMeter(gen: Generator, call: ExternCall): undefined {
  const meter = present(call.instance);
  if (ownerOf(gen.schema.program, meter) === undefined) {
    refuse(
      call.span,
      `the direct meter '${meter.name}' belongs to no table`,
      "name it in a table's 'meters' property",
    );
  }
  const colour = linkColour(gen, meter);
  const result = resultArgument(gen, call, "result");
  gen.code.block(`if (${colour} !== ${MISSED})`, () =>
    writeResult(gen, result, { code: colour, type: COLOUR }),
  );
}

export function afterLookup(gen: Generator, table: Table, entry: string): void {
  if (table.properties.has("counters")) {
    gen.code.line(`${directCellsOf(gen, table, entry)}.counter.count(frame.packetLength);`);
  }
  for (const meter of instancesOf(table, "meters", ["direct_meter"])) {
    const cell = gen.code.temporary(`${directCellsOf(gen, table, entry)}.meter`);
    const colour = linkColour(gen, meter);
    gen.code.line(`${colour} = ${cell}.execute(${linkClock(gen)}.now, frame.packetLength);`);
    // In BMv2 a miss gives no colour. Here it does, once a controller has given the default entry rates.
    gen.code.line(`if (${entry} === undefined && ${cell}.setting === undefined) ${colour} = ${MISSED};`);
    const read = firstRead(table, meter);
    if (read !== undefined && isFixedPlace(argument(read, "result"))) readDirectMeter(gen, read);
  }
}
