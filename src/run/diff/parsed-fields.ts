import type { Pipeline } from "../../arch/architecture.js";
import { readBits, rowWidth } from "../../base/bits.js";
import type { Journey, TraceStep } from "../../engine/trace.js";
import { layOut, type FieldPosition } from "../../packet/layout.js";
import { EmbeddedTarget } from "../../target/embedded/embedded-target.js";
import { ForgetfulRecording } from "../traces/trace-test.js";

export type FindFields = (packet: Uint8Array) => readonly FieldPosition[];

type Extraction = Extract<TraceStep, { kind: "extract" }>;

function firstExtractions(journey: Journey): Extraction[] {
  const end = journey.findIndex((step, index) => step.kind === "stage" && index > 0);
  return journey.slice(0, end === -1 ? undefined : end).filter((step) => step.kind === "extract");
}

/** A parser may skip bytes, so a header lies at the first place from `start` that has its values. */
function locate(header: Extraction, packet: Uint8Array, start: number): FieldPosition[] {
  const layout = layOut([header]);
  const width = rowWidth(header.fields);
  for (let at = start; at + width <= packet.length * 8; at += 8) {
    const isHere = layout.every(
      (field, index) => readBits(packet, at + field.offset, field.width) === header.fields[index]?.value,
    );
    if (isHere) return layout.map((field) => ({ ...field, offset: at + field.offset }));
  }
  return [];
}

/** Finds the fields that a program's parser extracts from a packet that comes in on port 0. */
export function fieldsParsedBy(pipeline: Pipeline): FindFields {
  const device = new EmbeddedTarget().open(pipeline, new ForgetfulRecording(""));
  return (packet) => {
    const fields: FieldPosition[] = [];
    for (const header of firstExtractions(device.trace?.(0, packet).journey ?? [])) {
      const last = fields.at(-1);
      fields.push(...locate(header, packet, last === undefined ? 0 : last.offset + last.width));
    }
    return fields;
  };
}
