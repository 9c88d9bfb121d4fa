import { statSync } from "node:fs";
import path from "node:path";
import { InputError } from "../base/diagnostics.js";
import { readSource, resolveFrom } from "../base/files.js";

/** What a glance at a test tells, without parsing it. It guides the order of work, and decides no result. */
export interface Survey {
  /** Absolute paths. */
  readonly includes: readonly string[];
  readonly program?: string;
  /** The size of the test, with what it includes, sends and expects. */
  readonly bytes: number;
}

const PATH = String.raw`(?:"([^"\n]*)"|([^\s#"]+))`;
const NAMING_LINE = new RegExp(String.raw`^[^\S\n]*(include|program)[^\S\n]+${PATH}`, "gim");
const CAPTURE_LINE = new RegExp(String.raw`^[^\S\n]*(?:packet|expect)[^\S\n]+\S+[^\S\n]+${PATH}`, "gim");
/** A larger file is left for its own worker to read, since reading it may be what goes wrong. */
const MOST_BYTES_READ = 1 << 24;

export function sizeOf(file: string): number {
  try {
    return statSync(file).size;
  } catch {
    return 0;
  }
}

function textOf(file: string): string {
  try {
    return readSource(file).text;
  } catch (error) {
    // Running the test will say what is wrong.
    if (error instanceof InputError) return "";
    throw error;
  }
}

function sizeOfCaptures(file: string, text: string): number {
  if (!/\.p?cap/i.test(text)) return 0;
  const names = Array.from(text.matchAll(CAPTURE_LINE), ([, quoted, bare]) => quoted ?? bare ?? "");
  const captures = new Set(names.filter((name) => /\.p?cap/i.test(name)));
  return [...captures].reduce((sum, name) => sum + sizeOf(resolveFrom(file, name)), 0);
}

export function surveyTest(test: string): Survey {
  const files = new Set([path.resolve(test)]);
  let program: string | undefined;
  let bytes = 0;
  // A set's iterator also visits what is added on the way.
  for (const file of files) {
    const size = sizeOf(file);
    const text = size > 0 && size <= MOST_BYTES_READ ? textOf(file) : "";
    bytes += size + sizeOfCaptures(file, text);
    for (const [, keyword = "", quoted, bare] of text.matchAll(NAMING_LINE)) {
      const named = resolveFrom(file, quoted ?? bare ?? "");
      if (keyword.toLowerCase() === "include") files.add(named);
      else program ??= named;
    }
  }
  return { includes: [...files].slice(1), program, bytes };
}
