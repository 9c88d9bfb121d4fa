import { InputError } from "../../base/diagnostics.js";
import { readSource } from "../../base/files.js";
import type { Location } from "../../base/source.js";
import { linesOf } from "../../base/text.js";

/** The text at the places that a trace names. Each file is read once. */
export class SourceLines {
  private readonly files = new Map<string, readonly string[]>();

  /** Without indentation. Nothing if the file cannot be read, as with those that are built in. */
  at({ file, line }: Location): string | undefined {
    const lines = this.files.get(file) ?? this.read(file);
    this.files.set(file, lines);
    return lines[line - 1]?.trim().replace(/\s+/g, " ");
  }

  private read(file: string): string[] {
    // Compiled JSON is no source, and may be a megabyte on one line.
    if (/\.json$/i.test(file)) return [];
    try {
      return linesOf(readSource(file));
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  }
}
