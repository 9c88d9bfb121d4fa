// The bundle initialises this module at its first call (scripts/on-demand.js), as it loads the JSON parser.
import { readSource } from "../../base/files.js";
import { JsonPositions, parseJson } from "../../base/json.js";
import type { Resolution } from "../resolution.js";
import type { Word } from "../syntax.js";
import { pathOf } from "../words.js";
import { isBinaryFormat } from "./formats.js";
import { includeRuntimeJson } from "./runtime-json.js";
import { includeWriteRequest } from "./write-request.js";

/** p4c writes `{}` for a program without entries. */
function isWriteRequest(json: unknown): boolean {
  if (typeof json !== "object" || json === null || Array.isArray(json)) return false;
  return "updates" in json || Object.keys(json).length === 0;
}

/** A file in text format has each update at the start of a line, unless someone has laid it out otherwise. */
function linesOfUpdates(text: string): number[] {
  return text.split("\n").flatMap((line, index) => (/^\s*updates\s*:?\s*[{<]/.test(line) ? [index + 1] : []));
}

/** Adds the steps of the P4 tutorials' runtime JSON, or of a P4Runtime entries file. */
export function includeEntries(word: Word, resolution: Resolution): void {
  const path = pathOf(word);
  if (isBinaryFormat(path)) return includeWriteRequest(word, resolution, () => undefined);
  const source = readSource(path, word.span);
  if (!/\.json$/i.test(path)) {
    const lines = linesOfUpdates(source.text);
    return includeWriteRequest(word, resolution, (index, count) => {
      const line = lines.length === count ? lines[index] : undefined;
      return line === undefined ? undefined : { source, line, column: 1, length: 1 };
    });
  }
  const json = parseJson(source);
  const positions = new JsonPositions(source, json);
  if (!isWriteRequest(json)) return includeRuntimeJson(json, positions, resolution);
  includeWriteRequest(word, resolution, (index) => positions.inJson(json, "updates", index));
}
