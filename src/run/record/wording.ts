import { readBits, toHex } from "../../base/bits.js";
import { Refusal } from "../../base/diagnostics.js";
import { describeValue } from "../../control/describe.js";
import type { Journey } from "../../engine/trace.js";
import { assemble } from "../../packet/build.js";
import { rightChecksums } from "../../packet/derive.js";
import { printParts } from "../../packet/describe.js";
import { dissect } from "../../packet/dissect.js";
import type { HeaderFormats } from "../../packet/formats.js";
import type { HeaderShape } from "../../packet/layout.js";
import type { Layer, Part } from "../../packet/parts.js";
import { positionsIn, slotIn } from "../../packet/placed.js";
import { expectSame } from "../../packet/same.js";
import { printExpectLine } from "../../script/print-packet.js";
import { wayTo } from "../explain/journey.js";

export interface Output {
  readonly port: number;
  /** What a test calls that port. */
  readonly place: string;
  readonly bytes: Uint8Array;
  /** Of the packet that caused it. */
  readonly journey: Journey;
}

/** The last headers that were emitted in a row. */
function headersOf({ port, bytes, journey }: Output): HeaderShape[] {
  const way = wayTo(journey, port, bytes) ?? [];
  const emitted = way.slice(0, way.findLastIndex(({ kind }) => kind === "emit") + 1);
  const start = emitted.findLastIndex(({ kind }) => kind === "fork" || kind === "state") + 1;
  return emitted.slice(start).filter((step) => step.kind === "emit");
}

/** What changed, by header. `same` mends checksums, so with `brief`, those that are right go unsaid. */
function changesOf(input: readonly Part[], output: Uint8Array, brief: boolean): Layer[] {
  const { packet, headers: written } = assemble(input);
  const headers = dissect(packet, written);
  const mended = brief ? rightChecksums(headers, output) : [];
  const unsaid = mended.map(({ header, field }) => slotIn(header, field).offset);
  const layers = headers.map((header): Layer => {
    const changed = positionsIn(header).flatMap(({ name, offset, width }) => {
      const value = readBits(output, offset, width);
      const isSaid = value !== readBits(packet, offset, width) && !unsaid.includes(offset);
      return isSaid ? [[name, { value, width }] as const] : [];
    });
    return { kind: "layer", format: header.format, values: new Map(changed) };
  });
  // To change the second header of a kind, the first has to be named too.
  return layers.filter(({ format }, index) =>
    layers.slice(index).some((later) => later.format.name === format.name && later.values.size > 0),
  );
}

/** The words after `same` that make exactly `output` of `input`, if there are any. */
function wordsAfterSame(
  input: readonly Part[],
  output: Uint8Array,
  formats: HeaderFormats,
): string | undefined {
  for (const brief of [true, false]) {
    const changes = changesOf(input, output, brief);
    // The program may use a common protocol's name for a header of its own.
    if (changes.some(({ format }) => formats.tryFind(format.name)?.typeName !== format.typeName))
      return undefined;
    try {
      if (expectSame(input, changes).digits === toHex(output)) return printParts(changes, describeValue);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
  }
  return undefined;
}

/** An `expect` line for exactly this output. `above` is the packet that `same` would mean there, if it caused it. */
export function expectLine(
  output: Output,
  formats: HeaderFormats,
  above?: { readonly bytes: Uint8Array; readonly parts?: readonly Part[] },
): string {
  const { place, bytes } = output;
  const headers = headersOf(output);
  if (above?.bytes.length === bytes.length) {
    if (Buffer.compare(above.bytes, bytes) === 0) return `expect ${place} same`;
    // Hex is taken for common protocols only if the program takes it so.
    const isFrame = formats.tryFind(headers[0]?.header ?? "")?.protocol === "Ethernet";
    const input =
      above.parts ?? (isFrame ? [{ kind: "data", digits: toHex(above.bytes) } as const] : undefined);
    const words = input && wordsAfterSame(input, bytes, formats);
    if (words !== undefined) return `expect ${place} same ${words}`;
  }
  return printExpectLine(place, bytes, { formats, headers });
}
