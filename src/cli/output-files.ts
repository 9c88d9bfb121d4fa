// A slip of tab completion, or a flag whose value was forgotten, must not cost a test or a program.
import { statSync } from "node:fs";
import { InvalidArgumentError } from "commander";
import { readSource } from "../base/files.js";

const INPUT_NAME = /\.(stf|p4|pcap|pcapng|cap|trace|dpt|expected|scenario)$/i;
/** A larger file is not worth reading on every run, and is all but surely an earlier report. */
const LARGEST_READ = 16 * 2 ** 20;

/** The keys of the JSON object that a `.json` file holds, if there is one. */
function keysIn(file: string): string[] {
  try {
    const stats = statSync(file);
    if (!/\.json$/i.test(file) || !stats.isFile() || stats.size > LARGEST_READ) return [];
    return Object.keys(JSON.parse(readSource(file).text) as object);
  } catch {
    return [];
  }
}

/**
 * Refuses a file that is an input by its name, or that holds JSON of another kind than is about to be written.
 * `ownKeys` are those of which that kind has at least one.
 */
export function checkOutputFile(file: string, ownKeys: readonly string[] = []): string {
  if (INPUT_NAME.test(file)) {
    throw new InvalidArgumentError("That is the name of an input, which would be written over.");
  }
  const keys = keysIn(file);
  if (keys.length > 0 && !keys.some((key) => ownKeys.includes(key))) {
    throw new InvalidArgumentError(
      "That file holds other JSON, which would be written over. Remove it first.",
    );
  }
  return file;
}
