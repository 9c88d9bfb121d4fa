// The bundle initialises this module at its first call (scripts/on-demand.js), as it loads protobuf.
import { Refusal, refuse } from "../../base/diagnostics.js";
import { locationOf, type Span } from "../../base/source.js";
import { readMessage } from "../../p4runtime/formats.js";
import { WriteRequestSchema, type Update } from "../../p4runtime/generated/service_pb.js";
import { buildP4Info } from "../../p4runtime/p4info/build.js";
import { Binding } from "../../p4runtime/translate/binding.js";
import { decodeUpdate } from "../../p4runtime/translate/updates.js";
import type { Resolution } from "../resolution.js";
import type { Word } from "../syntax.js";
import { pathOf } from "../words.js";

function addSteps(update: Update, binding: Binding, span: Span, { steps }: Resolution): void {
  for (const operation of decodeUpdate(update, binding, locationOf(span))) {
    steps.push({ kind: "control", operation, span });
  }
}

/** Ids are those that p4c gives the program. `placeOf` finds one of `count` updates in the file. */
export function includeWriteRequest(
  word: Word,
  resolution: Resolution,
  placeOf: (index: number, count: number) => Span | undefined,
): void {
  const { schema } = resolution.file;
  const { updates } = readMessage(WriteRequestSchema, pathOf(word), word.span);
  const binding = new Binding(buildP4Info(schema), schema);
  updates.forEach((update, index) => {
    const span = placeOf(index, updates.length) ?? word.span;
    resolution.problems.attempt(() => {
      try {
        addSteps(update, binding, span, resolution);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        refuse(span, `update ${index + 1}: ${error.message}`, error.hint);
      }
    });
  });
}
