import { present } from "../../base/invariant.js";
import { widthOf } from "../../ir/types.js";
import { leavesOf } from "../layout.js";
import type { Machine } from "../runtime/machine.js";
import type { CellArray } from "../runtime/probe.js";
import type { HeaderPlace, Witness } from "../runtime/witness.js";
import type { Generator } from "./generator.js";
import { slotOf, type Place } from "./places.js";

// The code that tells a `Witness` what a packet does. Each function writes nothing when `witness` is off.

function witnessOf({ listener, state }: Machine): Witness {
  const witness = present(listener.witness);
  witness.state = state;
  return witness;
}

export function witnessBlock(gen: Generator): void {
  if (gen.options.witness) gen.code.line(`${gen.link(witnessOf)}.beginBlock();`);
}

export function witnessCell(gen: Generator, array: CellArray, index: string): void {
  if (gen.options.witness) gen.code.line(`${gen.link(witnessOf)}.noteCell(${gen.share(array)}, ${index});`);
}

/** An extracted header starts at the cursor, and an emitted one ends the output. */
export function witnessHeader(gen: Generator, kind: "extract" | "emit", header: Place): void {
  const { type } = header;
  if (!gen.options.witness || type.kind !== "header") return;
  const { layout } = gen;
  const fixedBytes = widthOf(type) / 8;
  const varbit = leavesOf(type).find((leaf) => leaf.type.kind === "varbit");
  const places = new Map<number, HeaderPlace>();

  const placeAt = (slot: number): HeaderPlace => {
    const names = layout.pathTo(slot, "header").filter((name) => !name.startsWith("["));
    const place = { path: names.join("."), type };
    places.set(slot, place);
    return place;
  };

  const note = gen.link((machine) => {
    const { frame, memory } = machine;
    const witness = witnessOf(machine);
    return (slot: number) => {
      const size = fixedBytes + (varbit === undefined ? 0 : memory.word(slot + varbit.offset) / 8);
      const start = kind === "extract" ? frame.cursor : frame.outputLength - size;
      witness.noteHeader(kind, { place: places.get(slot) ?? placeAt(slot), start, end: start + size });
    };
  });
  gen.code.line(`${note}(${slotOf(header)});`);
}
