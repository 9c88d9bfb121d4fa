import { statSync } from "node:fs";
import { readSource } from "../base/files.js";
import type { Summary } from "./reporter.js";

const MOST_BYTES = 1 << 20;

export interface SourceText {
  readonly file: string;
  readonly text: string;
}

function readIfSmall(file: string): string | undefined {
  try {
    const stats = statSync(file);
    return stats.isFile() && stats.size <= MOST_BYTES ? readSource(file).text : undefined;
  } catch {
    // A compiled program names sources that need not be here. Its coverage is shown without them.
    return undefined;
  }
}

/** The files that the coverage is about, one at a time. */
export function* coveredSources({ coverage = [], sources }: Summary): Generator<SourceText> {
  for (const file of new Set(coverage.map((item) => item.file))) {
    const text = sources === undefined ? readIfSmall(file) : sources.get(file);
    if (text !== undefined) yield { file, text };
  }
}
