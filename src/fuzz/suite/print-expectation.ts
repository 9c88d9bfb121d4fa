// Expectations with wildcards.
import { allOnes, readBits, toHex } from "../../base/bits.js";
import { describeValue } from "../../control/describe.js";
import { describePacket, printParts } from "../../packet/describe.js";
import type { Layer } from "../../packet/parts.js";
import { printDigits } from "../../script/hex-data.js";
import type { PacketNames } from "../../script/print-packet.js";
import type { LooseOutput } from "./outlook.js";

/** With a `*` for each digit that has a free bit. */
function digitsOf({ bytes, free }: LooseOutput): string {
  const loose = toHex(free);
  return toHex(bytes).replace(/./g, (digit, at: number) => (loose[at] === "0" ? digit : "*"));
}

export function printHexExpectation(output: LooseOutput): string {
  return ["expect", output.port, ...printDigits(digitsOf(output)), "$"].join(" ");
}

/** Gives nothing if a field of variable width has a free bit, which no value of it can say. */
function printLayer(layer: Layer, free: Uint8Array, start: number) {
  const freeBits = new Map<string, bigint>();
  let end = start;
  for (const { name, variable, width: most } of layer.format.fields) {
    const width = variable ? (layer.values.get(name)?.width ?? 0) : most;
    freeBits.set(name, readBits(free, end, width));
    if (variable && freeBits.get(name) !== 0n) return undefined;
    end += width;
  }
  const text = printParts([layer], (value, field) => {
    const mask = allOnes(field.width) ^ (freeBits.get(field.name) ?? 0n);
    if (mask === allOnes(field.width)) return describeValue(value, field);
    return mask === 0n ? "*" : `0x${(value & mask).toString(16)}&&&0x${mask.toString(16)}`;
  });
  return { text, end };
}

/** By field as far as the headers are known, and exact to the bit there. */
export function printExpectation(output: LooseOutput, names: PacketNames): string {
  const layers: string[] = [];
  let offset = 0;
  for (const part of describePacket(output.bytes, { ...names, naming: "all" })) {
    if (part.kind !== "layer") break;
    const layer = printLayer(part, output.free, offset);
    if (layer === undefined) return printHexExpectation(output);
    layers.push(layer.text);
    offset = layer.end;
  }
  return ["expect", output.port, ...layers, ...printDigits(digitsOf(output).slice(offset / 4)), "$"].join(
    " ",
  );
}
